"""A shop and its jobs. Each field is declared here, once, and every object checks itself when it is made."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cache, cached_property
from itertools import pairwise
from typing import Annotated, Any

from hfsp.shop.clock import UNITS_PER_HOUR, Clock, zone_named
from hfsp.shop.errors import InputError, counted, located, shown, suggestion
from hfsp.shop.fields import Field, Kind, as_tuple
from hfsp.shop.limits import MAX_MODES, require_size
from hfsp.shop.numbers import Number, exact
from hfsp.shop.objectives import SECOND, Axes, axes_from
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
    mode: Annotated[
        str | None,
        Field(
            Kind.NAME, "The name of this speed, where the machine has a list of them.", Rule.MODES, since=2
        ),
    ] = None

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
class Rates:
    """What one unit of energy counts for at each time: a price, or a carbon intensity."""

    rates: Annotated[
        Sequence[tuple[Number, Number]],
        Field(Kind.SERIES, "From each time on, the money or kg for a kWh. The first time is 0."),
    ] = field(repr=False)
    period: Annotated[
        Number | None,
        Field(
            Kind.DURATION,
            "The rates repeat after this time. Without it, the last rate holds on.",
            positive="leave it out if the rates do not repeat",
        ),
    ] = None
    unit: Annotated[str | None, Field(Kind.NAME, "Such as `EUR` or `kg`.", compared=False)] = None
    until: Annotated[
        Number | None,
        Field(
            Kind.INSTANT,
            "No rate is known from then on, so all work ends by then.",
            compared=False,
            is_end=True,
        ),
    ] = None

    def __post_init__(self) -> None:
        settle(self)
        times = [since for since, _ in self.rates]
        if any(isinstance(since, date) for since in times):
            return  # checked once they are times
        if not times or times[0]:
            raise InputError(f"rates must begin at time 0{f', not at {times[0]}' if times else ''}")
        for before, after in pairwise(times):
            if after <= before:
                raise InputError(f"the times of rates must rise, but {after} follows {before}")
        if self.period and times[-1] >= self.period:
            raise InputError(f"the rate from {times[-1]} on begins after the period of {self.period}")


@dataclass(frozen=True)
class Crew:
    """People who run some of the machines."""

    name: Annotated[str, Field(Kind.NAME, "Unique in the shop.")]
    size: Annotated[
        int, Field(Kind.COUNT, "So many of its machines can work at once.", positive="a crew needs a member")
    ]

    def __post_init__(self) -> None:
        settle(self)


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
    crew: Annotated[
        str | None, Field(Kind.NAME, "It takes one of this crew while it works.", Rule.CREWS, since=2)
    ] = None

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
    max_wait: Annotated[
        Number | None,
        Field(
            Kind.DURATION,
            "The longest that a job may wait here after it arrives from another stage. 0 is no-wait.",
            Rule.MAX_WAIT,
            since=2,
        ),
    ] = None
    blocking: Annotated[
        bool,
        Field(
            Kind.FLAG,
            "No buffer follows: a job holds its machine until it leaves for its next operation.",
            Rule.BLOCKING,
            since=2,
        ),
    ] = False

    def __post_init__(self) -> None:
        settle(self)
        if not self.machines:
            raise InputError("a stage needs at least one machine")


@dataclass(frozen=True)
class Job:
    """A job, or an order."""

    name: Annotated[str, Field(Kind.NAME, "Unique in the shop.")]
    processing: Annotated[
        Mapping[str, Processing | Any],  # or a tuple of them; `modes` and `works` give both alike
        Field(
            Kind.PARTS_BY_NAME,
            "By name, the machines that can do it; for each, one object or a list of speeds. "
            "It skips a stage that has none of them.",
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
        for machine, own in self.processing.items():
            if isinstance(own, tuple):
                with located(f"machine {shown(machine)}"):
                    _check_modes(own)

    def modes(self, machine: str) -> tuple[Processing, ...]:
        """The ways in which a machine can do the job: none, one, or its speeds."""
        return as_tuple(self.processing.get(machine, ()))

    def work(self, machine: str, mode: str | None = None) -> Processing | None:
        """How a machine does the job in a mode; None if it cannot."""
        for work in self.modes(machine):
            if work.mode == mode:
                return work
        return None

    def works(self) -> Iterator[tuple[str, Processing]]:
        """Every machine that can do the job, with each of its modes."""
        return ((machine, work) for machine, own in self.processing.items() for work in as_tuple(own))


def _check_modes(works: tuple[Processing, ...]) -> None:
    if any(work.mode is None for work in works):
        raise InputError("each of several speeds needs a name as its mode")
    if len(works) > MAX_MODES:
        raise InputError(f"there are {len(works)} speeds, and the limit is {MAX_MODES}")
    require_unique((repr(work.mode) for work in works), "speeds are named")


@dataclass(frozen=True)
class Pin:
    """An operation whose machine and start are fixed."""

    job: Annotated[str, Field(Kind.NAME, "Its job.")]
    machine: Annotated[str, Field(Kind.NAME, "Its machine.")]
    start: Annotated[Number, Field(Kind.INSTANT, "When work on it starts. Any setup comes before.")]
    mode: Annotated[str | None, Field(Kind.NAME, "Its speed, if there is a choice.")] = None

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
            "The front's axes: `makespan` or `tardiness`, then `energy`, `cost` or `carbon`. "
            "By default makespan and energy; with a tariff, makespan and cost.",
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
    tariff: Annotated[
        Rates | None,
        Field(Kind.PART, "The price of energy. It may be negative.", Rule.TARIFF, since=2, of=Rates),
    ] = None
    carbon: Annotated[
        Rates | None,
        Field(Kind.PART, "The carbon that energy causes.", Rule.CARBON_INTENSITY, since=2, of=Rates),
    ] = None
    power_limit: Annotated[
        Number | None,
        Field(
            Kind.POWER,
            "The most that all operations being worked on may draw at once. "
            "Standby, setups and base power do not count.",
            Rule.POWER_LIMIT,
            since=2,
        ),
    ] = None
    crews: Annotated[
        Sequence[Crew], Field(Kind.PARTS, "The crews that machines name.", Rule.CREWS, since=2, of=Crew)
    ] = ()

    def __post_init__(self) -> None:
        if self.objectives is not None:
            object.__setattr__(self, "objectives", axes_from(self.objectives, default=self._default_axes))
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
        if (rates := SECOND[self.axes[1]].rates) and not getattr(self, rates):
            raise InputError(f"the objective {self.axes[1]} needs the shop's {rates}, and it has none")
        if self.rates_end is not None and (self.horizon or 0) > self.rates_end:
            raise InputError(
                f"the rates are known up to time {self.rates_end}, but the horizon is {self.horizon}; "
                "give more rates, or an earlier horizon"
            )
        crews = [crew.name for crew in self.crews]
        require_unique(map(repr, crews), "crews are named")
        for machine in self.machines:
            if machine.crew is not None and machine.crew not in crews:
                hint = suggestion(machine.crew, crews) if crews else "the shop lists no crews"
                raise InputError(f"machine {machine.name!r}: unknown crew {shown(machine.crew)}; {hint}")

    def _settle_clock(self) -> None:
        clock = cache(lambda: Clock(self))
        if self.time_zone:
            zone_named(self.time_zone)
        elif self.start and (zone := getattr(self.start.tzinfo, "key", None)):
            object.__setattr__(self, "time_zone", zone)
        if self.start:
            with located("start"):
                clock()
            if self.start.fold and not self.start.tzinfo:  # a file keeps an offset, but no fold
                object.__setattr__(self, "start", self.start.replace(tzinfo=clock().zone))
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
            if not (job := self.job_named[pin.job]).work(pin.machine, pin.mode):
                raise InputError(
                    f"pinned: {pin.job!r} on {pin.machine!r} {mode_fault(job, pin.machine, pin.mode)}"
                )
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
    def rates_end(self) -> Number | None:
        """When the tariff or the carbon series runs out, whichever does first."""
        ends = [rates.until for rates in (self.tariff, self.carbon) if rates and rates.until is not None]
        return min(ends, default=None)

    @property
    def axes(self) -> Axes:
        """The names of the first and the second objective."""
        return self.objectives or self._default_axes

    @property
    def _default_axes(self) -> Axes:
        return "makespan", "cost" if self.tariff else "energy"

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {size_in_words(self)}>"


def mode_fault(job: Job, machine: str, mode: str | None) -> str:
    """Why a machine that can do the job cannot do it in this mode, as the end of a sentence."""
    modes = [work.mode for work in job.modes(machine) if work.mode]
    wrong = "names no mode" if mode is None else f"has no mode {shown(mode)}"
    return f"{wrong}; " + (f"its modes are {', '.join(modes)}" if modes else "it has one speed only")


def size_in_words(instance: Instance) -> str:
    """'20 jobs, 5 stages, 13 machines'."""
    parts = {"job": instance.jobs, "stage": instance.stages, "machine": instance.machines}
    return ", ".join(counted(len(items), noun) for noun, items in parts.items())


def units_per_hour(instance: Instance) -> int:
    """What power × time is divided by to give energy."""
    return UNITS_PER_HOUR[instance.time_unit] if instance.time_unit else 1
