"""The jobs of a draft, with the work that each machine would do on them."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from hfsp.io.tables.assembly.changeovers import Reach
from hfsp.io.tables.facts.draft import Draft, Fact, Facts, Place, at, values_for
from hfsp.io.tables.vocabulary import OPERATION_FIELDS
from hfsp.shop.errors import shown, suggestion
from hfsp.shop.fields import as_tuple
from hfsp.shop.instance import Job, Pin, Processing, mode_fault

Way = tuple[str, str | None]  # a machine and a mode


def jobs_of(draft: Draft, reach: Reach, of_machine: Mapping[str, Facts]) -> list[Job]:
    work = cache(Processing)
    ways = {place: [(machine, place.mode) for machine in machines] for place, machines in reach.items()}
    usual: dict[str, dict[Way, Fact]] = {
        what: {(machine, None): facts[what] for machine, facts in of_machine.items() if what in facts}
        for what in OPERATION_FIELDS[1:]
    }
    usual = {what: facts for what, facts in usual.items() if facts or what in draft.work}

    def by_way(what: str, job: str) -> dict[Way, Fact]:
        facts: Mapping[Place, Fact] = draft.work.get(what, {}).get(job, {})
        return {way: fact for place, fact in facts.items() for way in ways[place]}

    jobs, powerless, count = [], [], 0
    for name, facts in draft.items["job"].items():
        if name not in draft.times and draft.times:
            raise facts["name"].error(
                f"job {shown(name)} has no processing times; {suggestion(name, draft.times)}"
            )
        others = [(what, usual[what] | by_way(what, name)) for what in usual]
        processing: dict[str, Any] = {}
        with at(facts["name"]):
            for way, time in by_way("time", name).items():
                if not time.value:
                    continue
                machine, mode = way
                values = {"mode": mode} if mode else {}
                for what, own in others:
                    if fact := own.get(way) or own.get((machine, None)):
                        values[what] = fact.value
                    elif what == "power":
                        powerless.append(time)
                count += 1
                speed = work(time.value, **values)
                processing[machine] = (
                    (*as_tuple(processing[machine]), speed) if machine in processing else speed
                )
            if processing:
                jobs.append(
                    Job(name, processing, **values_for(Job, facts), details=draft.details.get(name, {}))
                )
        if not processing:
            raise facts["name"].error(f"job {shown(name)} has no time above 0 on any machine")
    if 0 < len(powerless) < count:
        more = f", nor have {len(powerless) - 1:,} more" if len(powerless) > 1 else ""
        powerless[0].notice(f"an operation has no power{more}; that counts as 0.")
    return jobs


def pins_of(draft: Draft, jobs: list[Job]) -> list[Pin]:
    named = {job.name: job for job in jobs}
    for fact in draft.pins:
        job, machine, _, mode = fact.value
        if job not in named:
            raise fact.error(f"unknown job {shown(job)}; {suggestion(job, named)}")
        if machine not in named[job].processing:
            raise fact.error(f"{shown(machine)} is no machine that can do {shown(job)}")
        if not named[job].work(machine, mode):
            raise fact.error(f"{shown(job)} on {shown(machine)} {mode_fault(named[job], machine, mode)}")
    return [Pin(*fact.value) for fact in draft.pins]
