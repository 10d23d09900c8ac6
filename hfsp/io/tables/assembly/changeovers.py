"""The changeovers of each machine, and the families by which they go."""

from collections.abc import Mapping, Sequence

from hfsp.io.grids.grid import listed
from hfsp.io.tables.facts.draft import Draft, Fact, Facts, Place, at, disagreement
from hfsp.io.tables.spelling import loose, near_names
from hfsp.io.tables.vocabulary import is_among
from hfsp.shop.errors import InputError, shown
from hfsp.shop.instance import Setup
from hfsp.shop.options import layout_option

Reach = Mapping[Place, Sequence[str]]

_MOST_SETUPS = 1_000_000
_AT_THE_START = (
    "start, initial, init, initial setup, initial state, first, first job, begin, idle, empty, clean, none, "
    "nothing, cold, dummy, 0, j0, job 0, 初始, 开始, 空"
)


def is_start_of_day(family: str) -> bool:
    """Whether a changeover from this is the one before a machine's first job."""
    return is_among(family, _AT_THE_START)


def setups_by_machine(draft: Draft, reach: Reach, of_machine: Mapping[str, Facts]) -> dict[str, list[Setup]]:
    """Also settles each job's family, and each machine's initial family."""
    if sum(len(reach[place]) * len(pairs) for place, pairs in draft.setups.items()) > _MOST_SETUPS:
        raise InputError(
            f"the shop is too large: its machines have more setups than the limit of {_MOST_SETUPS:,}"
        )
    found: dict[str, dict[tuple[str, str], tuple[Setup, Fact]]] = {m: {} for m in reach[Place("shop")]}
    for place, pairs in draft.setups.items():
        for pair, fact in pairs.items():
            with at(fact):
                setup = Setup(*pair, fact.value), fact
            for machine in reach[place]:
                _, earlier = found[machine].setdefault(pair, setup)
                if earlier.value != fact.value:
                    raise disagreement(f"this setup of machine {shown(machine)}", fact, earlier)
    if draft.setups:
        _settle_families(draft, reach, of_machine)
    return {machine: [setup for setup, _ in pairs.values()] for machine, pairs in found.items()}


def _settle_families(draft: Draft, reach: Reach, of_machine: Mapping[str, Facts]) -> None:
    named = {f: fact for pairs in draft.setups.values() for pair, fact in pairs.items() for f in pair}
    jobs = list(draft.items["job"].values())
    if not draft.has_exact_names:
        _families_from_products(jobs, named)
        _respell(jobs, "family", named)
        _respell(list(of_machine.values()), "initial_family", named)
    families = {facts.get("family", facts["name"]).value: facts for facts in jobs}
    if not draft.has_exact_names:
        _initial_families(draft, reach, of_machine, families)
    initial = {facts["initial_family"].value for facts in of_machine.values() if "initial_family" in facts}
    strangers = [family for family in named if family not in families and family not in initial]
    places = {place.name for place in reach} - {""}
    if strangers and set(named) <= places - families.keys() and not draft.has_exact_names:
        grid = named[strangers[0]].table.grid
        raise grid.error(
            f"{listed(strangers, 3)} are machines or stages, so these are no changeovers between families. "
            "For transport, give each stage a transport_time. To plan without it, use "
            f"{layout_option(ignore=[grid.sheet])}"
        )
    if (
        len(strangers) == len(named)
        and not draft.has_exact_names
        and not any("family" in facts for facts in jobs)
    ):
        grid = named[strangers[0]].table.grid
        raise grid.error(
            f"the setups are between {listed(strangers, 3)}, but no job has a family. Give the jobs a column "
            f"family. To plan without the setups, use {layout_option(ignore=[grid.sheet])}"
        )
    if strangers:
        named[strangers[0]].table.grid.notice(
            f"no job is of the family {listed(strangers)}, so those setups never apply."
        )
    for name, twin in near_names(
        [*named, *(f for f in families if f not in named)], lambda one, other: one in named
    ):
        if name not in named and twin in named:
            fact = families[name].get("family", families[name]["name"])
            fact.notice(
                f"{shown(name)} and {shown(twin)} are read as two families, and {shown(name)} has no setups."
            )


def _families_from_products(jobs: list[Facts], named: Mapping[str, Fact]) -> None:
    """Setups may go by product, also where the jobs have a family that they do not name."""
    spelt = set(map(loose, named))

    def are_named(what: str) -> bool:
        return any(loose(facts[what].value) in spelt for facts in jobs if what in facts)

    if are_named("product") and not are_named("family"):
        for facts in jobs:
            if "product" in facts and (facts["name"].value not in named or facts["product"].value in named):
                facts["family"] = facts["product"]


def _respell(items: list[Facts], what: str, named: Mapping[str, Fact]) -> None:
    """A family that the setups have but for case or spaces is that one."""
    by_loose = {loose(family): family for family in named}
    for facts in items:
        fact = facts.get(what) or (facts["name"] if what == "family" else None)
        if fact and fact.value not in named and (meant := by_loose.get(loose(fact.value))):
            fact.table.notice_once(
                f"the family {shown(fact.value)} is taken to mean {shown(meant)}.", fact.row
            )
            facts[what] = fact._replace(value=meant)


def _initial_families(
    draft: Draft, reach: Reach, of_machine: Mapping[str, Facts], families: Mapping[str, Facts]
) -> None:
    """Changeovers from "Start" are those before a machine's first job."""
    for place, pairs in draft.setups.items():
        targets = {after for _, after in pairs}
        origins = {
            before: fact
            for (before, _), fact in pairs.items()
            if before not in targets and before not in families
        }
        for origin, fact in origins.items():
            lacking = [
                of_machine[machine] for machine in reach[place] if "initial_family" not in of_machine[machine]
            ]
            if lacking and is_start_of_day(origin):
                fact.table.notice_once(
                    f"the setups from {shown(origin)} come before a machine's first job.", fact.row
                )
                for facts in lacking:
                    facts["initial_family"] = fact._replace(value=origin)
            elif len(lacking) == len(reach[place]) and len(origins) == 1 and _is_extra_row(origin, fact):
                raise fact.table.grid.error(
                    f"{shown(origin)} has a row, but no column, and no job is of that family. If the row "
                    "holds the setups before a machine's first job, name it Start. If it is not needed, "
                    "delete it",
                    fact.row,
                )


def _is_extra_row(origin: str, fact: Fact) -> bool:
    return "to" not in fact.table.columns and origin not in {column.label for column in fact.table.others}
