"""Results as a notebook wants them: pandas frames, and HTML that stays short."""

from collections.abc import Sequence
from html import escape
from typing import TYPE_CHECKING

from hfsp.shop.schedule import EnergyTerms, Operation, Schedule

if TYPE_CHECKING:
    from pandas import DataFrame

    from hfsp.shop.result import Point

_ROWS_AT_EACH_END = 10


def plan_rows(operations: Schedule) -> list[Sequence[object]]:
    """The header, and a row for each operation."""
    if any(operation.mode for operation in operations):
        return [(*Operation._fields, "mode"), *((*operation, operation.mode) for operation in operations)]
    return [Operation._fields, *operations]


def plan_frame(operations: Schedule) -> "DataFrame":
    from pandas import DataFrame

    header, *rows = plan_rows(operations)
    return DataFrame(rows, columns=list(header))


def front_frame(points: Sequence["Point"]) -> "DataFrame":
    """The index is the position in `points`; the column `plan` counts from 1, as the command does."""
    from pandas import DataFrame

    rows = [(n, p.makespan, p.energy, *p.energy_terms, p.proven) for n, p in enumerate(points, 1)]
    frame = DataFrame(rows, columns=["plan", "makespan", "energy", *EnergyTerms._fields, "proven"])
    for name in ("carbon", "cost"):
        if any(getattr(point, name) is not None for point in points):
            frame.insert(3, name, [getattr(point, name) for point in points])
    if any(point.tardiness is not None for point in points):
        frame.insert(3, "tardiness", [point.tardiness for point in points])
        frame.insert(4, "late_jobs", [len(point.late) for point in points])
    return frame


def html_table(caption: str, cells: Sequence[Sequence[object]]) -> str:
    """A table whose first row is the header. A long one shows its two ends only."""
    header, *rows = cells
    lines = [_html_row("th", header)]
    if len(rows) > 2 * _ROWS_AT_EACH_END + 1:
        lines += [_html_row("td", row) for row in rows[:_ROWS_AT_EACH_END]]
        lines.append(f'<td colspan="{len(header)}">… {len(rows) - 2 * _ROWS_AT_EACH_END:,} more …</td>')
        rows = rows[-_ROWS_AT_EACH_END:]
    lines += [_html_row("td", row) for row in rows]
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    return f"<table><caption>{escape(caption)}</caption>{body}</table>"


def _html_row(tag: str, cells: Sequence[object]) -> str:
    return "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in cells)
