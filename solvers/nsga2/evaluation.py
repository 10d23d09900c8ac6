"""From a chromosome to its two objectives: decode, shift, and offer to the archive."""

from typing import NamedTuple, cast

import numpy as np

from hfsp.shop.scaling import NEVER, Ints, ScaledShop, ShopArrays
from hfsp.shop.scaling.arrays import Commitments, RateSteps
from hfsp.solvers.compiled.archive import OVERRUN, Archive, new_archive, offer
from hfsp.solvers.compiled.jit import inlined, kernel
from hfsp.solvers.compiled.timetable import Ids, Timetable, new_timetable
from hfsp.solvers.compiled.timing import base_cost, missed_deadline, tardiness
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
    evaluator: Evaluator, genes: Ids, rule: int, rival_first: int, rival_second: int
) -> tuple[int, int]:
    """Both objectives. Idle energy is left out if the chromosome would lose to its rival even so."""
    shop, table = evaluator.shop, evaluator.table
    evaluator.evaluations[0] += 1
    makespan, second = decode(shop, table, genes, rule, evaluator.queue)
    first = _first_objective(shop.commitments, table.job_time, makespan)
    second += base_cost(shop, makespan)
    if _is_priced(shop.rates) or not dominates(rival_first, rival_second, first, second):
        second += shift(shop, table, evaluator.shifts, evaluator.spare_start, evaluator.queue[0])
        second = first if first > OVERRUN else second
        offer(evaluator.archive, first, second, table.machine, table.start)
    return first, second


@inlined
def _is_priced(rates: RateSteps | None) -> bool:
    """Then shifting may also make the work itself cheaper."""
    if rates is None:
        return False
    return not rates.flat


@inlined
def _first_objective(commitments: Commitments | None, job_end: Ints, makespan: int) -> int:
    """A schedule that misses a deadline loses to every one that does not, and to those that miss by less."""
    if commitments is None:
        return makespan
    overrun = total = 0
    for job in range(len(job_end)):
        overrun += missed_deadline(commitments, job, job_end[job])
        total += tardiness(commitments, job, job_end[job])
    return OVERRUN + overrun if overrun else total if commitments.by_tardiness else makespan
