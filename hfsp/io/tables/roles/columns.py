"""Columns whose meaning shows only beside the others: products, steps of a route, and times per piece."""

import re
from collections.abc import Collection, Iterable
from datetime import date, time

from hfsp.io.grids.grid import Cell
from hfsp.io.tables.cells import is_numeric, label_of, readings
from hfsp.io.tables.concerns import concern_of
from hfsp.io.tables.pace import measure_of
from hfsp.io.tables.roles.axes import entry_columns
from hfsp.io.tables.roles.names import Names, counts_up, kind_of, without_unit
from hfsp.io.tables.table import Column, Table
from hfsp.io.tables.vocabulary import STEP_HEADERS, is_among, known_unit
from hfsp.shop.dates import read_time_of_day
from hfsp.shop.options import layout_option

_NUMBERED = re.compile(r"(.*?)(\d{1,4}|(?<![^\W\d])[A-Z])")


def settle_columns(table: Table) -> None:
    """What can be told from a table alone."""
    join_dates_and_times(table)
    columns = table.columns
    if _orders_the_operations(table):
        table.adopt(columns["job"], "step")
    is_machines = is_among(table.grid.sheet, "machines") and "time" not in table.columns
    if "product" in table.columns and "job" not in table.columns and not is_machines:
        table.adopt(table.columns["product"], "job")
        table.names_products = True
    if (
        (weight := table.columns.get("weight"))
        and measure_of(weight.unit) not in ("", "-")
        and not table.is_chosen(weight)
    ):
        table.disown(weight)  # in kg, say
    if rate := table.columns.get("pieces_per_hour"):
        table.adopt(rate, "time")
    _tell_count_from_name(table)
    _tell_step_from_stage(table)
    keys = table.columns.keys()
    if "time" not in keys and (
        keys >= {"from", "to"}
        or (keys & {"machine", "stage"} and ("job" in keys or _begins_with_text(table)))
    ):
        timed = [c for c in table.others if known_unit(c.label, "time") or (c.pace and _is_plain_time(c))]
        timed = [column for column in timed if column.pace and column.pace.kind != "whole"] or timed
        if len(timed) == 1:
            table.adopt(timed[0]._replace(unit=timed[0].unit or known_unit(timed[0].label, "time")), "time")


def is_time_of_day(cell: Cell) -> bool:
    return isinstance(cell, time) or (
        isinstance(cell, str) and ":" in cell and read_time_of_day(cell) is not None
    )


def join_dates_and_times(table: Table) -> None:
    """The columns "Due date" and "Due time" are one."""
    for days, clocks in table.rivals:
        if "date" not in days.label.lower() or not all(map(is_time_of_day, table.cells(clocks))):
            continue
        for row in table.rows:
            if (day := row.at(days.position)) is not None and (clock := row.at(clocks.position)) is not None:
                row.cells[days.position] = (
                    f"{day:%Y-%m-%d} {clock}" if isinstance(day, date) else f"{day} {clock}"
                )
        table.drop(clocks)


def settle_operations(table: Table, known: Names) -> None:
    """In the table of times: whether "operation 2" is a stage, and whether "machine 1" is one machine."""
    _fill_down(table)
    stage = table.columns.get("stage")
    if stage is None:
        return
    visits = list(dict.fromkeys(_visits(table, stage)))
    by_stage: dict[str, set[str]] = {}
    for _, name, machine in visits:
        by_stage.setdefault(name, set()).add(machine)
    shared = sum(map(len, by_stage.values())) > len({machine for _, _, machine in visits})
    is_step = is_among(stage.label, STEP_HEADERS) and not table.is_chosen(stage)
    has_numbers = all(re.search(r"\d", name) for name in by_stage)
    if shared and _are_numbered_anew(by_stage.values()):
        repeated = len({(job, machine) for job, _, machine in visits}) < len(visits)
        choice = layout_option(columns={"stage": stage.label})
        if (
            table.is_chosen(stage)
            or not has_numbers
            or not (is_step or not repeated)
            or "job" not in table.columns
        ):
            table.numbered_anew = True
            table.grid.notice("each stage numbers its machines anew, so their names begin with the stage's.")
        elif repeated:
            raise table.grid.error(
                "a job has the same machine in two of its operations. If each stage numbers its machines "
                f"anew, use {choice}. If the job comes to one machine again, that is no flow shop"
            )
        elif "step" not in table.columns:
            table.adopt(stage, "step")
            table.grid.notice(
                f"{table.noun} {stage} is read as the order of each job's operations. If it names stages "
                f"that each number their machines anew, use {choice}."
            )
    elif "step" not in table.columns and visits:
        is_foreign = bool(known["stage"]) and not by_stage.keys() & set(known["stage"])
        is_number = all(map(str.isdecimal, by_stage)) and not table.is_chosen(stage)
        if (shared and (is_step or is_number)) or (is_step and is_foreign):
            table.adopt(stage, "step")


def machine_columns(table: Table, known: Names) -> list[Column]:
    """Those of a table with a row for each operation and a column for each machine; else none."""
    keys = table.columns
    operation = keys.get("stage") or keys.get("step")
    if operation is None or "job" not in keys or keys.keys() & {"machine", "time"}:
        return []
    entries = entry_columns(table, keys["job"])
    if kind_of([without_unit(column.label) for column in entries], known) == "machine":
        return entries
    # Each row leaves out the machines of the other stages.
    is_sparse = all(not all(_has_time(row.at(column.position)) for column in entries) for row in table.rows)
    numeric = all(is_numeric(cell) for column in entries for cell in table.cells(column)[:5])
    return entries if len(entries) > 1 and is_sparse and numeric else []


def _orders_the_operations(table: Table) -> bool:
    """Beside a product and its machines, "Order" with 1, 2 and 3 for each product names no orders."""
    orders, products = table.columns.get("job"), table.columns.get("product")
    places = table.columns.get("stage") or table.columns.get("machine")
    if not (orders and products and places) or not is_among(orders.label, "order") or table.is_chosen(orders):
        return False
    by_product: dict[Cell, dict[Cell, None]] = {}
    for row in table.rows:
        by_product.setdefault(row.at(products.position), {})[row.at(orders.position)] = None
    return (
        len(table.cells(orders)) > 1
        and all(counts_up(list(own)) for own in by_product.values())
        and (len(by_product) > 1 or len(table.cells(places)) == len(table.rows))
    )


def _begins_with_text(table: Table) -> bool:
    """Such a column may name the jobs under a header that is not known."""
    first = table.first_column
    return first.field is None and bool(first.label) and not any(map(is_numeric, table.cells(first)))


def _is_plain_time(column: Column) -> bool:
    assert column.pace is not None
    if column.pace.kind == "rate":
        return not column.pace.measure or concern_of(column.label) is None or "speed" in column.label.lower()
    return not re.search(r"set.?up|change|clean|load|wait|cool|transport|queue", column.label.lower())


def _tell_count_from_name(table: Table) -> None:
    """In a list of stages, a column "Machines" of numbers says how many each has."""
    machine, stage = table.columns.get("machine"), table.columns.get("stage")
    if machine and stage and is_among(machine.label, "machines") and "job" not in table.columns:
        one_row_each = len(list(table.names(stage))) == len(table.rows)
        if one_row_each and all(is_numeric(row.at(machine.position)) for row in table.rows):
            table.adopt(machine, "machine_count")


def _tell_step_from_stage(table: Table) -> None:
    """Beside a column of work centres, "Operation" with 10, 20 and 30 gives the order."""
    stage = table.columns.get("stage")
    if stage is None or "step" in table.columns or "job" not in table.columns:
        return
    rivals = [stage, *(column for column in table.others if table.meaning(column) == "stage")]
    steps = [
        column
        for column in rivals
        if is_among(column.label, STEP_HEADERS) and not table.is_chosen(column)
        if all(re.fullmatch(r"\D{0,10}[\d.]+", name) for name in table.names(column))
    ]
    if len(rivals) > 1 and len(steps) == 1:
        rivals.remove(steps[0])
        if len(rivals) == 1 or steps[0] != stage:
            table.adopt(steps[0], "step")
            table.adopt(rivals[0], "stage")


def _fill_down(table: Table) -> None:
    """A job's name may stand in its first row alone."""
    jobs = table.columns.get("job")
    if jobs is None or not table.rows or not table.columns.keys() & {"machine", "stage", "step"}:
        return
    cells = [row.at(jobs.position) for row in table.rows]
    names = [cell for cell in cells if cell is not None]
    if cells[0] is None or len(names) == len(cells) or len(set(names)) < len(names):
        return
    table.grid.notice("a row without a job belongs to the job above.", table.rows[cells.index(None)])
    for above, row in zip(table.rows, table.rows[1:], strict=False):
        if row.at(jobs.position) is None:
            row.cells.extend([None] * (jobs.position + 1 - len(row.cells)))
            row.cells[jobs.position] = above.at(jobs.position)


def _visits(table: Table, stage: Column) -> Iterable[tuple[object, str, str]]:
    """Job, stage and machine of each operation; nothing if no machine is in two stages."""
    jobs, machines = table.columns.get("job"), table.columns.get("machine")
    if machines is None:
        entries = entry_columns(table, jobs) if "time" not in table.columns else []
        return (
            (row.at(jobs.position), label_of(row.at(stage.position)), without_unit(column.label))
            for row in table.rows
            for column in entries
            if jobs and _has_time(row.at(column.position))
        )
    pairs = {(row.at(stage.position), row.at(machines.position)) for row in table.rows}
    names = {pair: (label_of(pair[0]), label_of(pair[1])) for pair in pairs if None not in pair}
    if len({machine for _, machine in names}) == len(names):
        return ((None, *pair) for pair in names.values())
    return (
        (row.at(jobs.position) if jobs else None, *names[pair])
        for row in table.rows
        if (pair := (row.at(stage.position), row.at(machines.position))) in names
    )


def _has_time(cell: object) -> bool:
    return bool(cell) and (not isinstance(cell, str) or any(readings(cell).values()) or ":" in cell)


def _are_numbered_anew(groups: Collection[set[str]]) -> bool:
    """Whether every stage has machines 1, 2 and so on, or A, B and so on."""
    prefixes = set()
    for machines in groups:
        parts = [_NUMBERED.fullmatch(machine) for machine in machines]
        if not all(parts):
            return False
        prefixes |= {part[1] for part in parts if part}
        numbers = sorted(int(part[2]) if part[2].isdecimal() else ord(part[2]) - 64 for part in parts if part)
        if not counts_up(numbers):
            return False
    return len(prefixes) == 1 and bool(
        re.fullmatch(r"(m|mc|machine|line|no|#|机器|设备)?\W*", min(prefixes).lower())
    )
