"""A shop and its jobs. Each field is declared here, once, and every object checks itself when it is made."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cache, cached_property
from typing import Annotated

from hfsp.shop.clock import UNITS_PER_HOUR, Clock, zone_named
from hfsp.shop.errors import InputError, counted, located, shown, suggestion
from hfsp.shop.fields import Field, Kind
from hfsp.shop.limits import require_size
from hfsp.shop.numbers import Number, exact
from hfsp.shop.objectives import DEFAULT_AXES, Axes
from hfsp.shop.rules import Rule
from hfsp.shop.values import require_unique, settle, times_for_dates

Intervals = Sequence[tuple[Number, Number]]


@dataclass(frozen=True, slots=True)
class Processing:
    """One job on one machine."""

    time: Annotated[
        Number,
        Field(
            Kind.DURATION,
            "How long the machine works on the job.",
            positive="leave the machine out if the job does not run on it",
        ),
    ]
    power: Annotated[Number, Field(Kind.POWER, "What the machine draws meanwhile.")] = 0
    setup_time: Annotated[
        Number,
        Field(
            Kind.DURATION,
            "The operation's own setup, added to any changeover. A machine's first operation needs it too.",
            Rule.OWN_SETUPS,
            since=2,
        ),
    ] = 0

    def __post_init__(self) -> None:
        settle(self)


@dataclass(frozen=True, slots=True)
class Setup:
    """The changeover of a machine from one family of jobs to another."""

    from_family: Annotated[str, Field(Kind.NAME, "The family of the job before.", key="from")]
    to_family: Annotated[str, Field(Kind.NAME, "The family of the job after.", key="to")]
    time: Annotated[
        Number | None,
        Field(
            Kind.DURATION,
            "How long it takes. `null` (`None` in Python) forbids this changeover.",
            rule_if_none=Rule.FORBIDDEN_CHANGEOVERS,
        ),
    ]

    def __post_init__(self) -> None:
        settle(self)


@dataclass(frozen=True)
class Shifts:
    """When a machine is open."""

    open: Annotated[Intervals, Field(Kind.INTERVALS, "The shifts. Each must begin within the period.")]
    period: Annotated[
        Number | None,
        Field(
            Kind.DURATION,
            "The shifts repeat after this time. Without it, the machine stays closed after the last.",
            positive="leave it out if the shifts do not repeat",
        ),
    ] = None

    def __post_init__(self) -> None:
        settle(self)
        if not self.open:
            raise InputError("open is empty, so the machine could never work; leave the machine out")
        for begin, end in self.open if self.period else ():
            dated = isinstance(begin, date) or isinstance(end, date)  # checked once they are times
            if self.period and not dated and max(begin, exact(end) - exact(begin)) > exact(self.period):
                raise InputError(f"the shift [{begin}, {end}] does not fit the period of {self.period}")
            if begin == self.period:
                raise InputError(f"the shift [{begin}, {end}] begins after the period of {self.period}")


@dataclass(frozen=True)
class Machine:
    """A machine."""

    name: Annotated[str, Field(Kind.NAME, "Unique in the shop.")]
    standby_power: Annotated[Number, Field(Kind.POWER, "What it draws in a gap while it stays on.")] = 0
    switch_energy: Annotated[
        Number | None,
        Field(Kind.ENERGY, "What switching off and on again takes. Without it, the machine stays on."),
    ] = None
    startup_energy: Annotated[Number, Field(Kind.ENERGY, "Paid once, if the machine is used.")] = 0
    setup_power: Annotated[Number, Field(Kind.POWER, "What it draws during a setup.")] = 0
    min_off_time: Annotated[
        Number, Field(Kind.DURATION, "It is not switched off for a shorter gap.", Rule.MIN_OFF_TIME)
    ] = 0
    available_from: Annotated[
        Number, Field(Kind.INSTANT, "No work and no setup begins earlier.", Rule.AVAILABILITY)
    ] = 0
    setups: Annotated[
        Sequence[Setup],
        Field(
            Kind.PARTS, "Its changeovers. One that is not listed takes no time.", Rule.CHANGEOVERS, of=Setup
        ),
    ] = ()
    initial_family: Annotated[
        str | None,
        Field(
            Kind.NAME,
            "What it is set up for at the start. Without it, the first job needs no changeover.",
            Rule.INITIAL_FAMILY,
            since=2,
        ),
    ] = None
    shifts: Annotated[
        Shifts | None,
        Field(Kind.PART, "When it is open. Without shifts, always.", Rule.SHIFTS, since=2, of=Shifts),
    ] = None
    downtime: Annotated[
        Intervals, Field(Kind.INTERVALS, "Maintenance, holidays and breakdowns.", Rule.DOWNTIME, since=2)
    ] = ()
    at_breaks: Annotated[
        str,
        Field(
            Kind.CHOICE,
            "At a break, work stops and resumes (`pause`), must be over (`fit`), or goes on unattended "
            "(`run`). Work never runs on into downtime.",
            since=2,
            choices=("pause", "fit", "run"),
        ),
    ] = "pause"

    def __post_init__(self) -> None:
        settle(self)
        require_unique((f"{s.from_family!r} to {s.to_family!r}" for s in self.setups), "setups lead from")

    @cached_property
    def _changeovers(self) -> dict[tuple[str | None, str], Number | None]:
        return {(setup.from_family, setup.to_family): setup.time for setup in self.setups}

    def setup_time(self, before: "Job | None", after: "Job") -> Number | None:
        """The changeover between two neighbouring jobs, or before the first. None if it is forbidden."""
        family = self.initial_family if before is None else before.family or before.name
        return self._changeovers.get((family, after.family or after.name), 0)


@dataclass(frozen=True)
class Stage:
    """A step of the route."""

    name: Annotated[str, Field(Kind.NAME, "Unique in the shop.", compared=False)]
    machines: Annotated[Sequence[Machine], Field(Kind.PARTS, "At least one.", of=Machine)]
    transport_time: Annotated[
        Number, Field(Kind.DURATION, "The way from a job's previous operation to here.", Rule.TRANSPORT)
    ] = 0

    def __post_init__(self) -> None:
        settle(self)
        if not self.machines:
            raise InputError("a stage needs at least one machine")


@dataclass(frozen=True)
class Job:
    """A job, or an order."""

    name: Annotated[str, Field(Kind.NAME, "Unique in the shop.")]
    processing: Annotated[
        Mapping[str, Processing],
        Field(
            Kind.PARTS_BY_NAME,
            "By name, the machines that can do it. It skips a stage that has none of them.",
            of=Processing,
        ),
    ]
    release: Annotated[Number, Field(Kind.INSTANT, "It does not start earlier.", Rule.RELEASES)] = 0
    family: Annotated[str | None, Field(Kind.NAME, "For changeovers. Without it, the job's name.")] = None
    due: Annotated[
        Number | None,
        Field(Kind.INSTANT, "A wish: if it ends later, it is late.", Rule.DUE_DATES, since=2, is_end=True),
    ] = None
    weight: Annotated[Number, Field(Kind.FACTOR, "How much its lateness counts.", since=2)] = 1
    deadline: Annotated[
        Number | None,
        Field(Kind.INSTANT, "A must: it ends by then.", Rule.DEADLINES, since=2, is_end=True),
    ] = None
    details: Annotated[
        Mapping[str, str | Number],
        Field(
            Kind.DETAILS, "Shown in a plan's lists, such as customer and quantity.", since=2, compared=False
        ),
    ] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        settle(self)
        if not self.processing:
            raise InputError("the job has no operation: give it a time on at least one machine")


@dataclass(frozen=True)
class Pin:
    """An operation whose machine and start are fixed."""

    job: Annotated[str, Field(Kind.NAME, "Its job.")]
    machine: Annotated[str, Field(Kind.NAME, "Its machine.")]
    start: Annotated[Number, Field(Kind.INSTANT, "When work on it starts. Any setup comes before.")]

    def __post_init__(self) -> None:
        settle(self)


@dataclass(frozen=True, repr=False)
class Instance:
    """A hybrid flow shop. With a `start`, a point in time may be given as a date; it is stored as a time."""

    stages: Annotated[Sequence[Stage], Field(Kind.PARTS, "In the order of the route.", of=Stage)]
    jobs: Annotated[Sequence[Job], Field(Kind.PARTS, "At least one.", of=Job)]
    name: Annotated[str, Field(Kind.NAME, "Shown in tables and charts.", compared=False)] = "shop"
    time_unit: Annotated[
        str | None,
        Field(Kind.CHOICE, "With it, powers are kW and energies kWh.", choices=tuple(UNITS_PER_HOUR)),
    ] = None
    base_power: Annotated[
        Number, Field(Kind.POWER, "What the shop draws from time 0 to the makespan.", Rule.BASE_POWER)
    ] = 0
    description: Annotated[str, Field(Kind.TEXT, "Any text.", compared=False)] = field(
        default="", compare=False
    )
    objectives: Annotated[
        Axes | None,
        Field(
            Kind.OBJECTIVES,
            "The front's axes: `makespan` or `tardiness`, then `energy`. By default makespan and energy.",
            since=2,
        ),
    ] = None
    start: Annotated[
        datetime | None, Field(Kind.DATE, "What the clock shows at time 0.", since=2, compared=False)
    ] = None
    time_zone: Annotated[
        str | None,
        Field(Kind.NAME, "The clock's zone, such as `Europe/Berlin`.", since=2, compared=False),
    ] = None
    horizon: Annotated[
        Number | None, Field(Kind.INSTANT, "All work ends by then.", Rule.HORIZON, since=2, is_end=True)
    ] = None
    now: Annotated[
        Number,
        Field(Kind.INSTANT, "Only pinned operations, and their setups, begin earlier.", Rule.NOW, since=2),
    ] = 0
    pinned: Annotated[
        Sequence[Pin], Field(Kind.PARTS, "Operations that do not move.", Rule.PINS, since=2, of=Pin)
    ] = ()

    def __post_init__(self) -> None:
        settle(self)
        if not self.stages or not self.jobs:
            raise InputError(f"the shop is empty: it has no {'jobs' if self.stages else 'stages'}")
        require_size(len(self.jobs), len(self.stages), sum(len(stage.machines) for stage in self.stages))
        self._settle_clock()
        require_unique((repr(stage.name) for stage in self.stages), "stages are named")
        require_unique((repr(machine.name) for machine in self.machines), "machines are named")
        require_unique((repr(job.name) for job in self.jobs), "jobs are named")
        for job in self.jobs:
            for name in job.processing:
                if name not in self.stage_of:
                    hint = suggestion(name, self.stage_of)
                    raise InputError(f"job {job.name!r}: unknown machine {shown(name)}; {hint}")
        self._check_pins()
        if "tardiness" in self.axes and not self.has_due_dates:
            raise InputError("the objective tardiness needs due dates, and no job has one")

    def _settle_clock(self) -> None:
        clock = cache(lambda: Clock(self))
        if self.time_zone:
            zone_named(self.time_zone)
        elif self.start and (zone := getattr(self.start.tzinfo, "key", None)):
            object.__setattr__(self, "time_zone", zone)
        if self.start:
            with located("start"):
                clock()
            clock().require_plain(self.start, "start")
        for name, value in times_for_dates(self, clock).items():
            object.__setattr__(self, name, value)

    def _check_pins(self) -> None:
        for pin in self.pinned:
            if pin.job not in self.job_named:
                raise InputError(
                    f"pinned: unknown job {shown(pin.job)}; {suggestion(pin.job, self.job_named)}"
                )
            if pin.machine not in (able := self.job_named[pin.job].processing):
                cause = f"{shown(pin.machine)} is no machine that can do {pin.job!r}"
                raise InputError(f"pinned: {cause}; {suggestion(pin.machine, able)}")
        places = (
            f"{pin.job!r} in stage {self.stages[self.stage_of[pin.machine]].name!r}" for pin in self.pinned
        )
        require_unique(places, "pins fix")

    @cached_property
    def machines(self) -> tuple[Machine, ...]:
        """All machines, stage by stage."""
        return tuple(machine for stage in self.stages for machine in stage.machines)

    @cached_property
    def stage_of(self) -> Mapping[str, int]:
        """The position of each machine's stage, by machine name."""
        return {machine.name: n for n, stage in enumerate(self.stages) for machine in stage.machines}

    @cached_property
    def job_named(self) -> Mapping[str, Job]:
        return {job.name: job for job in self.jobs}

    @cached_property
    def has_due_dates(self) -> bool:
        return any(job.due is not None for job in self.jobs)

    @property
    def axes(self) -> Axes:
        """The names of the first and the second objective."""
        return self.objectives or DEFAULT_AXES

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {size_in_words(self)}>"


def size_in_words(instance: Instance) -> str:
    """'20 jobs, 5 stages, 13 machines'."""
    parts = {"job": instance.jobs, "stage": instance.stages, "machine": instance.machines}
    return ", ".join(counted(len(items), noun) for noun, items in parts.items())


def units_per_hour(instance: Instance) -> int:
    """What power × time is divided by to give energy."""
    return UNITS_PER_HOUR[instance.time_unit] if instance.time_unit else 1
