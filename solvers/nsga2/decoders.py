"""The three decoders (§2.2). Each starts every operation as early as it can."""

from hfsp.shop.scaling import NEVER, ShopArrays
from hfsp.solvers.compiled.jit import inlined, kernel
from hfsp.solvers.compiled.timetable import (
    NOBODY,
    POSITION_BITS,
    POSITION_MASK,
    Ids,
    Timetable,
    setup_between,
    sort_keys,
)

AMC, FF, AME = 0, 1, 2  # as the gene says; first to finish; least energy


@kernel
def decode(shop: ShopArrays, table: Timetable, genes: Ids, rule: int, queue: Ids) -> tuple[int, int]:
    """Fill the timetable and write its machines into the genes. Returns makespan and processing energy."""
    jobs = len(shop.release)
    arrival, machine_free, last_job = table.job_time, table.machine_time, table.machine_job
    for position in range(jobs):
        queue[0, position], arrival[position] = genes[position], shop.release[position]
    for machine in range(len(last_job)):
        machine_free[machine], last_job[machine] = shop.available_from[machine], NOBODY
    makespan = energy = 0
    for stage in range(len(table.visitors)):
        if stage:
            queue_by_arrival(table, stage, queue)
        stage_genes = genes[(stage + 1) * jobs : (stage + 2) * jobs]
        placed = 0
        for position in range(jobs):
            job = queue[stage & 1, position]
            if table.machine[stage, job] == NOBODY:
                continue
            machine = stage_genes[position]
            if (
                rule != AMC or shop.duration[job, machine] == 0
            ):  # a gene that names no usable machine gets FF's
                stage_genes[position] = best_machine(shop, table, stage, job, rule)
                machine = stage_genes[position]
            start = max(
                machine_free[machine] + setup_between(shop, machine, last_job[machine], job), arrival[job]
            )
            finish = start + shop.duration[job, machine]
            table.order[stage, placed], table.machine[stage, job], table.start[stage, job] = (
                job,
                machine,
                start,
            )
            machine_free[machine], last_job[machine], arrival[job] = finish, job, finish
            makespan, energy, placed = (
                max(makespan, finish),
                energy + shop.work_energy[job, machine],
                placed + 1,
            )
    return makespan, energy


@inlined
def queue_by_arrival(table: Timetable, stage: int, queue: Ids) -> None:
    """Bring the jobs to `stage`; ties keep their order. Stages take turns at the queue's two rows."""
    arrival, before, after = table.job_time, queue[(stage - 1) & 1], queue[stage & 1]
    for position in range(len(arrival)):
        job = before[position]
        arrival[job] += table.transport[stage, job]
        table.keys[0, position] = (arrival[job] << POSITION_BITS) | position
    keys = table.keys[sort_keys(table.keys, len(arrival))]
    for position in range(len(arrival)):
        after[position] = before[keys[position] & POSITION_MASK]


@inlined
def best_machine(shop: ShopArrays, table: Timetable, stage: int, job: int, rule: int) -> int:
    """AME: least energy, then first to finish. Otherwise FF: first to finish, then least energy."""
    best, least, least_tie = 0, NEVER, NEVER
    for machine in range(shop.first_machine[stage], shop.first_machine[stage + 1]):
        free = table.machine_time[machine] + setup_between(shop, machine, table.machine_job[machine], job)
        finish = max(free, table.job_time[job]) + shop.duration[job, machine]
        energy = shop.work_energy[job, machine]
        key, tie = (energy, finish) if rule == AME else (finish, energy)
        # Arithmetic in the place of branches, which would be mispredicted half the time.
        better = int((shop.duration[job, machine] > 0) & (key < least + (tie < least_tie)))
        best ^= (best ^ machine) & -better
        least ^= (least ^ key) & -better
        least_tie ^= (least_tie ^ tie) & -better
    return best
