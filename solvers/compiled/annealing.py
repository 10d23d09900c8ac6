"""What all annealing kernels share."""

import math

from hfsp.solvers.compiled.jit import inlined
from hfsp.solvers.compiled.rng import Rng, below, uniform


@inlined
def threshold(rng: Rng, temperature: float) -> float:
    """How much worse a move may be and still be taken. Drawn first, it lets most moves fail early."""
    return -temperature * math.log(uniform(rng))


@inlined
def nearby(rng: Rng, place: int, reach: int) -> int:
    """Another place at most `reach` away; it may lie outside the order."""
    step = below(rng, 2 * reach) - reach
    return place + step + (step >= 0)
