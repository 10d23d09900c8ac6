"""The evaluation of nsga2, with its shifts and archive, for machine genes that belong to jobs."""

import numpy as np
from numpy.typing import NDArray

from hfsp.shop.scaling import NOBODY
from hfsp.solvers.compiled.archive import offer
from hfsp.solvers.compiled.jit import inlined, inner, kernel
from hfsp.solvers.compiled.timetable import POSITION_BITS, POSITION_MASK, Ids, sort_keys
from hfsp.solvers.nsga2.decoders import AMC, AME, FF, append, best_machine, clear, queue_by_arrival
from hfsp.solvers.nsga2.evaluation import Evaluator
from hfsp.solvers.nsga2.shifts import shift

Floats = NDArray[np.float64]
UNLESS_BUSY = AME + 1  # a fourth decoding rule: as the gene says if that machine is free, else FF


@inner
def evaluate_by_job(evaluator: Evaluator, genes: Ids, rule: int) -> tuple[int, int]:
    """Makespan and energy of a job order followed by a machine for each stage and job."""
    shop, table, queue = evaluator.shop, evaluator.table, evaluator.queue
    jobs, arrival = len(shop.release), table.job_time
    clear(shop, table, genes, queue)
    makespan = energy = 0
    for stage in range(len(table.visitors)):
        if stage:
            queue_by_arrival(shop, table, stage, queue)
        machine_of, placed = genes[(stage + 1) * jobs : (stage + 2) * jobs], 0
        for position in range(jobs):
            job = queue[stage & 1, position]
            if table.machine[stage, job] != NOBODY:
                table.order[stage, placed], placed = job, placed + 1
                _place(evaluator, machine_of, stage, job, rule)
                makespan = max(makespan, arrival[job])
                energy += shop.work_energy[job, machine_of[job]]
    energy += makespan * shop.base_power
    energy += shift(shop, table, evaluator.shifts, evaluator.spare_start, queue[0])
    evaluator.evaluations[0] += 1
    offer(evaluator.archive, makespan, energy, table.machine, table.start)
    return makespan, energy


@inlined
def _place(evaluator: Evaluator, machine_of: Ids, stage: int, job: int, rule: int) -> None:
    """Start an operation as early as it can. A machine that the rule chooses is written back."""
    shop, table, machine = evaluator.shop, evaluator.table, machine_of[job]
    busy = rule == UNLESS_BUSY and table.machine_time[machine] > table.job_time[job]
    if busy or FF <= rule <= AME or shop.duration[job, machine] == 0:
        machine_of[job] = best_machine(shop, table, stage, job, rule)
        machine = machine_of[job]
    append(shop, table, stage, job, machine)


@kernel
def evaluate_keys(evaluator: Evaluator, keys: Floats, genes: Ids) -> tuple[int, int]:
    """Keys from 0 to 1: one a job to sort by, then one an operation for its machine. `genes` is scratch."""
    shop, table = evaluator.shop, evaluator.table
    jobs = len(shop.release)
    for job in range(jobs):
        table.keys[0, job] = (int(keys[job] * 2.0**40) << POSITION_BITS) | job
    ranked = table.keys[sort_keys(table.keys, jobs)]
    for position in range(jobs):
        genes[position] = ranked[position] & POSITION_MASK
    for stage in range(len(table.visitors)):
        first, count = shop.first_machine[stage], shop.first_machine[stage + 1] - shop.first_machine[stage]
        for place in range((stage + 1) * jobs, (stage + 2) * jobs):
            genes[place] = first + min(int(keys[place] * count), count - 1)
    return evaluate_by_job(evaluator, genes, np.int64(AMC))  # type: ignore[arg-type]
