"""The timing model: an LP for the starts of a schedule whose machines, speeds and orders are settled.

Each row bounds a difference of two starts, so its optima are whole numbers.
"""

from itertools import pairwise
from typing import Any

import pyomo.environ as pyo

from hfsp.models.known import Known
from hfsp.models.scope import Scope

_REACH = 20  # how far an operation may move within its piece of a calendar, in its own durations


def timing_model(scope: Scope, known: Known) -> Any:
    """`gap[job, machine]` follows the job. The caller prices the gaps, and limits the jobs' ends further."""
    model, deadlines = pyo.ConcreteModel(), scope.deadlines()
    lead = {place: start - known.begin[place] for place, start in known.start.items()}
    machine_of = {(scope.stage_of[machine], job): machine for job, machine in known.start}
    windows = _windows(scope, known)
    model.start = pyo.Var(list(machine_of), bounds={key: windows[key[1], m] for key, m in machine_of.items()})
    neighbours = {(job, m): later for m, line in enumerate(known.lines) for job, later in pairwise(line)}
    model.gap = pyo.Var(list(neighbours), domain=pyo.NonNegativeReals)
    model.rows = pyo.ConstraintList()

    def end(stage: int, job: int) -> Any:
        place = job, machine_of[stage, job]
        return model.start[stage, job] + (known.end[place] - known.start[place])

    def wait(job: int, before: int, after: int) -> Any:
        return model.start[after, job] - scope.transport(after, job) - end(before, job)

    for (job, machine), later in neighbours.items():
        stage = scope.stage_of[machine]
        begin = model.start[stage, later] - lead[later, machine]
        model.rows.add(begin - end(stage, job) == model.gap[job, machine])
    for job in range(scope.shop.jobs):
        route = scope.route(job)
        model.rows.add(end(route[-1], job) <= deadlines.get(job, scope.shop.horizon))
        for before, after in pairwise(route):
            model.rows.add(wait(job, before, after) >= 0)
            if scope.shop.instance.stages[before].blocking and (job, machine_of[before, job]) in neighbours:
                model.rows.add(wait(job, before, after) <= model.gap[job, machine_of[before, job]])
    for job, before, after, longest in scope.waiting_limits():
        model.rows.add(wait(job, before, after) <= longest)
    model.idle = pyo.Objective(expr=sum(model.gap.values()))
    return model


def _windows(scope: Scope, known: Known) -> dict[tuple[int, int], tuple[int, int]]:
    """By job and machine: starts that keep releases, availability, pins and now, with the same breaks."""
    pins, commitments, windows = scope.pins(), scope.shop.arrays.commitments, {}
    now = commitments.now if pins and commitments else 0
    for (job, machine), start in known.start.items():
        stage, duration = scope.stage_of[machine], known.way[job, machine].duration
        lead = start - known.begin[job, machine]
        low = max(int(scope.windows.head[stage, job]), max(now, scope.available(machine)) + lead)
        high = scope.shop.horizon
        if (stage, job) in pins:
            low = high = start
        elif open_time := scope.open_time[machine]:
            near = max(low, start - _REACH * duration), min(high, start + _REACH * duration)
            pieces = open_time.work(duration, *near)
            if setup := known.setup[job, machine]:
                pieces += open_time.setup(setup, *near)
            own = [piece for piece in pieces if piece.low <= start <= piece.high]
            low, high = max(piece.low for piece in own), min(piece.high for piece in own)
        windows[job, machine] = low, high
    return windows
