"""Put the machines of a draft into stages."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice, pairwise

from hfsp.io.grids.grid import listed
from hfsp.io.tables.assembly.route import Listing, route_of
from hfsp.io.tables.facts.draft import Draft
from hfsp.shop.errors import InputError, counted, shown, suggestion
from hfsp.shop.limits import require_size
from hfsp.shop.options import either, layout_option

Groups = dict[str, list[str]]

_ONE_NUMBER = re.compile(r"(\D*)(\d{1,9})(\D*)")
_STEP_OF_ROUTE = re.compile(
    r"(?:s|st|stage|step|o|op|operation|process|phase|工序|阶段|第)?[\s_#.-]*\d+(?:[\s._:)道].*|-\s.*)?",
    re.IGNORECASE,
)


def by_number(names: Iterable[str]) -> list[str]:
    """Names such as S2 and S10, or "10 Turning" and "20 Milling", by number; others as they come."""
    names = list(names)
    return sorted(names, key=lambda name: int(re.findall(r"\d+", name)[0])) if _are_numbered(names) else names


def machines_by_stage(draft: Draft) -> Groups:
    """The names of each stage's machines, the stages in the order of the route."""
    machines = draft.items["machine"]
    if machines and not any("stage" in facts for facts in machines.values()):
        return _without_stage_column(draft)
    listing = _listing(draft)
    if not listing.stages:
        raise draft.times_table.grid.error("there are no processing times")
    groups: Groups = {stage: [] for stage in listing.stages}
    for name, facts in machines.items():
        if "stage" not in facts:
            hint = suggestion(name, (other for other in machines if "stage" in machines[other]))
            raise facts["name"].error(f"machine {shown(name)} is in no stage; {hint}")
        groups[facts["stage"].value].append(name)
    groups = {stage: groups[stage] for stage in route_of(draft, groups, listing)}
    _fill_stages(draft, groups, _counts(draft, len(groups)))
    return groups


def _are_numbered(names: Sequence[str]) -> bool:
    parts = [found for name in names if (found := _ONE_NUMBER.fullmatch(name))]
    same_start = len({found[1].strip().lower() for found in parts}) == 1
    return same_start and len({int(found[2]) for found in parts}) == len(names)


def _counts(draft: Draft, stages: int) -> Sequence[int]:
    return [1] * stages if draft.layout.flow_shop else draft.layout.stages


def _fill_stages(draft: Draft, groups: Groups, counts: Sequence[int]) -> None:
    """Give identical machines to the stages that name none."""
    machines = draft.items["machine"]
    if counts and len(counts) != len(groups):
        raise _other_stages(counts, list(groups))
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
            f"no machines are named, so each stage has one. {layout_option(stages=...)} gives their numbers."
        )


def _other_stages(counts: Sequence[int], stages: list[str]) -> InputError:
    return InputError(
        f"{layout_option(stages=...)} gives {counted(len(counts), 'stage')}, "
        f"but the file has {len(stages)}: {listed(stages)}"
    )


def _stated_count(draft: Draft, stage: str) -> int | None:
    count = draft.items["stage"][stage].get("machine_count")
    if count and (not isinstance(count.value, int) or count.value < 1):
        raise count.error(f"the number of machines must be a whole number from 1, not {count.value}")
    return count.value if count else None


def _without_stage_column(draft: Draft) -> Groups:
    """Stages from the user's numbers, or else from the machines that share an operation."""
    machines, stages = by_number(draft.items["machine"]), _listing(draft).stages
    counts = _counts(draft, len(machines))
    if not counts and stages and all(stated := [_stated_count(draft, stage) or 0 for stage in stages]):
        counts = stated
    first = next(iter(draft.items["machine"].values()))["name"].table
    is_listed = _are_numbered(machines) or first not in draft.times_tables
    where = "the machines' numbers" if _are_numbered(machines) else first.grid.place()
    if counts:
        if sum(counts) != len(machines):
            raise InputError(
                f"{_found(machines)}, but the stages ({shown(list(counts))[1:-1]}) add up to {sum(counts):,}"
            )
        if stages and len(stages) != len(counts):
            raise _other_stages(counts, stages)
        rest = iter(machines)
        parts = [list(islice(rest, count)) for count in counts]
    else:
        parts = (
            _sharing_steps(draft, machines) if draft.steps and not stages else [[name] for name in machines]
        )
    if not counts and (stages or not draft.steps):
        _ask_for_stages(draft, machines)
    groups = dict(zip(stages or (part[0] for part in parts), parts, strict=True))
    route = route_of(draft, groups, Listing(list(groups), "list" if is_listed else "", where))
    if route != list(groups) and (
        stages or (counts and [len(groups[name]) for name in route] != list(counts))
    ):
        raise InputError(
            f"the machines are put into stages in the order {listed(machines)}, but jobs pass them in "
            "another; add a column 'stage' beside the machines"
        )
    return {stages[n] if stages else f"S{n + 1}": groups[name] for n, name in enumerate(route)}


def _found(machines: list[str]) -> str:
    return f"found {counted(len(machines), 'machine')} ({listed(machines)})"


def _ask_for_stages(draft: Draft, machines: list[str]) -> None:
    side_by_side = f"give the number of machines in each stage with {layout_option(stages=...)}"
    if not draft.items["stage"]:  # a job shop is refused here
        hint = f". If some stand in for each other, {side_by_side}"
        route_of(draft, {name: [name] for name in machines}, Listing(machines), hint)
    table = draft.times_table
    ones = f" (short for {layout_option(stages=[1] * len(machines))})" if len(machines) < 13 else ""
    message = (
        f"{_found(machines)}, but not which stage each is in. If a job passes them one after another, use "
        f"{layout_option(flow_shop=True)}{either(ones, '')}. If some stand in for each other, add a column "
        f"'stage' beside the machines, or {side_by_side}"
    )
    is_numbered_across = all(map(str.isdecimal, machines)) and "machine" not in table.columns
    if is_numbered_across and not table.layout.matrix_rows and not all(map(str.isdecimal, draft.times)):
        turned = layout_option(matrix_rows="machines", flow_shop=True)
        message += (
            f". If the numbers name jobs, and {listed(list(draft.times), 3)} are machines, use {turned}"
        )
    raise InputError(message)


def _sharing_steps(draft: Draft, machines: list[str]) -> list[list[str]]:
    """Machines that can do the same operation of some job are of one stage."""
    group = {machine: frozenset([machine]) for machine in machines}
    for steps in draft.steps.values():
        first: dict[str, str] = {}
        for place, step in steps.items():
            if place.name not in group[other := first.setdefault(step.value, place.name)]:
                joined = group[other] | group[place.name]
                group |= dict.fromkeys(joined, joined)
    return [[name for name in machines if name in own] for own in dict.fromkeys(group.values())]


def _listing(draft: Draft) -> Listing:
    """The order of the stages as the tables give it, apart from the jobs' routes."""
    stages = draft.items["stage"]
    if any("stage_order" in facts for facts in stages.values()):
        return Listing(_by_stage_order(draft), "stated")
    if not stages:
        return Listing([])
    numbered = _are_numbered(list(stages))
    if numbered and all(map(_STEP_OF_ROUTE.fullmatch, stages)):
        return Listing(by_number(stages), "numbers", "their numbers")
    table = next(iter(stages.values()))["name"].table
    if table not in draft.times_tables:
        return Listing(list(stages), "list" if "machine" in table.columns else "stages", table.grid.place())
    if numbered and len({re.sub(r"\d+", "", stage) for stage in stages}) == 1:  # as WC1 and WC2 are
        return Listing(by_number(stages), "list", "their numbers")
    return Listing(list(stages))


def _by_stage_order(draft: Draft) -> list[str]:
    stages = draft.items["stage"]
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
