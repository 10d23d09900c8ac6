"""Which way round a matrix is, and which of its rows and columns are no part of it."""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from hfsp.io.grids.grid import Cell
from hfsp.io.tables.cells import is_numeric, label_of, readings
from hfsp.io.tables.concerns import FURTHER_TIMES, concern_of, is_only_a_concern
from hfsp.io.tables.roles.names import (
    KINDS,
    NUMBERED,
    Names,
    are_activities,
    are_places,
    is_place,
    kind_of,
    without_unit,
)
from hfsp.io.tables.table import Column, Table
from hfsp.io.tables.vocabulary import REMARKS, SHOP_FIELDS, TOTALS, field_of, is_among, split_brackets
from hfsp.shop.options import layout_option

_TOTAL = re.compile(r"\b(?:total|sum|average|avg|mean|gesamt|summe)\b|合计|总", re.IGNORECASE)


class Axes(NamedTuple):
    """What the rows and the columns of a matrix are: "job", "machine" or "stage"."""

    rows: str
    columns: str


def label_column(table: Table, kinds: Collection[str] = KINDS) -> Column | None:
    """The column that names the rows."""
    named = next((table.columns[kind] for kind in kinds if kind in table.columns), None)
    first = min([*table.others, *table.columns.values()], key=lambda column: column.position, default=None)
    return named or (first if first and first.field in (None, "time", "power", "setup_time") else None)


def entry_columns(table: Table, labels: Column | None) -> list[Column]:
    """The columns that may hold the matrix itself."""
    return [
        column
        for column in table.others
        if labels and column.position > labels.position and column.label
        if not is_among(column.label, TOTALS) and not is_remark(column.label)
    ]


def is_remark(label: str) -> bool:
    return is_among(split_brackets(label)[0], REMARKS) or label.lower().startswith("info:")


def axes_of(table: Table, known: Names) -> Axes | None:
    """Which way round a matrix is, if its names or the user tell. `known` are the names in other sheets."""
    labels = label_column(table)
    entries = entry_columns(table, labels)
    if labels is None or not entries or ("job" in table.columns and labels.field != "job"):
        return None
    down = _names(table.names(labels))
    across = _names(column.label for column in entries)
    corner = [_kind_named(part) for part in re.split(r"[\\/]", labels.label)[:2]]
    rows = labels.field if labels.field in KINDS else corner[0]
    columns = next(filter(None, corner[1:]), None) or kind_of(across, known)
    if table.layout.matrix_rows:
        rows = table.layout.matrix_rows[:-1]
    elif rows and len(corner) == 1 and _names_the_header(rows, down, across, known):
        rows, columns = kind_of(down, known) if rows == "job" else "job", rows
    elif rows is None:
        rows = kind_of(down, known)
        if rows is None and columns is None and are_activities(down) != are_activities(across):
            columns = "job" if are_activities(down) else _place_kind(table, across)
        if rows is None if columns is None else (rows == "job") == (columns == "job") and rows is not None:
            return None
    if columns != "job" if rows is None else rows == "job" and (columns != "job" or table.layout.matrix_rows):
        return Axes("job", columns if columns and columns != "job" else _place_kind(table, across))
    return Axes(rows if rows and rows != "job" else _place_kind(table, down), "job")


def is_plainly_matrix(table: Table, known: Names) -> bool:
    """Whether a sheet holds jobs along one edge and machines or stages along the other, beyond doubt."""
    axes = axes_of(table, known)
    across = _names(column.label for column in entry_columns(table, label_column(table)))
    square = set(across) == set(table.names(label_column(table))) and not all(map(str.isdecimal, across))
    return axes is not None and kind_of(across, known) == axes.columns and not square


def strangers(lines: dict[str, list[Cell]], kind: str, table: Table, known: Names) -> dict[str, str]:
    """The labels along an edge that name no job, machine or stage, or may not; with the doubt, if any.

    `lines` holds the cells of each label.
    """
    listed = {name.lower() for name in known[kind]}
    names = {label: name for label in lines if (name := without_unit(label)).lower() not in listed}
    names = {label: name for label, name in names.items() if not NUMBERED[kind].fullmatch(name)}
    if kind == "job":
        return {label: "" for label in names if is_only_a_concern(label)}
    found = {label: "" for label, name in names.items() if _TOTAL.search(name)}
    rest = [label for label in lines if label not in found]
    counts = table.layout.stages
    if len(rest) in (len(counts), sum(counts)) and counts:
        return found
    regular = len(rest) - sum(not is_place(names[label]) for label in rest if label in names)
    doubt = f"If it is a {kind}, count it in {layout_option(stages=...)}"
    for label in (label for label in rest if label in names):
        concern = concern_of(label)
        if is_only_a_concern(label):
            found[label] = ""
        elif is_place(names[label]):
            continue
        elif concern not in (None, FURTHER_TIMES) or (regular > 1 and 2 * regular > len(rest)):
            found[label] = f"is named unlike the {kind}s beside it. {doubt}"
        elif label in (rest[0], rest[-1]) and _is_sum(
            lines[label], [lines[own] for own in rest if own != label]
        ):
            found[label] = f"is the sum of the {kind}s beside it. {doubt}"
    return found


def _names(labels: Iterable[str]) -> list[str]:
    """Those that may be of jobs, machines or stages."""
    names = list(map(without_unit, labels))
    if len(names) > 200:  # a few others do not tip the balance
        return names
    return [name for name in names if not is_only_a_concern(name) and not _TOTAL.search(name)] or names


def _kind_named(text: str) -> str | None:
    field = field_of(text.strip(), SHOP_FIELDS)[0]
    return "job" if field == "product" else field if field in KINDS else None


def _names_the_header(corner: str, down: list[str], across: list[str], known: Names) -> bool:
    """Whether the corner cell says what stands beside it, and not what stands below."""
    below, beside = kind_of(down, known), kind_of(across, known)
    if corner != "job":
        return below not in ("machine", "stage") and beside in ("machine", "stage")
    if below == "job" or beside in ("machine", "stage") or are_places(across):
        return False
    return beside == "job" or below is not None or are_activities(down)


def _place_kind(table: Table, names: list[str]) -> str:
    counts = table.layout.stages
    by_stage = len(counts) == len(names) if counts else table.layout.flow_shop or are_activities(names)
    return "stage" if by_stage else "machine"


def _is_sum(total: list[Cell], parts: Sequence[list[Cell]]) -> bool:
    def value(cell: Cell) -> float:
        return min(readings(label_of(cell)).values(), default=0) if is_numeric(cell) else 0

    if len(parts) < 2 or len(total) < 2 or not any(map(value, total)):
        return False
    return all(
        abs(value(own) - sum(map(value, others))) < 1e-6 for own, *others in zip(total, *parts, strict=True)
    )
