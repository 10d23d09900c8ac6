"""Which way round a matrix is, and which of its rows and columns are no part of it."""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from hfsp.io.grids.grid import Cell
from hfsp.io.tables.cells import is_numeric, label_of, readings
from hfsp.io.tables.concerns import FURTHER_TIMES, PRICES, PRIORITIES, concern_of, is_only_a_concern
from hfsp.io.tables.roles.names import (
    KINDS,
    NO_NAMES,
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
_DESCRIPTION = re.compile(
    r"(\w+ )?(cost|value|profit|margin|revenue|score|length|width|height|thickness|diameter|size"
    r"|mass|weight|area|week|month|year|id|code|class|category|type|colou?r)s?",
    re.IGNORECASE,
)
_OTHER_UNIT = re.compile(r"[mck]?m[23²³]?|k?g|t|%|[$€£¥]|eur|usd|gbp|°c")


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
        if labels and column.label
        if column.position > labels.position or kind_of([column.label], NO_NAMES) in ("machine", "stage")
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
    corner = corner_kinds(labels)
    if table.layout.matrix_rows:
        corner = [table.layout.matrix_rows[:-1], *corner[1:]]
        are_jobs: bool | None = corner[0] == "job"
    else:
        are_jobs = _rows_are_jobs(table, corner, down, across, known)
    if are_jobs is None:
        return None
    places = across if are_jobs else down
    named = (kind for kind in (*corner, kind_of(places, known)) if kind in ("machine", "stage"))
    kind = next(named, None) or _place_kind(table, places)
    return Axes("job", kind) if are_jobs else Axes(kind, "job")


def corner_kinds(labels: Column) -> list[str | None]:
    """What the corner cell names: the rows, or as "Job \\ Machine" the rows and the columns."""
    if labels.field in KINDS:
        return [labels.field]
    return [_kind_named(part) for part in re.split(r"[\\/]", labels.label)[:2]]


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
        last = {label for label in list(lines)[-2:] if label in names and _is_total_of_jobs(label, lines)}
        return {label: "" for label in names if label in last or is_only_a_concern(label)}
    found = {label: "" for label, name in names.items() if _TOTAL.search(name)}
    rest = [label for label in lines if label not in found]
    some_are_listed = len(names) < len(lines)
    are_all_listed = bool(listed) and listed <= {without_unit(label).lower() for label in lines}
    is_counted = len(rest) in (len(table.layout.stages), sum(table.layout.stages))
    regular = len(rest) - sum(not is_place(names[label]) for label in rest if label in names)
    doubt = f"If it is a {kind}, count it in {layout_option(stages=...)}"
    for label in (label for label in rest if label in names):
        concern, is_odd = concern_of(label), not is_place(names[label])
        is_surplus = are_all_listed and is_odd and not is_counted and not re.search(r"\d", label)
        if is_surplus or (
            is_only_a_concern(label)
            and (some_are_listed or not is_counted or concern in (PRIORITIES, PRICES))
        ):
            found[label] = ""
        elif is_counted:
            continue
        elif concern not in (None, FURTHER_TIMES) or _describes_a_job(label):
            found[label] = f"may be no {kind}. {doubt}"
        elif is_odd and (some_are_listed or (regular > 1 and 2 * regular > len(rest))):
            found[label] = f"is named unlike the {kind}s beside it. {doubt}"
        elif (
            is_odd
            and label in (rest[0], rest[-1])
            and _is_sum(lines[label], [lines[own] for own in rest if own != label])
        ):
            found[label] = f"is the sum of the {kind}s beside it. {doubt}"
    return found


def _is_total_of_jobs(label: str, lines: dict[str, list[Cell]]) -> bool:
    """A job may be called Total, so its numbers must add up too, unless there are more words."""
    if not _TOTAL.search(label):
        return False
    return bool(re.search(r"time|load|work|hours|per", label.lower())) or _is_sum(
        lines[label], [cells for own, cells in lines.items() if not _TOTAL.search(own)]
    )


def _describes_a_job(label: str) -> bool:
    stem, unit = split_brackets(label)
    return bool(_DESCRIPTION.fullmatch(stem.strip()) or _OTHER_UNIT.fullmatch(unit or ""))


def _names(labels: Iterable[str]) -> list[str]:
    """Those that may be of jobs, machines or stages."""
    names = list(map(without_unit, labels))
    if len(names) > 200:  # a few others do not tip the balance
        return names
    return [
        n for n in names if not (is_only_a_concern(n) or _TOTAL.search(n) or _describes_a_job(n))
    ] or names


def _kind_named(text: str) -> str | None:
    field = field_of(text.strip(), SHOP_FIELDS)[0]
    return "job" if field == "product" else field if field in KINDS else None


def _rows_are_jobs(
    table: Table, corner: list[str | None], down: list[str], across: list[str], known: Names
) -> bool | None:
    """None if nothing tells. A corner cell of one word may name what is below it, or what is beside it."""
    below, beside = kind_of(down, known), kind_of(across, known)
    if len(corner) > 1 and any(corner):
        return corner[0] == "job" if corner[0] else corner[1] != "job"
    if corner[0] in ("machine", "stage"):
        return below not in ("machine", "stage") and beside in ("machine", "stage")
    if corner[0] and (below == "job" or beside in ("machine", "stage") or are_places(across)):
        return True
    if below and beside and (below == "job") == (beside == "job"):
        return None
    if below or beside:
        return below == "job" if below else beside != "job"
    if are_activities(down) != are_activities(across):
        return are_activities(across)
    sizes = {len(table.layout.stages), sum(table.layout.stages)}
    may_be_turned = not corner[0] or are_places(down) or all(map(_is_timed, table.names(label_column(table))))
    if may_be_turned and (len(down) in sizes) != (len(across) in sizes):
        return len(across) in sizes
    return None if may_be_turned else True


def _is_timed(label: str) -> bool:
    return without_unit(label) != label or "time" in label.lower().split()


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
