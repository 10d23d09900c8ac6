"""A shop and its jobs. Every object checks itself when it is made."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from hfsp.shop.errors import InputError, counted, shown, suggestion
from hfsp.shop.limits import MAX_NAME_LENGTH, require_size
from hfsp.shop.numbers import Number, quantity

UNITS_PER_HOUR = {"s": 3600, "min": 60, "h": 1}


@dataclass(frozen=True, slots=True)
class Processing:
    """The time and power of one job on one machine."""

    time: Number
    power: Number = 0

    def __post_init__(self) -> None:
        _settle_numbers(self, "time", "power")
        if self.time == 0:
            raise InputError("time must be above 0; leave the machine out if the job does not run on it")


@dataclass(frozen=True, slots=True)
class Setup:
    """The time that a machine needs between a job of one family and a job of another."""

    from_family: str
    to_family: str
    time: Number

    def __post_init__(self) -> None:
        _require_name(self.from_family, "from")
        _require_name(self.to_family, "to")
        _settle_numbers(self, "time")


@dataclass(frozen=True)
class Machine:
    """A machine. With no `switch_energy` it is never switched off between jobs."""

    name: str
    standby_power: Number = 0
    switch_energy: Number | None = None
    startup_energy: Number = 0
    setup_power: Number = 0
    min_off_time: Number = 0
    available_from: Number = 0
    setups: Sequence[Setup] = ()

    def __post_init__(self) -> None:
        _require_name(self.name, "name")
        _settle_numbers(
            self, "standby_power", "startup_energy", "setup_power", "min_off_time", "available_from"
        )
        if self.switch_energy is not None:
            _settle_numbers(self, "switch_energy")
        _settle_items(self, "setups", Setup)
        _require_unique((f"{s.from_family!r} to {s.to_family!r}" for s in self.setups), "setups lead from")

    @cached_property
    def _setup_times(self) -> dict[tuple[str, str], Number]:
        return {(setup.from_family, setup.to_family): setup.time for setup in self.setups}

    def setup_time(self, before: "Job", after: "Job") -> Number:
        """The setup between two neighbouring jobs on this machine."""
        return self._setup_times.get((before.family or before.name, after.family or after.name), 0)


@dataclass(frozen=True)
class Stage:
    """A step of the route. `transport_time` is the way from a job's previous operation to here."""

    name: str
    machines: Sequence[Machine]
    transport_time: Number = 0

    def __post_init__(self) -> None:
        _require_name(self.name, "name")
        _settle_numbers(self, "transport_time")
        _settle_items(self, "machines", Machine)
        if not self.machines:
            raise InputError("a stage needs at least one machine")


@dataclass(frozen=True)
class Job:
    """A job. `processing` holds, by name, the machines that can do it. No `family` means its name."""

    name: str
    processing: Mapping[str, Processing]
    release: Number = 0
    family: str | None = None

    def __post_init__(self) -> None:
        _require_name(self.name, "name")
        if self.family is not None:
            _require_name(self.family, "family")
        _settle_numbers(self, "release")
        if not isinstance(self.processing, Mapping) or not all(
            isinstance(work, Processing) for work in self.processing.values()
        ):
            raise InputError("processing must map machine names to hfsp.Processing(time, power)")
        if not self.processing:
            raise InputError("the job has no operation: give it a time on at least one machine")
        object.__setattr__(self, "processing", dict(self.processing))


@dataclass(frozen=True, repr=False)
class Instance:
    """A hybrid flow shop. With a `time_unit`, powers are kW and energies kWh."""

    stages: Sequence[Stage]
    jobs: Sequence[Job]
    name: str = "shop"
    time_unit: str | None = None
    base_power: Number = 0
    description: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        _require_name(self.name, "name")
        _require_text(self.description, "description")
        _settle_numbers(self, "base_power")
        _settle_items(self, "stages", Stage)
        _settle_items(self, "jobs", Job)
        if self.time_unit not in (None, *UNITS_PER_HOUR):
            raise InputError(f"time_unit must be 's', 'min' or 'h', not {shown(self.time_unit)}")
        if not self.stages or not self.jobs:
            raise InputError(f"the shop is empty: it has no {'jobs' if self.stages else 'stages'}")
        require_size(len(self.jobs), len(self.stages), len(self.machines))
        _require_unique((repr(stage.name) for stage in self.stages), "stages are named")
        _require_unique((repr(machine.name) for machine in self.machines), "machines are named")
        _require_unique((repr(job.name) for job in self.jobs), "jobs are named")
        for job in self.jobs:
            for name in job.processing:
                if name not in self.stage_of:
                    hint = suggestion(name, self.stage_of)
                    raise InputError(f"job {job.name!r}: unknown machine {shown(name)}; {hint}")

    @cached_property
    def machines(self) -> tuple[Machine, ...]:
        """All machines, stage by stage."""
        return tuple(machine for stage in self.stages for machine in stage.machines)

    @cached_property
    def stage_of(self) -> Mapping[str, int]:
        """The position of each machine's stage, by machine name."""
        return {machine.name: n for n, stage in enumerate(self.stages) for machine in stage.machines}

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {size_in_words(self)}>"


def size_in_words(instance: Instance) -> str:
    """'20 jobs, 5 stages, 13 machines'."""
    parts = {"job": instance.jobs, "stage": instance.stages, "machine": instance.machines}
    return ", ".join(counted(len(items), noun) for noun, items in parts.items())


def same_shop(first: Instance, second: Instance) -> bool:
    """Whether two instances allow the same schedules at the same cost, however they are listed."""

    def essence(shop: Instance) -> object:
        machines = {
            m.name: (
                (m.standby_power, m.switch_energy, m.startup_energy, m.setup_power),
                (m.min_off_time, m.available_from, frozenset(m.setups)),
            )
            for m in shop.machines
        }
        jobs = {job.name: (job.processing, job.release, job.family or job.name) for job in shop.jobs}
        transport = [stage.transport_time for stage in shop.stages]
        return shop.time_unit, shop.base_power, shop.stage_of, transport, machines, jobs

    return essence(first) == essence(second)


def _settle_numbers(owner: object, *names: str) -> None:
    for name in names:
        object.__setattr__(owner, name, quantity(getattr(owner, name), name))


def _settle_items(owner: object, name: str, kind: type) -> None:
    given = getattr(owner, name)
    items = tuple(given) if isinstance(given, Iterable) else (None,)
    if not all(isinstance(item, kind) for item in items):
        raise InputError(f"{name} must be a list of hfsp.{kind.__name__}")
    object.__setattr__(owner, name, items)


def _require_text(text: object, what: str) -> None:
    if not isinstance(text, str):
        raise InputError(f"{what} must be text, not {shown(text)}")
    if any("\ud800" <= letter <= "\udfff" for letter in text):
        raise InputError(f"{what} {shown(text)} is not valid Unicode")


def _require_name(name: str, what: str) -> None:
    _require_text(name, what)
    if not name.strip():
        raise InputError(f"{what} is empty")
    if len(name) > MAX_NAME_LENGTH:
        raise InputError(f"{what} {shown(name)} is longer than {MAX_NAME_LENGTH} characters")
    if any(letter < " " or "\x7f" <= letter <= "\x9f" for letter in name):
        raise InputError(f"{what} {shown(name)} holds a line break or another control character")


def _require_unique(names: Iterable[str], complaint: str) -> None:
    seen: set[str] = set()
    for name in names:
        if name in seen:
            raise InputError(f"two {complaint} {name}")
        seen.add(name)
