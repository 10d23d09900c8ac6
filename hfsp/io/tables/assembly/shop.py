"""From a draft to an instance."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

from hfsp.io.grids.grid import listed
from hfsp.io.tables.assembly.stages import machines_by_stage
from hfsp.io.tables.facts.draft import Draft, Fact, Facts, Place, disagreement
from hfsp.io.tables.facts.records import JOB_FIELDS, MACHINE_FIELDS
from hfsp.shop.errors import InputError, counted, shown, suggestion
from hfsp.shop.instance import Instance, Job, Machine, Processing, Setup, Stage
from hfsp.shop.limits import require_size

_MOST_SETUPS = 1_000_000

Reach = Mapping[Place, Sequence[str]]


def assemble(draft: Draft, name: str, counts: Sequence[int]) -> Instance:
    groups = machines_by_stage(draft, counts)
    everything = [machine for group in groups.values() for machine in group]
    require_size(len(draft.items["job"]), len(groups), len(everything))
    reach = {Place("stage", stage): group for stage, group in groups.items()}
    reach |= {Place("machine", machine): [machine] for machine in everything} | {Place("shop"): everything}
    of_stage = {stage: draft.items["stage"].get(stage, {}) for stage in groups}
    of_machine = {
        m: of_stage[s] | draft.items["machine"].get(m, {}) for s, group in groups.items() for m in group
    }
    setups = _setups(draft, reach)
    stages = []
    for stage, group in groups.items():
        machines = []
        for machine in group:
            with _at(of_machine[machine].get("name")):
                machines.append(
                    Machine(machine, **_values(of_machine[machine], MACHINE_FIELDS), setups=setups[machine])
                )
        with _at(of_stage[stage].get("name")):
            stages.append(Stage(stage, machines, **_values(of_stage[stage], ["transport_time"])))
    jobs = _jobs(draft, reach, {m: facts["power"] for m, facts in of_machine.items() if "power" in facts})
    settings = _values(draft.items["shop"][""], ("name", "description", "base_power"))
    instance = Instance(stages, jobs, time_unit=draft.time_unit, **{"name": name, **settings})
    _report_likely_slips(draft, reach)
    return instance


def _values(facts: Facts, wanted: Collection[str]) -> dict[str, Any]:
    return {what: fact.value for what, fact in facts.items() if what in wanted}


@contextmanager
def _at(fact: Fact | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise (fact.error(error) if fact else error) from None


def _jobs(draft: Draft, reach: Reach, machine_powers: Mapping[str, Fact]) -> list[Job]:
    work = cache(Processing)
    jobs, powerless, powered = [], [], False
    for name, facts in draft.items["job"].items():
        if name not in draft.times and draft.times:
            raise facts["name"].error(
                f"job {shown(name)} has no processing times; {suggestion(name, draft.times)}"
            )
        powers = {m: fact for place, fact in draft.powers.get(name, {}).items() for m in reach[place]}
        processing = {}
        for place, time in draft.times.get(name, {}).items():
            for machine in reach[place] if time.value else ():
                power = powers.get(machine) or machine_powers.get(machine)
                processing[machine] = work(time.value, power.value if power else 0)
                powered |= power is not None
                if power is None:
                    powerless.append(time)
        if not processing:
            raise facts["name"].error(f"job {shown(name)} has no time above 0 on any machine")
        with _at(facts["name"]):
            jobs.append(Job(name, processing, **_values(facts, JOB_FIELDS)))
    if powered and powerless:
        more = f", nor have {len(powerless) - 1:,} more" if len(powerless) > 1 else ""
        powerless[0].table.grid.notice(
            f"an operation has no power{more}; that counts as 0.", powerless[0].row
        )
    return jobs


def _setups(draft: Draft, reach: Reach) -> dict[str, list[Setup]]:
    if sum(len(reach[place]) * len(pairs) for place, pairs in draft.setups.items()) > _MOST_SETUPS:
        raise InputError(
            f"the shop is too large: its machines have more setups than the limit of {_MOST_SETUPS:,}"
        )
    found: dict[str, dict[tuple[str, str], tuple[Setup, Fact]]] = {m: {} for m in reach[Place("shop")]}
    for place, pairs in draft.setups.items():
        for pair, fact in pairs.items():
            with _at(fact):
                setup = Setup(*pair, fact.value), fact
            for machine in reach[place]:
                _, earlier = found[machine].setdefault(pair, setup)
                if earlier.value != fact.value:
                    raise disagreement(f"this setup of machine {shown(machine)}", fact, earlier)
    return {machine: [setup for setup, _ in pairs.values()] for machine, pairs in found.items()}


def _report_likely_slips(draft: Draft, reach: Reach) -> None:
    """Names that are probably mistyped: the shop is valid, but not the one that was meant."""
    for kind in ("stage", "machine", "job"):
        first: dict[str, str] = {}
        for name, facts in draft.items[kind].items():
            if (twin := first.setdefault("".join(name.lower().split()), name)) != name:
                message = f"{shown(name)} and {shown(twin)} are read as two {kind}s."
                facts["name"].table.grid.notice(message, facts["name"].row)
                break
    timed = {machine for place in set().union(*draft.times.values()) for machine in reach[place]}
    if idle := [name for name in draft.items["machine"] if name not in timed]:
        grid = draft.items["machine"][idle[0]]["name"].table.grid
        grid.notice(f"the processing times do not mention {counted(len(idle), 'machine')}: {listed(idle)}.")
    families = {facts.get("family", facts["name"]).value for facts in draft.items["job"].values()}
    strangers = {
        f: fact
        for pairs in draft.setups.values()
        for pair, fact in pairs.items()
        for f in pair
        if f not in families
    }
    if strangers:
        grid = next(iter(strangers.values())).table.grid
        grid.notice(f"no job is of the family {listed(list(strangers))}, so those setups never apply.")
