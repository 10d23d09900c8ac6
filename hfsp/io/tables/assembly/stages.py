"""Put the machines of a draft into stages, and the stages in order."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice, pairwise

from hfsp.io.grids.grid import listed
from hfsp.io.tables.facts.draft import Draft
from hfsp.shop.errors import InputError, counted, shown, suggestion
from hfsp.shop.limits import require_size

_ONE_NUMBER = re.compile(r"(\D*)(\d{1,9})(\D*)")
_TO_REORDER = "To change that, add a column stage_order."


def by_number(names: Iterable[str]) -> list[str]:
    """Names such as S2 and S10, or "10 Turning" and "20 Milling", by number; others as they come."""
    names = list(names)
    parts = [found for name in names if (found := _ONE_NUMBER.fullmatch(name))]
    numbers = {found[0]: int(found[2]) for found in parts}
    same_start = len({found[1].strip().lower() for found in parts}) == 1
    return (
        sorted(names, key=numbers.__getitem__)
        if same_start and len(set(numbers.values())) == len(names)
        else names
    )


def machines_by_stage(draft: Draft, counts: Sequence[int]) -> dict[str, list[str]]:
    """The names of each stage's machines, the stages in the order of the route. `counts` are the user's."""
    machines = draft.items["machine"]
    if machines and not any("stage" in facts for facts in machines.values()):
        return _cut_into_stages(draft, counts)
    groups: dict[str, list[str]] = {stage: [] for stage in _route(draft)}
    for name, facts in machines.items():
        if "stage" not in facts:
            hint = suggestion(name, (other for other in machines if "stage" in machines[other]))
            raise facts["name"].error(f"machine {shown(name)} is in no stage; {hint}")
        groups[facts["stage"].value].append(name)
    if counts and len(counts) != len(groups):
        raise InputError(
            f"--stages gives {counted(len(counts), 'stage')}, but the file has {listed(list(groups))}"
        )
    for position, (stage, group) in enumerate(groups.items()):
        mention = draft.items["stage"][stage]["name"]
        count = counts[position] if counts else _stated_count(draft, stage)
        if group and count not in (None, len(group)):
            raise mention.error(f"stage {shown(stage)} should have {count} machines, but has {listed(group)}")
        if not group and not count and machines:
            raise mention.error(
                f"stage {shown(stage)} has no machine; {suggestion(stage, filter(groups.get, groups))}"
            )
        if not group:
            require_size(len(draft.times), len(groups), sum(map(len, groups.values())) + (count or 1))
            group += [f"{stage}-{n + 1}" for n in range(count)] if count and count > 1 else [stage]
    if groups and not machines and not counts and not any(_stated_count(draft, stage) for stage in groups):
        mention.table.grid.notice(
            "no machines are named, so each stage has one. Give their numbers as --stages 2,3,2."
        )
    return groups


def _stated_count(draft: Draft, stage: str) -> int | None:
    count = draft.items["stage"][stage].get("machine_count")
    if count and (not isinstance(count.value, int) or count.value < 1):
        raise count.error(f"the number of machines must be a whole number from 1, not {count.value}")
    return count.value if count else None


def _cut_into_stages(draft: Draft, counts: Sequence[int]) -> dict[str, list[str]]:
    machines, stages = by_number(draft.items["machine"]), _route(draft)
    found = f"found {counted(len(machines), 'machine')} ({listed(machines)})"
    if not counts and stages and all(stated := [_stated_count(draft, stage) or 0 for stage in stages]):
        counts = stated
    if not counts:
        example = ",".join(map(str, filter(None, (len(machines) // 2, (len(machines) + 1) // 2))))
        raise InputError(
            f"{found}, but not which stage each is in. Add a column 'stage' beside the machines, "
            f"or give the number of machines in each stage, in order, as in --stages {example}"
        )
    if sum(counts) != len(machines):
        raise InputError(f"{found}, but the stages ({shown(list(counts))[1:-1]}) add up to {sum(counts):,}")
    if stages and len(stages) != len(counts):
        raise InputError(f"--stages gives {counted(len(counts), 'stage')}, but the file has {listed(stages)}")
    rest = iter(machines)
    return {stages[n] if stages else f"S{n + 1}": list(islice(rest, count)) for n, count in enumerate(counts)}


def _route(draft: Draft) -> list[str]:
    stages = draft.items["stage"]
    if not any("stage_order" in facts for facts in stages.values()):
        route = by_number(stages)
        forms = {re.sub(r"\d+", "", stage) for stage in route}
        if len(forms) > 1 and route != list(stages):  # "5-axis milling" may be no number of a step
            grid = stages[route[0]]["name"].table.grid
            grid.notice(f"stages are taken in the order of their numbers: {listed(route, 12)}. {_TO_REORDER}")
        elif len(forms) > 1:
            _report_other_route(draft, route)
        return route
    for name, facts in stages.items():
        if "stage_order" not in facts:
            raise facts["name"].error(f"stage {shown(name)} has no stage_order, though others have")
    route = sorted(stages, key=lambda name: stages[name]["stage_order"].value)
    for before, after in pairwise(stages[name]["stage_order"] for name in route):
        if before.value == after.value:
            raise after.error(
                f"two stages have the stage_order {after.value}; the other is in {before.place}"
            )
    return route


def _report_other_route(draft: Draft, route: list[str]) -> None:
    """If the first job skips a stage, that stage first appears too late."""
    position = {stage: n for n, stage in enumerate(route)}
    for job, times in draft.times.items():
        visits = [
            (name, time)
            for time in times.values()
            if time.value and time.column.field == "time"
            if (name := time.table.name(time.row, time.table.columns.get("stage"))) and name in position
            if time.table is draft.items["stage"][name]["name"].table
        ]
        for (before, _), (after, time) in pairwise(visits):
            if position[before] > position[after]:
                time.table.grid.notice(
                    f"job {shown(job)} lists {shown(before)} before {shown(after)}, but stages are taken "
                    f"in order of first appearance: {listed(route, 12)}. {_TO_REORDER}",
                    time.row,
                )
                return
