"""Time a job order a stage at a time, with the parts of nsga2's decoder. Here a machine belongs to a job."""

from hfsp.shop.scaling import NOBODY, ShopArrays
from hfsp.solvers.compiled.jit import inlined, inner
from hfsp.solvers.compiled.timetable import Ids, Timetable, copy_row
from hfsp.solvers.compiled.timing import arrival
from hfsp.solvers.nsga2.decoders import append, clear, queue_by_arrival


@inner
def place_by_stage(shop: ShopArrays, table: Timetable, order: Ids, queue: Ids, by_arrival: bool) -> int:
    """Start each operation on its `table.machine` as early as it can. Returns the processing energy.

    Later stages keep the order. Or they take jobs `by_arrival`, and then nsga2's chromosome can hold the
    schedule. Each job's end is left in `table.job_time`.
    """
    clear(shop, table, order, queue)
    energy = 0
    for stage in range(len(table.visitors)):
        if stage and by_arrival:
            queue_by_arrival(shop, table, stage, queue)
        elif stage:
            for job in range(len(order)):
                table.job_time[job] = arrival(shop, stage, job, table.job_time[job])
        placed, line = 0, queue[stage & by_arrival]
        for position in range(len(order)):
            job = line[position]
            machine = table.machine[stage, job]
            if machine != NOBODY:
                table.order[stage, placed], placed = job, placed + 1
                append(shop, table, stage, job, machine)
                energy += shop.work_energy[job, machine]
        if by_arrival and not stage:
            _sort_by_start(table, order)
            copy_row(order, queue[0])
    return energy


@inlined
def _sort_by_start(table: Timetable, order: Ids) -> None:
    """`chromosome_of` reads the order off the starts, and that order breaks ties in later stages."""
    start = table.start[0]
    for place in range(1, len(order)):
        job, to = order[place], place
        while to and (start[order[to - 1]], order[to - 1]) > (start[job], job):
            order[to] = order[to - 1]
            to -= 1
        order[to] = job
