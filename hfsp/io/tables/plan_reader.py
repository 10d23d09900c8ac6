"""A plan from a table: one row for each operation."""

from collections.abc import Iterable, Mapping, Sequence

from hfsp.io.grids.grid import Grid, Row, listed
from hfsp.io.job_columns import is_job_column, plan_fields
from hfsp.io.plan_numbers import PlanRow, end_of, operations_of, stage_readings
from hfsp.io.tables.cells import appearance
from hfsp.io.tables.clocks import report_clock_conflicts
from hfsp.io.tables.layout import Layout
from hfsp.io.tables.table import Table
from hfsp.shop.errors import InputError, counted, shown
from hfsp.shop.instance import Instance
from hfsp.shop.schedule import Operation

PLAN_SHEET = "plan"
_NEEDED = ("job", "machine", "start")


def plan_from_grids(grids: list[Grid], shop: Instance, layout: Layout) -> tuple[Operation, ...]:
    """The operations as they stand, unchecked."""
    table = _plan_table(grids, shop, layout)
    table.others = [column for column in table.others if not is_job_column(column.label, shop)]
    table.drop_footer()
    table.require_clear()
    job_names, machine_names = (
        _respelled(table, "job", shop.job_named),
        _respelled(table, "machine", shop.stage_of),
    )
    modes = {work.mode for job in shop.jobs for _, work in job.works() if work.mode}
    mode_names = _respelled(table, "mode", modes) if "mode" in table.columns else {}
    timed = {what: column for what, column in table.columns.items() if what in ("start", "end", "time")}
    factors = {what: table.factor(column, "time", shop.time_unit) for what, column in timed.items()}
    rows, mismeasured = [], []
    for row in table.rows:
        times = {what: table.number(row, column, factors[what]) for what, column in timed.items()}
        job, machine = (table.name(row, table.columns[what]) for what in ("job", "machine"))
        start, end, length = times["start"], times.get("end"), times.get("time")
        if job is None or machine is None or start is None:
            missing = _NEEDED[(job, machine, start).index(None)]
            raise table.error(f"the {missing} is missing", row, table.columns[missing])
        job, machine = job_names.get(job, job), machine_names.get(machine, machine)
        if end is None:
            end = end_of(start, length) if length else None
        elif length is not None and end_of(start, length) != end:
            mismeasured.append(row)
        stage, mode = (table.name(row, table.columns.get(what)) for what in ("stage", "mode"))
        rows.append(PlanRow(job, machine, start, end, stage, mode and mode_names.get(mode, mode)))
    operations = operations_of(rows, shop, table.grid.notice)
    if mismeasured:
        count = counted(len(mismeasured), "such row")
        table.grid.notice(
            f"the duration is not end less start ({count}). Start and end count.", mismeasured[0]
        )
    _report_wrong_stages(table, rows, operations, shop)
    report_clock_conflicts(table, operations, shop)
    table.report_unused(table.others)
    return operations


def _plan_table(grids: list[Grid], shop: Instance, layout: Layout) -> Table:
    fields = plan_fields(shop)
    tables = [Table(grid, fields, layout) for grid in grids if grid.rows]
    if not tables:
        raise InputError("there is no table: every cell is empty")
    plans = [table for table in tables if table.columns.keys() >= set(_NEEDED)]
    if len(plans) > 1:
        sheets = listed([table.grid.sheet for table in plans])
        raise InputError(f"the sheets {sheets} may each hold the plan; name the right one 'Plan'")
    if not plans:
        best = max(tables, key=lambda table: len(table.columns))
        missing = ", ".join(what for what in _NEEDED if what not in best.columns)
        raise best.grid.error(
            f"found the columns {best.found()}, but no {missing}. A plan has the columns job, machine, "
            "start and, if you like, end; times are numbers that count from 0"
        )
    if len(tables) > 1:
        plans[0].grid.notice("this is taken as the plan; the other sheets are not used.")
    return plans[0]


def _respelled(table: Table, kind: str, known: Iterable[str]) -> Mapping[str, str]:
    """The shop's names for those that lost their leading zeros or changed their case or spaces."""

    def loose(name: str) -> str:
        name = appearance(name).strip()
        return name.lstrip("0") if name.isdecimal() else name.lower()

    by_loose: dict[str, list[str]] = {}
    for name in known:
        by_loose.setdefault(loose(name), []).append(name)
    matches = {name: by_loose.get(loose(name), []) for name in table.names(table.columns[kind])}
    changed = {name: found[0] for name, found in matches.items() if len(found) == 1 and found != [name]}
    if changed:
        table.grid.notice(
            f"{kind} {listed(list(changed), 3)} taken to mean {listed(list(changed.values()), 3)}."
        )
    return changed


def _report_wrong_stages(
    table: Table, rows: list[PlanRow], operations: Sequence[Operation], shop: Instance
) -> None:
    actual = [shop.stage_of.get(operation.machine) for operation in operations]

    def misplaced_in(places: list[int | None]) -> list[Row]:
        return [
            source
            for source, row, place, stage in zip(table.rows, rows, places, actual, strict=True)
            if row.stage is not None and stage not in (None, place)
        ]

    readings = stage_readings([row.stage for row in rows], [operation.job for operation in operations], shop)
    misplaced = min(map(misplaced_in, readings), key=len)
    if misplaced:
        table.grid.notice(
            f"the machine is not in stage {shown(table.name(misplaced[0], table.columns['stage']))} "
            f"({counted(len(misplaced), 'such row')}). The machine counts, not the stage.",
            misplaced[0],
        )
