"""What one annealing run aims at, and what the local searches have in common."""

from typing import NamedTuple

from hfsp.shop.scaling import NOBODY, ShopArrays
from hfsp.solvers.compiled.jit import inlined
from hfsp.solvers.compiled.rng import Rng, below


class Goal(NamedTuple):
    """Least energy + `price` × lateness past `cap`, while the temperature falls from `hot` to `cold`."""

    cap: int
    price: float
    hot: float
    cold: float
    idle_margin: (
        float  # a move whose processing energy loses more than this beyond the threshold is not timed
    )
    spread: float = 0.0  # a price for each operation's lateness too, which tells equal makespans apart


@inlined
def other_machine(shop: ShopArrays, rng: Rng, stage: int, job: int, machine: int) -> int:
    """Another machine of the stage; NOBODY if there is none, or the one drawn cannot do the job."""
    first, count = shop.first_machine[stage], shop.first_machine[stage + 1] - shop.first_machine[stage]
    if count == 1 or machine == NOBODY:
        return NOBODY
    other = first + below(rng, count - 1)
    other += other >= machine
    return other if shop.duration[job, other] else NOBODY


@inlined
def can_trade(shop: ShopArrays, job: int, machine: int, other_job: int, other: int) -> bool:
    if machine == other or max(machine, other) == NOBODY:
        return False
    return shop.duration[job, other] > 0 and shop.duration[other_job, machine] > 0  # type: ignore[no-any-return]


@inlined
def trade_cost(shop: ShopArrays, job: int, machine: int, other_job: int, other: int) -> int:
    """The change in processing energy if two jobs trade machines."""
    energy = shop.work_energy
    change: int = (
        energy[job, other] + energy[other_job, machine] - energy[job, machine] - energy[other_job, other]
    )
    return change
