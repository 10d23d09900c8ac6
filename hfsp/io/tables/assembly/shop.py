"""From a draft to an instance."""

from collections.abc import Mapping
from functools import cache, partial
from itertools import islice

from hfsp.io.grids.grid import listed
from hfsp.io.tables.assembly.calendars import shifts_by_machine
from hfsp.io.tables.assembly.changeovers import setups_by_machine
from hfsp.io.tables.assembly.crews import crews_of
from hfsp.io.tables.assembly.jobs import jobs_of, pins_of
from hfsp.io.tables.assembly.quantities import multiply_times
from hfsp.io.tables.assembly.stages import machines_by_stage
from hfsp.io.tables.facts.draft import Draft, Fact, Facts, Place, at, values_for
from hfsp.io.tables.spelling import near_names
from hfsp.shop.errors import counted, shown
from hfsp.shop.instance import Instance, Machine, Rates, Stage
from hfsp.shop.limits import require_size
from hfsp.shop.options import layout_option

_MOST_WARNINGS = 5


def assemble(draft: Draft, name: str, rates: Mapping[str, Rates]) -> Instance:
    groups = machines_by_stage(draft)
    everything = [machine for group in groups.values() for machine in group]
    require_size(len(draft.items["job"]), len(groups), len(everything))
    reach = {Place("stage", stage): group for stage, group in groups.items()}
    reach |= {Place("machine", machine): [machine] for machine in everything} | {Place("shop"): everything}
    reach |= {place: reach[place._replace(mode=None)] for place in draft.speeds}
    of_stage = {stage: draft.items["stage"].get(stage, {}) for stage in groups}
    of_machine = {
        m: of_stage[s] | draft.items["machine"].get(m, {}) for s, group in groups.items() for m in group
    }
    multiply_times(draft)
    _require_plain_setups(draft, of_machine)
    setups = setups_by_machine(draft, reach, of_machine)
    jobs = jobs_of(draft, reach, of_machine)
    shifts = shifts_by_machine(draft, groups, jobs)
    stages = []
    for stage, group in groups.items():
        machines = []
        for machine in group:
            places = Place("shop"), Place("stage", stage), Place("machine", machine)
            downtime = [span for place in places for span in draft.downtime.get(place, ())]
            with at(of_machine[machine].get("name")):
                values = values_for(Machine, of_machine[machine])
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
            stages.append(Stage(stage, machines, **values_for(Stage, of_stage[stage])))
    settings = {what: fact.value for what, fact in draft.items["shop"][""].items() if what != "exact_names"}
    settings |= {
        "time_unit": draft.time_unit,
        "start": draft.moments.start,
        "time_zone": draft.moments.time_zone,
    }
    instance = Instance(
        stages,
        jobs,
        **{"name": name, **settings, **rates},
        pinned=pins_of(draft, jobs),
        crews=crews_of(draft, of_machine),
    )
    _report_near_names(draft, instance)
    timed = {machine for place in set().union(*draft.times.values()) for machine in reach[place]}
    if idle := [machine for machine in draft.items["machine"] if machine not in timed]:
        grid = draft.items["machine"][idle[0]]["name"].table.grid
        grid.notice(f"the processing times do not mention {counted(len(idle), 'machine')}: {listed(idle)}.")
    return instance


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
