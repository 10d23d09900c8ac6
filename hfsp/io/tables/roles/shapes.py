"""Tables that lie on their side, and matrices without names along an edge."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import dropwhile, pairwise

from hfsp.io.grids.grid import Cell, Grid, Row
from hfsp.io.tables.cells import is_numeric, label_of
from hfsp.io.tables.roles.axes import corner_kinds, entry_columns, is_remark, label_column
from hfsp.io.tables.roles.names import (
    KINDS,
    NUMBERED,
    Names,
    are_activities,
    counts_up,
    is_place,
    kind_of,
    whole_numbers,
    without_unit,
)
from hfsp.io.tables.table import Column, Table
from hfsp.io.tables.vocabulary import NAME_HEADERS, SHOP_FIELDS, field_of, is_among
from hfsp.shop.errors import counted, shown
from hfsp.shop.options import layout_option

_PREFIXES = {"job": "J", "machine": "M", "stage": "S"}
_MOST_FIELDS = 40


def upright(table: Table) -> Table:
    """A table whose fields run down its first column, turned so that they are its headers."""
    rows = table.grid.rows
    if len(table.columns) > 1 or not 1 < len(rows) <= _MOST_FIELDS + 10_000:
        return table
    left = min(next(n for n, cell in enumerate(row.cells) if cell is not None) for row in rows[:_MOST_FIELDS])
    rows = list(dropwhile(lambda row: len(set(row.cells) - {None}) < 2 and row.at(left) is not None, rows))
    if len(rows) < 2 or max(len(row.cells) for row in rows) < left + 3:
        return table
    fields = [_field(row, left) for row in rows[:_MOST_FIELDS]]
    keys = set(fields[:2]) & {"job", "product", "machine", "stage"}
    is_list = 2 * len(set(fields) - {None}) > len(rows) and bool(keys or rows[0].at(left) is None)
    if not is_list and len(keys) < 2:
        return table
    return table.turned(rows, range(left, max(len(row.cells) for row in rows)))


def with_names(table: Table, known: Names) -> Table:
    """The table of times, with numbers for names along each edge that has none."""
    if len(table.columns.keys() - {"job", "machine", "stage"}) > 0 and table.columns.keys() & {
        *KINDS,
        "time",
    }:
        return table
    if len(table.columns) > 1 or (not table.rows and len(table.grid.rows) > 1):
        return table
    rows = [row for row in table.grid.rows if len(row.cells) > 1 or is_numeric(row.at(0))] or table.grid.rows
    if not table.columns and all(is_numeric(cell) for row in rows for cell in row.cells if cell is not None):
        return _bare(table, rows)
    if not table.columns and _is_data(table.header, table.rows, known):
        return _with_header(table, known)
    if (labels := label_column(table)) and _holds_times(table, labels, known):
        headers = [without_unit(column.label) for column in (labels, *entry_columns(table, labels))]
        _number_rows(table, "machine" if kind_of(headers, known) == "job" else "job")
    return table


def _field(row: Row, position: int) -> str | None:
    cell = row.at(position)
    return field_of(cell, SHOP_FIELDS)[0] if isinstance(cell, str) else None


def _bare(table: Table, rows: list[Row]) -> Table:
    """Numbers alone. Those of the first row or column may count the rest."""
    left = min(next(n for n, cell in enumerate(row.cells) if cell is not None) for row in rows)
    top, down = rows[0].cells[left:], [row.at(left) for row in rows]
    if len(rows) > 1 and (top[0] is None or (counts_up(top[1:]) and counts_up(down[1:]) and len(top) > 3)):
        return table
    is_counted = len(rows) > 1 and counts_up(top) and len(top) > (2 if whole_numbers(top[:1]) == [0] else 3)
    if is_counted and (table.grid.source or rows[0].number < 0):
        table.grid.notice("the first row counts the columns, and so is read as their names.", rows[0])
        rows, down = rows[1:], down[1:]
    width = max(len(row.cells) for row in rows) - left
    kind = _rows_of_bare(table, len(rows), width, may_be_named=counts_up(down) and len(down) > 2)
    is_named = counts_up(down) and len(down) > 2 and _first_column_names(table, kind, width)
    across = (
        "job"
        if kind != "job"
        else "stage"
        if len(table.layout.stages) == width - is_named < sum(table.layout.stages)
        else "machine"
    )
    names: list[Cell] = [f"{_PREFIXES[across]}{n + 1}" for n in range(width - is_named)]
    named = _under(table, rows, [*[None] * left, *([kind] if is_named else []), *names])
    if not is_named:
        _number_rows(named, kind)
    return named


def _rows_of_bare(table: Table, height: int, width: int, may_be_named: bool) -> str:
    layout = table.layout
    if layout.matrix_rows:
        return layout.matrix_rows[:-1]
    sizes = {len(layout.stages), sum(layout.stages)} if layout.stages else set()
    across, down = bool(sizes & {width, width - may_be_named}), height in sizes
    if across != down:
        return "job" if across else "machine" if height == sum(layout.stages) else "stage"
    more = {} if layout.stages or layout.flow_shop else {"flow_shop": True}
    raise table.grid.error(
        f"found {counted(height, 'row')} of {counted(width, 'number')}, without names. "
        f"If each row is a job, use {layout_option(matrix_rows='jobs', **more)}. "
        f"If each row is a machine, use {layout_option(matrix_rows='machines', **more)}"
        + (f". If some machines work side by side, give {layout_option(stages=...)}" if more else "")
    )


def _first_column_names(table: Table, kind: str, width: int) -> bool:
    counts = table.layout.stages
    if kind != "job" or width == 1:
        if width > 1:
            table.grid.notice(
                f"the first column counts the rows, and so is read as the names of the {kind}s."
            )
        return width > 1
    if counts:
        return width not in (sum(counts), len(counts))
    raise table.grid.error(
        "the first column counts the rows. If it names the jobs, use "
        f"{layout_option(stages=[1] * (width - 1))}. If it holds times, use "
        f"{layout_option(stages=[1] * width)}"
    )


def _is_data(first: Row, rows: Sequence[Row], known: Names) -> bool:
    """Whether the first row is a name and its times, and no header."""
    filled = [cell for cell in first.cells if cell is not None]
    if any(row.at(n) is not None for row in rows[:1] for n in range(first.cells.index(filled[0]))):
        return False  # the corner is blank
    name, numbers = label_of(filled[0]), filled[1:]
    if not numbers or not all(map(is_numeric, numbers)) or kind_of(list(map(label_of, numbers)), known):
        return False
    if kind_of([name], known):
        return True
    whole = whole_numbers(numbers)
    steps = {b - a for a, b in pairwise(whole)}
    is_series = counts_up(numbers) or (
        len(whole) > 2 and len(steps) == 1 and min(steps) > 0 and whole[0] >= 10
    )
    return not is_series and not is_among(name, NAME_HEADERS) and field_of(name, SHOP_FIELDS)[0] is None


def _with_header(table: Table, known: Names) -> Table:
    rows = [table.header, *table.rows]
    left = next(n for n, cell in enumerate(table.header.cells) if cell is not None)
    down = [without_unit(label_of(row.at(left))) for row in rows]
    kind = (
        (table.layout.matrix_rows or "")[:-1]
        or kind_of(down, known)
        or ("stage" if are_activities(down) else "")
    )
    width = max(len(row.cells) for row in rows) - left - 1
    kind = kind or _rows_of_bare(table, len(rows), width, may_be_named=False)
    counts = table.layout.stages
    across = "job" if kind != "job" else "stage" if len(counts) == width < sum(counts) else "machine"
    table.grid.notice(f"there is no header, so the {across}s are numbered.", table.header)
    return _under(table, rows, [*[None] * left, kind, *(f"{_PREFIXES[across]}{n + 1}" for n in range(width))])


def _under(table: Table, rows: list[Row], header: list[Cell]) -> Table:
    grid: Grid = replace(table.grid, rows=[Row(rows[0].number - 1, header), *rows])
    return Table(grid, SHOP_FIELDS, table.layout, header_at=0)


def _holds_times(table: Table, first: Column, known: Names) -> bool:
    """Whether the first column is one more of the matrix, and holds no names."""
    cells = [row.at(first.position) for row in table.rows]
    if (
        first.field
        or any(corner_kinds(first))
        or not first.label
        or is_among(first.label, NAME_HEADERS)
        or is_remark(first.label)
    ):
        return False
    if not cells or not all(cell is None or is_numeric(cell) for cell in cells[:-1] or cells):
        return False
    name, others = without_unit(first.label), [without_unit(c.label) for c in entry_columns(table, first)]
    if len(others) > 1 and counts_up(others):
        return False
    if kind := kind_of(others, known):
        return bool(NUMBERED[kind].fullmatch(name)) or name.lower() in map(str.lower, known[kind])
    numbers, counts = whole_numbers(cells), table.layout.stages
    if len(set(numbers)) < len(cells) or is_place(name) or len(others) + 1 in (sum(counts), len(counts)):
        return True
    if not others or (counts and numbers == sorted(numbers) and len(cells) > 1):
        return False
    raise table.error(
        f"{shown(first.label)} holds numbers. If they name the jobs, use "
        f"{layout_option(columns={'job': first.label})}. If they are times, and each column is a stage, "
        f"use {layout_option(stages=[1] * (len(others) + 1), matrix_rows='jobs')}",
        table.header,
        first,
    )


def _number_rows(table: Table, kind: str) -> None:
    table.drop_footer()
    table.add_names(kind, [f"{_PREFIXES[kind]}{n + 1}" for n in range(len(table.rows))])
