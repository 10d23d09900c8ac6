"""What the tables have said about a shop so far. Each fact remembers the cell that it came from."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any, NamedTuple

from hfsp.io.grids.grid import Row
from hfsp.io.tables.cells import appearance
from hfsp.io.tables.facts.moments import Moments
from hfsp.io.tables.layout import Layout
from hfsp.io.tables.table import Column, Table
from hfsp.io.tables.vocabulary import cell_fields
from hfsp.shop.errors import InputError, shown
from hfsp.shop.limits import require_size
from hfsp.shop.numbers import Number


class Fact(NamedTuple):
    value: Any
    table: Table
    row: Row
    column: Column

    def error(self, cause: object) -> InputError:
        return self.table.error(cause, self.row, self.column)

    def notice(self, message: str) -> None:
        self.table.grid.notice(message, self.row)

    @property
    def place(self) -> str:
        return self.table.grid.place(self.row)


Facts = dict[str, Fact]


class Place(NamedTuple):
    """Where work is done: one machine, every machine of a stage, or every machine of the shop.

    Each speed of a machine is a place of its own.
    """

    kind: str
    name: str = ""
    mode: str | None = None


Work = dict[str, dict[Place, Fact]]  # by job


class Shift(NamedTuple):
    """`hours` since midnight on some `days` (None for all), or an `elapsed` stretch of the shop's time."""

    fact: Fact
    days: frozenset[int] | date | None = None
    hours: tuple[timedelta, timedelta] | None = None
    elapsed: tuple[Number, Number] | None = None
    period: Number | None = None
    is_break: bool = False


@dataclass
class Draft:
    """`items` holds the facts of each job, machine and stage by name, and those of the shop under "".

    `work` holds each field of the operations, and their "step" in the job's route.
    """

    layout: Layout
    moments: Moments
    times_tables: list[Table]
    items: dict[str, dict[str, Facts]] = field(
        default_factory=lambda: {"shop": {"": {}}, "stage": {}, "machine": {}, "job": {}, "crew": {}}
    )
    work: dict[str, Work] = field(default_factory=lambda: {"time": {}, "step": {}})
    details: dict[str, dict[str, Any]] = field(default_factory=dict)
    setups: dict[Place, dict[tuple[str, str], Fact]] = field(default_factory=dict)
    shifts: dict[Place, list[Shift]] = field(default_factory=dict)
    downtime: dict[Place, list[tuple[Number, Number]]] = field(default_factory=dict)
    speeds: set[Place] = field(default_factory=set)  # the places that have a mode
    pins: list[Fact] = field(default_factory=list)
    edges: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))  # above a matrix of times
    time_columns: dict[Column, Table] = field(default_factory=dict)
    _spellings: dict[tuple[str, str], str] = field(default_factory=dict)

    @property
    def time_unit(self) -> str | None:
        return self.moments.time_unit

    @property
    def times(self) -> Work:
        return self.work["time"]

    @property
    def steps(self) -> Work:
        return self.work["step"]

    @property
    def times_table(self) -> Table:
        return self.times_tables[0]

    @property
    def has_exact_names(self) -> bool:
        """Whether each family is meant just as it is spelt."""
        return "exact_names" in self.items["shop"][""]

    def meet(self, kind: str, name: Fact) -> Fact:
        """Note that a job, machine or stage exists. Returns its name as it was first spelt."""
        if name.value in self.items[kind]:
            return name
        first = self._spellings.setdefault((kind, appearance(name.value)), name.value)
        self.items[kind].setdefault(first, {"name": name})
        require_size(len(self.items["job"]), len(self.items["stage"]), len(self.items["machine"]))
        return name if first == name.value else name._replace(value=first)

    def place(self, kind: str, name: str, mode: str | None = None) -> Place:
        place = Place(kind, name, mode)
        if mode:
            self.speeds.add(place)
        return place

    def state(self, kind: str, name: str, what: str, fact: Fact) -> None:
        """Note a value that may be repeated, but not contradicted."""
        earlier = self.items[kind][name].setdefault(what, fact)
        if earlier.value != fact.value:
            hint = ". A machine that serves two stages is no flow shop; two machines need two names"
            whose = f"{kind} {shown(name)}" if name else "the shop"
            raise disagreement(f"the {what} of {whose}", fact, earlier, hint if what == "stage" else "")

    def state_time(self, job: str, place: Place, fact: Fact) -> None:
        """A time of 0 says only that the job and the place exist."""
        times = self.times.setdefault(job, {})
        if (earlier := times.setdefault(place, fact)) is not fact and fact.value:
            if earlier.value:
                raise InputError(
                    f"{second_visit(job, place.name, fact, earlier)}. If this is only a copy, delete it. If "
                    "it is another speed, add a column mode"
                )
            del times[place]
            times[place] = fact

    def state_work(self, what: str, job: str, place: Place, fact: Fact) -> None:
        """Note another field of an operation."""
        earlier = self.work.setdefault(what, {}).setdefault(job, {}).setdefault(place, fact)
        if earlier.value != fact.value:
            raise disagreement(f"the {what} of job {shown(job)} on {shown(place.name)}", fact, earlier)

    def state_setup(self, place: Place, before: str, after: str, fact: Fact) -> None:
        earlier = self.setups.setdefault(place, {}).setdefault((before, after), fact)
        if earlier.value != fact.value:
            raise disagreement(f"the setup from {shown(before)} to {shown(after)}", fact, earlier)


def values_for(part: type, facts: Facts) -> dict[str, Any]:
    """The facts that are fields of a class."""
    return {what: fact.value for what, fact in facts.items() if what in cell_fields(part)}


def disagreement(subject: str, fact: Fact, earlier: Fact, hint: str = "") -> InputError:
    return fact.error(
        f"{subject} is {shown(fact.value)} here, but {shown(earlier.value)} in {earlier.place}{hint}"
    )


def second_visit(job: str, place: str, fact: Fact, earlier: Fact) -> InputError:
    before = f"column {earlier.column}" if earlier.row is fact.row else earlier.place
    return fact.error(
        f"job {shown(job)} comes to {shown(place)} again, after {before}. "
        "That is no flow shop, in which a job passes each stage once"
    )


@contextmanager
def at(fact: Fact | None) -> Iterator[None]:
    """Give an error that is raised inside the place of a fact."""
    try:
        yield
    except (InputError, OverflowError) as error:  # of a date
        raise (fact.error(error) if fact else InputError(error)) from None
