"""From a draft to an instance."""

from collections.abc import Mapping
from functools import cache, partial
from itertools import islice
from typing import Any

from hfsp.io.grids.grid import listed
from hfsp.io.tables.assembly.calendars import shifts_by_machine
from hfsp.io.tables.assembly.changeovers import Reach, setups_by_machine
from hfsp.io.tables.assembly.quantities import multiply_times
from hfsp.io.tables.assembly.stages import machines_by_stage
from hfsp.io.tables.facts.draft import Draft, Fact, Facts, Place, at
from hfsp.io.tables.spelling import near_names
from hfsp.io.tables.vocabulary import OPERATION_FIELDS, cell_fields
from hfsp.shop.errors import counted, shown, suggestion
from hfsp.shop.instance import Instance, Job, Machine, Pin, Processing, Stage
from hfsp.shop.limits import require_size
from hfsp.shop.options import layout_option

_MOST_WARNINGS = 5


def assemble(draft: Draft, name: str) -> Instance:
    groups = machines_by_stage(draft)
    everything = [machine for group in groups.values() for machine in group]
    require_size(len(draft.items["job"]), len(groups), len(everything))
    reach = {Place("stage", stage): group for stage, group in groups.items()}
    reach |= {Place("machine", machine): [machine] for machine in everything} | {Place("shop"): everything}
    of_stage = {stage: draft.items["stage"].get(stage, {}) for stage in groups}
    of_machine = {
        m: of_stage[s] | draft.items["machine"].get(m, {}) for s, group in groups.items() for m in group
    }
    multiply_times(draft)
    _require_plain_setups(draft, of_machine)
    setups = setups_by_machine(draft, reach, of_machine)
    jobs = _jobs(draft, reach, of_machine)
    shifts = shifts_by_machine(draft, groups, jobs)
    stages = []
    for stage, group in groups.items():
        machines = []
        for machine in group:
            places = Place("shop"), Place("stage", stage), Place("machine", machine)
            downtime = [span for place in places for span in draft.downtime.get(place, ())]
            with at(of_machine[machine].get("name")):
                values = _values(of_machine[machine], Machine)
                machines.append(
                    Machine(
                        machine,
                        **values,
                        setups=setups[machine],
                        shifts=shifts.get(machine),
                        downtime=downtime,
                    )
                )
        with at(of_stage[stage].get("name")):
            stages.append(Stage(stage, machines, **_values(of_stage[stage], Stage)))
    settings = {what: fact.value for what, fact in draft.items["shop"][""].items() if what != "exact_names"}
    settings |= {
        "time_unit": draft.time_unit,
        "start": draft.moments.start,
        "time_zone": draft.moments.time_zone,
    }
    instance = Instance(stages, jobs, **{"name": name, **settings}, pinned=_pins(draft, jobs))
    _report_near_names(draft, instance)
    timed = {machine for place in set().union(*draft.times.values()) for machine in reach[place]}
    if idle := [machine for machine in draft.items["machine"] if machine not in timed]:
        grid = draft.items["machine"][idle[0]]["name"].table.grid
        grid.notice(f"the processing times do not mention {counted(len(idle), 'machine')}: {listed(idle)}.")
    return instance


def _values(facts: Facts, part: type) -> dict[str, Any]:
    return {what: fact.value for what, fact in facts.items() if what in cell_fields(part)}


def _require_plain_setups(draft: Draft, of_machine: Mapping[str, Facts]) -> None:
    """One setup time for a whole machine comes before every job, unless the jobs have families."""
    fact = next((facts["setup_time"] for facts in of_machine.values() if "setup_time" in facts), None)
    has_families = any("family" in facts for facts in draft.items["job"].values())
    if fact and has_families and not draft.setups and not fact.table.is_chosen(fact.column):
        raise fact.error(
            "this setup may come before every job, or only when the family changes. For every job, use "
            f"{layout_option(columns={'setup_time': fact.column.label})}. For changes of family, list them "
            "in a sheet Setups with the columns from, to and time"
        )


def _jobs(draft: Draft, reach: Reach, of_machine: Mapping[str, Facts]) -> list[Job]:
    work = cache(Processing)
    usual = {
        what: {m: own[what] for m, own in of_machine.items() if what in own} for what in OPERATION_FIELDS[1:]
    }
    usual = {what: facts for what, facts in usual.items() if facts or what in draft.work}
    jobs, powerless = [], []
    for name, facts in draft.items["job"].items():
        if name not in draft.times and draft.times:
            raise facts["name"].error(
                f"job {shown(name)} has no processing times; {suggestion(name, draft.times)}"
            )
        times = _by_machine(draft.times.get(name, {}), reach)
        others = {
            what: usual[what] | _by_machine(draft.work.get(what, {}).get(name, {}), reach) for what in usual
        }
        with at(facts["name"]):
            processing = {
                machine: work(
                    time.value, **{what: own[machine].value for what, own in others.items() if machine in own}
                )
                if others
                else work(time.value)
                for machine, time in times.items()
                if time.value
            }
        if "power" in others:
            powerless += [times[machine] for machine in processing if machine not in others["power"]]
        if not processing:
            raise facts["name"].error(f"job {shown(name)} has no time above 0 on any machine")
        with at(facts["name"]):
            jobs.append(Job(name, processing, **_values(facts, Job), details=draft.details.get(name, {})))
    if 0 < len(powerless) < sum(len(job.processing) for job in jobs):
        more = f", nor have {len(powerless) - 1:,} more" if len(powerless) > 1 else ""
        powerless[0].notice(f"an operation has no power{more}; that counts as 0.")
    return jobs


def _by_machine(facts: Mapping[Place, Fact], reach: Reach) -> dict[str, Fact]:
    return {machine: fact for place, fact in facts.items() for machine in reach[place]}


def _pins(draft: Draft, jobs: list[Job]) -> list[Pin]:
    named = {job.name: job for job in jobs}
    for fact in draft.pins:
        job, machine, _ = fact.value
        if job not in named:
            raise fact.error(f"unknown job {shown(job)}; {suggestion(job, named)}")
        if machine not in named[job].processing:
            raise fact.error(f"{shown(machine)} is no machine that can do {shown(job)}")
    return [Pin(*fact.value) for fact in draft.pins]


def _report_near_names(draft: Draft, shop: Instance) -> None:
    """Names that are probably mistyped: the shop is valid, but not the one that was meant."""

    @cache
    def users(kind: str, name: str) -> set[str]:
        """The machines of a job, or the jobs of a machine or stage."""
        if kind == "job":
            return set(shop.job_named[name].processing)
        machines = (
            {name}
            if kind == "machine"
            else {m.name for s in shop.stages if s.name == name for m in s.machines}
        )
        return {job.name for job in shop.jobs if not machines.isdisjoint(job.processing)}

    def meet(kind: str, one: str, other: str) -> bool:
        return not users(kind, one).isdisjoint(users(kind, other))

    for kind in ("stage", "machine", "job"):
        pairs = near_names(draft.items[kind], partial(meet, kind))
        for name, twin in islice(pairs, _MOST_WARNINGS):
            fact: Fact = draft.items[kind][name]["name"]
            fact.notice(
                f"{shown(name)} and {shown(twin)} are read as two {kind}s. If they are one, correct the name."
            )
