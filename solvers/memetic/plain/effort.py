"""How a generation's effort is shared among the searches, and how many steps it buys.

Effort is in nominal nanoseconds. Fixed rates turn it into steps, so that a run repeats exactly. The rates
were measured on one machine, and the shares found by trials on generated shops of 5 to 500 jobs.
"""

import math
from typing import NamedTuple

import numpy as np

from hfsp.models.symmetry import identical_machines
from hfsp.shop.scaling import ScaledShop

# A search's share at two sizes of shop, in operations. In between it follows the logarithm of the size.
_SLIDING = {100: 0.1, 3000: 0.7}
_FREE, _FREE_FOR_MAKESPAN = {40: 0.6, 120: 0.1}, {100: 3.0, 500: 0.1}
_ORDER_AMONG_TWINS, _LEAST_SHARE = 0.2, 0.1


class Searches(NamedTuple):
    """A figure for each local search."""

    order: float
    sliding: float
    lanes: float
    free: float


def shares_for(shop: ScaledShop) -> Searches:
    """Free orders pay in small shops, the sliding window in large ones, job orders among twins."""

    def at_this_size(share: dict[int, float]) -> float:
        return float(np.interp(math.log(shop.operations), np.log(list(share)), list(share.values())))

    twins = sum(map(len, identical_machines(shop))) / shop.machines
    if shop.is_trade_off:
        sliding, free = at_this_size(_SLIDING), at_this_size(_FREE)
        weights = _ORDER_AMONG_TWINS * twins, sliding, 1 - sliding - free, free
    else:
        weights = _LEAST_SHARE + twins, 1 - (1 - _LEAST_SHARE) * twins, 0.0, at_this_size(_FREE_FOR_MAKESPAN)
    return Searches(*(weight / sum(weights) for weight in weights))


def nanoseconds_a_step(shop: ScaledShop) -> Searches:
    """A step is a move; for the sliding window a sweep, and for the lanes a move in each."""
    return Searches(
        order=100 + 14 * shop.operations + 2 * shop.jobs * shop.machines,
        sliding=20 * shop.jobs * (50 + 8 * shop.stages + shop.machines),
        lanes=2000 + 5 * shop.jobs * shop.machines,
        free=150 + 6 * shop.operations,
    )
