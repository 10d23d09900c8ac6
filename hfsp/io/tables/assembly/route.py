"""The order of the stages. Routes that are no flow shop are refused here."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import groupby, pairwise
from typing import NamedTuple, NoReturn

from hfsp.io.grids.grid import listed
from hfsp.io.tables.facts.draft import Draft, Fact, Place, second_visit
from hfsp.io.tables.table import Table
from hfsp.shop.errors import InputError, shown, suggestion
from hfsp.shop.options import layout_option

Groups = Mapping[str, Sequence[str]]


class Leg(NamedTuple):
    """A job's way from one stage to its next."""

    job: str
    arrival: Fact


Legs = dict[tuple[str, str], Leg]


class Listing(NamedTuple):
    """An order of the stages, apart from the jobs' routes.

    `kind` is "stated" by the user, by "numbers", a sheet of "stages", another "list", or "" for none.
    """

    stages: list[str]
    kind: str = ""
    where: str = ""


@dataclass
class _Evidence:
    """What the jobs show of the route. Each kind of leg is weaker than the one before."""

    numbered: Legs = field(default_factory=dict)  # by the numbers of a job's operations
    adjacent: Legs = field(default_factory=dict)  # by a job's rows, where these stand together
    scattered: Legs = field(default_factory=dict)  # by the order of other rows, or of a matrix
    returns: list[InputError] = field(default_factory=list)
    by_job: bool = False


def route_of(draft: Draft, groups: Groups, listing: Listing, hint: str = "") -> list[str]:
    """The stages in the order in which jobs pass them. `hint` is another way out of a refusal."""
    stage_of = {Place("machine", machine): stage for stage, group in groups.items() for machine in group}
    stage_of |= {Place("stage", stage): stage for stage in groups}
    stage_of |= {place: stage_of[place._replace(mode=None)] for place in draft.speeds}
    if draft.layout.route:
        listing = Listing(_users_route(draft.layout.route, groups), "stated")
    found = _evidence(draft, stage_of)
    route = _along(listing.stages, found.numbered) or _refuse(listing.stages, found.numbered)
    if listing.kind == "stated":
        for (before, after), leg in found.numbered.items():
            if listing.stages.index(before) > listing.stages.index(after):
                cause = f"{_way(leg, before, after)}, but the route is {listed(listing.stages, 12)}"
                raise leg.arrival.error(f"{cause}. That is no flow shop")
        return listing.stages
    if found.numbered:
        return route
    hint += f". If the rows are in no particular order, list the stages with {layout_option(route=...)}"
    if found.returns and not _explains_returns(draft, listing):
        raise InputError(f"{found.returns[0]}{hint}")
    route = _along(listing.stages, found.adjacent) or _refuse(listing.stages, found.adjacent, hint)
    if whole := _along(listing.stages, found.adjacent | found.scattered):
        route = whole
    elif found.by_job or listing.kind:
        draft.times_table.grid.notice(f"the rows give no single route. {_taken(route)}")
    else:
        _refuse(listing.stages, found.scattered, hint)
    if route != listing.stages and listing.kind:
        return _settle(draft, groups, route, listing, found.by_job)
    are_words = (
        len({re.sub(r"\d+", "", stage) for stage in route if len(stage) > 1}) > 2 and not draft.layout.stages
    )
    if are_words and listing.kind in ("", "list") and _is_sorted(route):
        draft.times_table.grid.notice(f"the stages are listed in alphabetical order. {_taken(route)}")
    return route


def natural(name: str) -> list[str | int]:
    """A key that sorts M2 before M10."""
    return [int(part) if n % 2 else part for n, part in enumerate(re.split(r"([0-9]{1,9})", name.casefold()))]


def _settle(draft: Draft, groups: Groups, route: list[str], listing: Listing, by_job: bool) -> list[str]:
    """The times give one order and a list another. Whichever was merely sorted by name gives way."""
    times_sorted = _is_sorted(route) or _times_are_sorted(draft)
    machines = [m for m in draft.items["machine"] if any(m in group for group in groups.values())]
    list_sorted = _is_sorted(listing.stages) or (
        listing.kind == "list" and bool(machines) and _is_sorted(machines)
    )
    grid = draft.times_table.grid
    if listing.kind == "numbers" or (
        not list_sorted and (listing.kind == "stages" or (times_sorted and not by_job))
    ):
        grid.notice(
            f"the times list the stages in another order than {listing.where}. {_taken(listing.stages)}"
        )
        return listing.stages
    if listing.kind == "list" and list_sorted and not times_sorted:
        grid.notice(f"the route follows the times, not {listing.where}. {_taken(route)}")
        return route
    raise grid.error(
        f"the times list the stages in another order than {listing.where}. Which way do jobs go? "
        f"As in the times: {layout_option(route=tuple(route))}. "
        f"The other way: {layout_option(route=tuple(listing.stages))}"
    )


def _taken(route: list[str]) -> str:
    return f"Jobs pass {listed(route, 12)}; {layout_option(route=...)} gives another order."


def _is_sorted(names: Iterable[str]) -> bool:
    return all(before <= after for before, after in pairwise(map(natural, names)))


def _times_are_sorted(draft: Draft) -> bool:
    return all(_is_sorted(place.name for place in places) for places in set(map(tuple, draft.times.values())))


def _explains_returns(draft: Draft, listing: Listing) -> bool:
    """Whether a stage's machines may well stand apart in a job's rows."""
    return listing.kind in ("numbers", "stages") or (listing.kind == "list" and _times_are_sorted(draft))


def _users_route(names: Sequence[str], groups: Groups) -> list[str]:
    known = {machine: stage for stage, group in groups.items() for machine in group} | {s: s for s in groups}
    known = {name.casefold(): stage for name, stage in known.items()} | known
    route = []
    for name in names:
        if (stage := known.get(name) or known.get(name.casefold())) is None:
            raise InputError(f"the route names {shown(name)}, which is no stage; {suggestion(name, groups)}")
        route.append(stage)
    route = [stage for stage, _ in groupby(route)]
    if missing := [stage for stage in groups if stage not in route]:
        raise InputError(f"{layout_option(route=...)} leaves out {listed(missing)}")
    if len(route) > len(groups):
        raise InputError(f"{layout_option(route=...)} comes to a stage twice, and that is no flow shop")
    return route


def _evidence(draft: Draft, stage_of: Mapping[Place, str]) -> _Evidence:
    apart = _rows_apart(draft.times_table)
    found, seen = _Evidence(by_job=apart is not None), set()
    for job, times in draft.times.items():
        if steps := draft.steps.get(job):
            _add_legs(found.numbered, job, _by_step(job, steps, stage_of))
            continue
        places = tuple(place for place, time in times.items() if time.value)
        if draft.speeds:  # the first of each machine's speeds stands for all
            places = tuple({place[:2]: place for place in reversed(places)}.values())
            places = tuple(sorted(places, key=list(times).index))
        near = tuple(p for p in places if times[p].row.number not in apart) if apart else places
        if (places, near) in seen:
            continue
        seen.add((places, near))
        _add_legs(found.scattered, job, _first_visits(places, times, stage_of))
        if found.by_job:
            visits = _first_visits(near, times, stage_of)
            _add_legs(found.adjacent, job, visits)
            for before, after in pairwise(near):
                stage = stage_of[after]
                if stage != stage_of[before] and visits[stage] is not times[after]:
                    found.returns.append(second_visit(job, stage, times[after], visits[stage]))
                    break
    return found


def _rows_apart(table: Table) -> set[int] | None:
    """The few rows that stand apart from the rest of their job. None unless the rows go job by job."""
    jobs = table.columns.get("job")
    if jobs is None or not table.columns.keys() & {"machine", "stage"}:
        return None
    seen: set[object] = set()
    apart: set[int] = set()
    runs = 0
    for job, rows in groupby(table.rows, lambda row: row.at(jobs.position)):
        if job in seen:
            apart.update(row.number for row in rows)
            runs += 1
        seen.add(job)
    return apart if runs <= max(1, len(seen) // 4) and len(seen) + runs < len(table.rows) else None


def _first_visits(
    places: Iterable[Place], facts: Mapping[Place, Fact], stage_of: Mapping[Place, str]
) -> dict[str, Fact]:
    visits: dict[str, Fact] = {}
    for place in places:
        visits.setdefault(stage_of[place], facts[place])
    return visits


def _by_step(job: str, steps: Mapping[Place, Fact], stage_of: Mapping[Place, str]) -> dict[str, Fact]:
    """Operations with numbers go by these, and others as they are listed."""
    places = list(steps)
    if len({re.sub(r"[\d.]+.*", "", step.value) for step in steps.values()}) == 1:
        places.sort(key=lambda place: natural(steps[place].value))
    visits = _first_visits(places, steps, stage_of)
    for place in places:
        if steps[place].value != (first := visits[stage_of[place]]).value:
            raise second_visit(job, stage_of[place], steps[place], first)
    for (one, before), (other, after) in pairwise(visits.items()):
        if before.value == after.value:
            raise after.error(
                f"operation {shown(after.value)} of job {shown(job)} is in two stages, {shown(one)} and "
                f"{shown(other)}. That is no flow shop: machines that stand in for each other form one stage"
            )
    return visits


def _add_legs(legs: Legs, job: str, visits: Mapping[str, Fact]) -> None:
    for before, after in pairwise(visits):
        if (before, after) not in legs:
            legs[before, after] = Leg(job, visits[after])


def _along(stages: list[str], legs: Iterable[tuple[str, str]]) -> list[str] | None:
    """The order nearest to that of `stages` in which every leg leads forward; None if there is none."""
    position = {stage: n for n, stage in enumerate(stages)}
    following: list[list[int]] = [[] for _ in stages]
    waiting = [0] * len(stages)
    for before, after in legs:
        following[position[before]].append(position[after])
        waiting[position[after]] += 1
    ready, route = [n for n, count in enumerate(waiting) if not count], []
    while ready:
        route.append(stages[stage := heappop(ready)])
        for later in following[stage]:
            waiting[later] -= 1
            if not waiting[later]:
                heappush(ready, later)
    return route if len(route) == len(stages) else None


def _refuse(stages: list[str], legs: Legs, hint: str = "") -> NoReturn:
    pairs = list(legs)
    first = bisect_left(range(len(pairs)), True, key=lambda n: _along(stages, pairs[: n + 1]) is None)
    before, after = pairs[first]
    leg, other = legs[before, after], legs.get((after, before))
    others = f"job {shown(other.job)} goes" if other else "the jobs above go"
    raise leg.arrival.error(
        f"{_way(leg, before, after)}, but {others} the other way. That is no flow shop, "
        f"in which all jobs pass the stages in one order{hint}"
    )


def _way(leg: Leg, before: str, after: str) -> str:
    return f"job {shown(leg.job)} goes from {shown(before)} to {shown(after)}"
