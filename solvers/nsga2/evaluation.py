"""From a chromosome to its makespan and energy: decode, shift, and offer to the archive."""

from typing import NamedTuple, cast

import numpy as np

from hfsp.shop.scaling import NEVER, Ints, ScaledShop, ShopArrays
from hfsp.solvers.compiled.archive import Archive, new_archive, offer
from hfsp.solvers.compiled.jit import kernel
from hfsp.solvers.compiled.timetable import Ids, Timetable, new_timetable
from hfsp.solvers.nsga2.decoders import decode
from hfsp.solvers.nsga2.selection import dominates
from hfsp.solvers.nsga2.shifts import BOTH_SHIFTS, shift

NO_RIVAL = cast(int, np.int64(NEVER))  # for a Python int, numba would compile `evaluate` once more


class Evaluator(NamedTuple):
    shop: ShopArrays
    table: Timetable
    archive: Archive
    queue: Ids  # [2, job]
    spare_start: Ints  # [stage, job]
    evaluations: Ints  # [1]
    shifts: int


def new_evaluator(shop: ScaledShop, shifts: int = BOTH_SHIFTS) -> Evaluator:
    table = new_timetable(shop)
    queue = np.zeros((2, shop.jobs), np.uint16)
    return Evaluator(
        shop.arrays, table, new_archive(shop), queue, table.start.copy(), np.zeros(1, np.int64), shifts
    )


@kernel
def evaluate(
    evaluator: Evaluator, genes: Ids, rule: int, rival_makespan: int, rival_energy: int
) -> tuple[int, int]:
    """Makespan and energy. If the rival dominates even without idle energy, that is left out."""
    shop, table = evaluator.shop, evaluator.table
    evaluator.evaluations[0] += 1
    makespan, energy = decode(shop, table, genes, rule, evaluator.queue)
    energy += makespan * shop.base_power
    if not dominates(rival_makespan, rival_energy, makespan, energy):
        energy += shift(shop, table, evaluator.shifts, evaluator.spare_start, evaluator.queue[0])
        offer(evaluator.archive, makespan, energy, table.machine, table.start)
    return makespan, energy
