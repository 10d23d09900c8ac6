"""A machine without changeovers: last end - first begin = held time + standby + off. That needs no order.

Each switch-off is an interval that overlaps no work.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from ortools.sat.python.cp_model import IntervalVar, IntVar, LinearExpr

from hfsp.models.cpsat.gaps import new_off, off_after, standby_of
from hfsp.models.cpsat.variables import Variables


class _Span(NamedTuple):
    machine: int
    first: IntVar
    last: IntVar
    earliest: int
    latest: int


def add_span(
    variables: Variables, machine: int, used: IntVar, intervals: list[IntervalVar], for_proofs: bool
) -> Any:
    """Returns the idle time. The switch-offs join `intervals`."""
    scope, model, known = variables.scope, variables.model, variables.known
    arrays, stage, jobs = scope.shop.arrays, scope.stage_of[machine], scope.jobs_of[machine]
    if not arrays.standby_power[machine] or len(jobs) == 1:
        return 0
    has_setups = any(variables.setups[job, machine] for job in jobs)
    earliest = 0 if has_setups else int(scope.windows.head[stage, jobs].min())
    tail = int(scope.windows.tail[stage, jobs].min())
    latest = scope.horizon - tail
    began = ended = waited = None
    if known and (line := known.lines[machine]):
        began, ended = known.begin[line[0], machine], known.end[line[-1], machine]
        waited = sum(known.standby.get((job, machine), 0) for job in line)
    first = variables.integer(f"first[{machine}]", earliest, latest, began)
    last = variables.integer(f"last[{machine}]", earliest, latest, ended)
    span = _Span(machine, first, last, earliest, latest)
    idle, held = [standby_of(variables, f"standby[{machine}]", machine, waited)], []
    for job in jobs:
        place = job, machine
        held += [variables.lead[place], variables.length[place]]
        model.add(first <= variables.begin[place]).only_enforce_if(variables.assigned[place])
        model.add(last >= variables.end_on(*place)).only_enforce_if(variables.assigned[place])
    for interval, length in (_offs_in_order if for_proofs else _offs_after_jobs)(variables, span):
        intervals.append(interval)
        idle.append(length)
    model.add(last - first == LinearExpr.sum(held + idle))
    model.add(last + tail <= variables.makespan).only_enforce_if(used)
    if for_proofs:
        _add_ends(variables, span, used)
    return LinearExpr.sum(idle)


def _offs_after_jobs(variables: Variables, span: _Span) -> Iterator[tuple[IntervalVar, IntVar]]:
    """One may follow each job. So it moves with its job in a neighbourhood search."""
    scope, model, known = variables.scope, variables.model, variables.known
    for job in scope.jobs_of[span.machine]:
        if switch := off_after(variables, job, span.machine):
            place, (off, length) = (job, span.machine), switch
            woke = known.end[place] + known.off[place] if known and place in known.off else None
            awake = variables.integer(f"awake[{job},{span.machine}]", span.earliest, span.latest, woke)
            model.add(awake < span.last).only_enforce_if(off)
            end = variables.end[scope.stage_of[span.machine], job]
            yield model.new_optional_interval_var(end, length, awake, off, ""), length


def _offs_in_order(variables: Variables, span: _Span) -> Iterator[tuple[IntervalVar, IntVar]]:
    """The first switch-off, the second and so on, as many as fit with work before and after each.

    They are fewer than the jobs, and a proof need not try each of them after every job.
    """
    scope, model, known, machine = variables.scope, variables.model, variables.known, span.machine
    if (least_off := scope.least_off[machine]) is None:
        return
    jobs = scope.jobs_of[machine]
    shortest = min(scope.duration[job][machine] for job in jobs)
    most = min(len(jobs) - 1, (span.latest - span.earliest - shortest) // (least_off + shortest))
    hints: list[tuple[int | None, ...]] = []
    if known:
        places = [(job, machine) for job in known.lines[machine] if (job, machine) in known.off]
        hints = [(known.end[p], known.off[p], known.end[p] + known.off[p]) for p in places]
    awake, previous = span.first, None
    for number in range(most):
        slept, rested, woke = hints[number] if number < len(hints) else (None, None, None)
        off, length = new_off(variables, machine, f"{number},{machine}", rested)
        asleep = variables.integer(f"asleep[{number},{machine}]", span.earliest, span.latest, slept)
        model.add(asleep >= awake + shortest).only_enforce_if(off)
        awake = variables.integer(f"awake[{number},{machine}]", span.earliest, span.latest, woke)
        model.add(awake + shortest <= span.last).only_enforce_if(off)
        if previous is not None:
            model.add_implication(off, previous)
        previous = off
        yield model.new_optional_interval_var(asleep, length, awake, off, ""), length


def _add_ends(variables: Variables, span: _Span, used: IntVar) -> None:
    """Literals for the jobs that open and close the span. No proof needs them, but they shorten it."""
    model, known, machine = variables.model, variables.known, span.machine
    jobs, line = variables.scope.jobs_of[machine], known.lines[machine] if known else []
    opens = [variables.boolean(f"opens[{job},{machine}]", job in line[:1]) for job in jobs]
    closes = [variables.boolean(f"closes[{job},{machine}]", job in line[-1:]) for job in jobs]
    model.add_exactly_one([~used, *opens])
    model.add_exactly_one([~used, *closes])
    for job, is_first, is_last in zip(jobs, opens, closes, strict=True):
        model.add_implication(is_first, variables.assigned[job, machine])
        model.add_implication(is_last, variables.assigned[job, machine])
        model.add(span.first >= variables.begin[job, machine]).only_enforce_if(is_first)
        model.add(span.last <= variables.end_on(job, machine)).only_enforce_if(is_last)
