"""What the tables have said about a shop so far. Each fact remembers the cell that it came from."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from hfsp.io.grids.grid import Row
from hfsp.io.tables.cells import appearance
from hfsp.io.tables.table import Column, Table
from hfsp.shop.errors import InputError, shown
from hfsp.shop.limits import require_size


class Fact(NamedTuple):
    value: Any
    table: Table
    row: Row
    column: Column

    def error(self, cause: object) -> InputError:
        return self.table.error(cause, self.row, self.column)

    @property
    def place(self) -> str:
        return self.table.grid.place(self.row)


Facts = dict[str, Fact]


class Place(NamedTuple):
    """Where work is done: one machine, every machine of a stage, or every machine of the shop."""

    kind: str
    name: str = ""


@dataclass
class Draft:
    """`items` holds the facts of each job, machine and stage by name, and those of the shop under ""."""

    time_unit: str | None
    items: dict[str, dict[str, Facts]] = field(
        default_factory=lambda: {"shop": {"": {}}, "stage": {}, "machine": {}, "job": {}}
    )
    times: dict[str, dict[Place, Fact]] = field(default_factory=dict)
    powers: dict[str, dict[Place, Fact]] = field(default_factory=dict)
    setups: dict[Place, dict[tuple[str, str], Fact]] = field(default_factory=dict)
    _spellings: dict[tuple[str, str], str] = field(default_factory=dict)

    def meet(self, kind: str, name: Fact) -> Fact:
        """Note that a job, machine or stage exists. Returns its name as it was first spelt."""
        if name.value in self.items[kind]:
            return name
        first = self._spellings.setdefault((kind, appearance(name.value)), name.value)
        self.items[kind].setdefault(first, {"name": name})
        require_size(*(len(self.items[kind]) for kind in ("job", "stage", "machine")))
        return name._replace(value=first)

    def state(self, kind: str, name: str, what: str, fact: Fact) -> None:
        """Note a value that may be repeated, but not contradicted."""
        earlier = self.items[kind][name].setdefault(what, fact)
        if earlier.value != fact.value:
            hint = "; every machine needs a name of its own" if what == "stage" else ""
            raise disagreement(
                f"the {what} of " + (f"{kind} {shown(name)}" if name else "the shop"), fact, earlier, hint
            )

    def state_work(self, what: str, job: str, place: Place, fact: Fact) -> None:
        """Note the time or the power of an operation."""
        earlier = (self.times if what == "time" else self.powers).setdefault(job, {}).setdefault(place, fact)
        if earlier.value != fact.value:
            raise disagreement(f"the {what} of job {shown(job)} on {shown(place.name)}", fact, earlier)
        if earlier is not fact and what == "time" and fact.value:
            fact.table.repeats.append(fact.row)

    def state_setup(self, place: Place, before: str, after: str, fact: Fact) -> None:
        earlier = self.setups.setdefault(place, {}).setdefault((before, after), fact)
        if earlier.value != fact.value:
            raise disagreement(f"the setup from {shown(before)} to {shown(after)}", fact, earlier)


def disagreement(subject: str, fact: Fact, earlier: Fact, hint: str = "") -> InputError:
    return fact.error(
        f"{subject} is {shown(fact.value)} here, but {shown(earlier.value)} in {earlier.place}{hint}"
    )
