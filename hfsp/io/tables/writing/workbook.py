"""An instance as sheets. The columns follow from the declarations of the fields."""

from collections.abc import Iterable, Sequence
from typing import Any

from hfsp.io.grids.grid import MAX_ROWS
from hfsp.io.rates.request import KINDS
from hfsp.io.rates.writing import rate_rows
from hfsp.io.sheets import Cell, Rows
from hfsp.io.tables.assembly.changeovers import is_start_of_day
from hfsp.io.tables.assembly.stages import by_number
from hfsp.io.tables.cells import DASHES
from hfsp.io.tables.facts.setups import FORBIDDEN
from hfsp.io.tables.spelling import loose
from hfsp.io.tables.vocabulary import CALENDAR_FIELDS, SETTINGS, SHOP_FIELDS, cell_fields
from hfsp.io.tables.writing.calendars import Record, downtime_records, instant_cell, shift_records
from hfsp.shop.clock import clock_of
from hfsp.shop.errors import InputError
from hfsp.shop.fields import Field, Kind, columns_of, fields_of
from hfsp.shop.instance import Instance, Job, Machine, Processing, Stage

_FIELDS = (
    CALENDAR_FIELDS
    | {what: own for what, own in SHOP_FIELDS.items() if what not in ("from", "to")}
    | SETTINGS
    | {"begins": CALENDAR_FIELDS["from"]}
)
_IN_ONE_CSV = {
    "stages",
    "jobs",
    "machines",
    "processing",
    "name",
    "description",
    "details",
    "time_unit",
    "base_power",
}


class _Writer:
    """Fields that came after the first file format get a column only if the shop uses them."""

    def __init__(self, shop: Instance, dates: bool) -> None:
        self.shop, self.clock = shop, clock_of(shop) if dates else None
        self.used = {own.name for own, values in columns_of([shop]) if any(v != own.default for v in values)}
        self._fields = {
            kind: [own for own in cell_fields(kind).values() if own.since == 1 or own.name in self.used]
            for kind in (Instance, Stage, Machine, Job, Processing)
        }

    def cells(self, part: Any) -> dict[str, Cell]:
        return {own.name: self._cell(own, getattr(part, own.name)) for own in self._fields[type(part)]}

    def _cell(self, field: Field, value: Any) -> Any:
        if field.kind is Kind.INSTANT and value is not None:
            return instant_cell(value, self.clock)
        if field.kind is Kind.FLAG:
            return "yes" if value else "no"
        if field.kind is Kind.DATE and value and (value.tzinfo or value.fold):
            return (
                value if value.tzinfo else value.replace(tzinfo=self.clock and self.clock.zone)
            ).isoformat(" ")
        return ", ".join(value) if field.kind is Kind.OBJECTIVES else None if value == "" else value

    def operations(self, every_machine_first: bool) -> Iterable[tuple[Job, str, Record]]:
        """The first job also lists machines that it cannot use, where the reader would else miss them."""
        shop = self.shop
        used = set() if every_machine_first else set().union(*(job.processing for job in shop.jobs))
        none = dict.fromkeys(own.name for own in self._fields[Processing]) | {"time": "-"}
        for job in shop.jobs:
            extra = shop.stage_of.keys() - used if job is shop.jobs[0] else ()
            for name in (name for name in shop.stage_of if name in job.processing or name in extra):
                yield from ((job, name, work) for work in list(map(self.cells, job.modes(name))) or [none])

    def stage(self, stage: Stage) -> Record:
        names = [stage.name for stage in self.shop.stages]
        return self.cells(stage) | (
            {} if by_number(names) == names else {"stage_order": names.index(stage.name) + 1}
        )

    def job(self, job: Job) -> Record:
        """Details are marked, so that a quantity is not multiplied in a second time."""
        return self.cells(job) | {f"info: {header}": value for header, value in job.details.items()}

    def rows(self, records: Sequence[Record], fields: Iterable[str] = (), timed: bool = True) -> Rows:
        fields = list(fields or dict.fromkeys(what for record in records for what in record))
        headers: list[Cell] = [self.header(what) if timed or what == "time" else what for what in fields]
        return [headers, *([record.get(what) for what in fields] for record in records)]

    def header(self, what: str) -> str:
        dimension = _FIELDS[what].dimension if what in _FIELDS else None
        unit = {"time": self.shop.time_unit, "power": "kW", "energy": "kWh"}.get(dimension or "")
        return f"{what} ({unit})" if unit and self.shop.time_unit else what


def workbook_sheets(shop: Instance) -> dict[str, Rows]:
    """Sheets that hold all of a shop."""
    writer = _Writer(shop, dates=True)
    setups = [
        {
            "machine": m.name,
            "from": s.from_family,
            "to": s.to_family,
            "time": FORBIDDEN if s.time is None else s.time,
        }
        for m in shop.machines
        for s in m.setups
    ]
    shifts = shift_records(shop, writer.clock)
    pins = [
        {"job": p.job, "machine": p.machine, "begins": instant_cell(p.start, writer.clock)}
        | ({"mode": p.mode} if p.mode else {})
        for p in shop.pinned
    ]
    settings = writer.cells(shop) | (
        {"exact_names": "yes"} if _has_doubtful_families(shop) or _has_doubtful_crews(shop) else {}
    )
    sheets: dict[str, Rows] = {
        "Times": writer.rows(
            [{"job": j.name, "machine": m, **work} for j, m, work in writer.operations(False)]
        ),
        "Machines": writer.rows(
            [{"machine": m.name, "stage": s.name, **writer.cells(m)} for s in shop.stages for m in s.machines]
        ),
        "Stages": writer.rows([{"stage": stage.name, **writer.stage(stage)} for stage in shop.stages]),
        "Jobs": writer.rows([{"job": job.name, **writer.job(job)} for job in shop.jobs]),
        "Setups": writer.rows(setups, ("machine", "from", "to", "time"), timed=False),
        "Shifts": writer.rows(shifts, timed=not any("days" in record for record in shifts)),
        "Downtime": writer.rows(downtime_records(shop, writer.clock)),
        "Pinned": writer.rows(pins),
        "Crews": writer.rows([{"crew": crew.name, "size": crew.size} for crew in shop.crews]),
        **{kind.title(): rate_rows(shop, kind) for kind in KINDS if getattr(shop, kind)},
        "Shop": [["setting", "value"], *([writer.header(what), value] for what, value in settings.items())],
    }
    if sum(map(len, sheets.values())) > MAX_ROWS:
        raise InputError(f"the shop needs more rows than the limit of {MAX_ROWS:,}; write it as .json")
    return {name: rows for name, rows in sheets.items() if len(rows) > 1 or name == "Setups"}


def long_table(shop: Instance) -> Rows:
    """One row for each job and machine. It holds the fields that fit in a cell, but few of the settings."""
    writer = _Writer(shop, dates=False)
    held = _IN_ONE_CSV.union(*map(cell_fields, (Stage, Machine, Job, Processing)))
    parts = (own.name for kind in (Machine, Stage, Job, Instance) for own in fields_of(kind))
    if lost := [name for name in parts if name in writer.used and name not in held]:
        raise InputError(f"one CSV cannot hold the shop's {', '.join(lost)}; write .xlsx or .json")
    of_machine = {
        m.name: (s.name, {**writer.cells(m), **writer.stage(s)}) for s in shop.stages for m in s.machines
    }
    records = [
        {
            "job": job.name,
            "stage": of_machine[m][0],
            "machine": m,
            **work,
            **of_machine[m][1],
            **writer.job(job),
            "base_power": shop.base_power,
        }
        for job, m, work in writer.operations(every_machine_first=True)
    ]
    fields = dict.fromkeys(what for record in records for what in record)
    declared = {name for kind in (Instance, Stage, Machine, Job, Processing) for name in cell_fields(kind)}
    return writer.rows(records, [what for what in fields if what in writer.used or what not in declared])


def _has_doubtful_crews(shop: Instance) -> bool:
    return bool(shop.crews) and (
        not any(m.crew for m in shop.machines) or any(crew.name in DASHES for crew in shop.crews)
    )


def _has_doubtful_families(shop: Instance) -> bool:
    """Whether the reader would take some family for a slip, for a machine, or for the start of the day."""
    named = {
        name for m in shop.machines for setup in m.setups for name in (setup.from_family, setup.to_family)
    }
    own = {job.family or job.name for job in shop.jobs} | {
        m.initial_family for m in shop.machines if m.initial_family
    }
    places = {*shop.stage_of, *(stage.name for stage in shop.stages)}
    is_nearly_named = not set(map(loose, named)).isdisjoint(map(loose, own - named))
    return (
        is_nearly_named
        or (bool(named) and not any(job.family or job.name in named for job in shop.jobs))
        or any(map(is_start_of_day, named))
        or bool(named & places)
    )
