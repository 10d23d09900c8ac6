"""An instance as sheets."""

from collections.abc import Iterable, Mapping

from hfsp.io.grids.grid import MAX_ROWS
from hfsp.io.sheets import Cell, Rows
from hfsp.io.tables.assembly.stages import by_number
from hfsp.io.tables.facts.records import MACHINE_FIELDS
from hfsp.io.tables.vocabulary import SHOP_FIELDS
from hfsp.shop.errors import InputError
from hfsp.shop.instance import Instance, Job, Machine, Stage

Record = Mapping[str, Cell]


def workbook_sheets(shop: Instance) -> dict[str, Rows]:
    """Sheets that hold all of a shop."""
    settings: Rows = [
        ["setting", "value"],
        ["name", shop.name],
        ["description", shop.description or None],
        ["time_unit", shop.time_unit],
        [_header(shop, "base_power"), shop.base_power],
    ]
    setups = [
        {"machine": machine.name, "from": setup.from_family, "to": setup.to_family, "time": setup.time}
        for machine in shop.machines
        for setup in machine.setups
    ]
    times = [_operation(job, machine) for job, machine in _pairs(shop, every_machine_first=False)]
    if len(setups) + len(times) + len(shop.jobs) + len(shop.machines) + len(shop.stages) + 10 > MAX_ROWS:
        raise InputError(f"the shop needs more rows than the limit of {MAX_ROWS:,}; write it as .json")
    machines = [{"machine": m.name, "stage": s.name, **_machine(m)} for s in shop.stages for m in s.machines]
    return {
        "Times": _rows(shop, times),
        "Machines": _rows(shop, machines),
        "Stages": _rows(shop, [{"stage": stage.name, **_stage(shop, stage)} for stage in shop.stages]),
        "Jobs": _rows(
            shop, [{"job": job.name, "release": job.release, "family": job.family} for job in shop.jobs]
        ),
        "Setups": _rows(shop, setups, ("machine", "from", "to", "time")),
        "Shop": settings,
    }


def long_table(shop: Instance) -> Rows:
    """One row for each job and machine. It holds all but the setups, the name and the description."""
    stages = {m.name: stage.name for stage in shop.stages for m in stage.machines}
    of_stage = {stage.name: _stage(shop, stage) for stage in shop.stages}
    of_machine = {m.name: {**_machine(m), **of_stage[stages[m.name]]} for m in shop.machines}
    of_shop = {"base_power": shop.base_power}
    records = [
        {"job": job.name, "stage": stages[machine], **_operation(job, machine), **of_machine[machine]}
        | {"release": job.release, "family": job.family, **of_shop}
        for job, machine in _pairs(shop, every_machine_first=True)
    ]
    needed = {"job", "stage", "machine", "time"}
    needed |= {"switch_energy"} if any(m.switch_energy is not None for m in shop.machines) else set()
    return _rows(
        shop, records, [what for what in records[0] if what in needed or any(r[what] for r in records)]
    )


def _pairs(shop: Instance, every_machine_first: bool) -> Iterable[tuple[Job, str]]:
    """The first job also lists machines that it cannot use, where the reader would else miss them."""
    used = set() if every_machine_first else set().union(*(job.processing for job in shop.jobs))
    for job in shop.jobs:
        extra = shop.stage_of.keys() - used if job is shop.jobs[0] else ()
        yield from ((job, name) for name in shop.stage_of if name in job.processing or name in extra)


def _operation(job: Job, machine: str) -> Record:
    work = job.processing.get(machine)
    time, power = (work.time, work.power) if work else ("-", None)
    return {"job": job.name, "machine": machine, "time": time, "power": power}


def _machine(machine: Machine) -> Record:
    return {what: getattr(machine, what) for what in MACHINE_FIELDS}


def _stage(shop: Instance, stage: Stage) -> Record:
    names = [stage.name for stage in shop.stages]
    order = {} if by_number(names) == names else {"stage_order": names.index(stage.name) + 1}
    return {"transport_time": stage.transport_time, **order}


def _rows(shop: Instance, records: Iterable[Record], fields: Iterable[str] = ()) -> Rows:
    records = list(records)
    fields = list(fields or records[0])
    return [
        [_header(shop, what) for what in fields],
        *([record[what] for what in fields] for record in records),
    ]


def _header(shop: Instance, what: str) -> str:
    unit = {"time": shop.time_unit, "power": "kW", "energy": "kWh"}.get(SHOP_FIELDS[what].dimension or "")
    return f"{what} ({unit})" if unit and shop.time_unit else what
