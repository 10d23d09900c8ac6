"""Tables as lists of dicts, and their text, Markdown and CSV. A column without any value is left out."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from statistics import fmean
from typing import Any

from hfsp.files import write_file
from hfsp.io.sheets import write_sheets

Row = dict[str, Any]
Table = list[Row]


def grouped(rows: Table, key: str) -> dict[Any, Table]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[key]].append(row)
    return dict(groups)


def values(rows: Iterable[Row], column: str) -> list[Any]:
    return [row[column] for row in rows if row[column] is not None]


def mean(rows: Iterable[Row], column: str) -> float | None:
    return fmean(known) if (known := values(rows, column)) else None


def as_text(table: Table) -> list[list[str]]:
    """The header, then the rows, rounded for reading."""
    columns = _columns(table)
    return [columns, *([cell_text(row[column], column) for column in columns] for row in table)]


def _columns(table: Table) -> list[str]:
    return [column for column in table[0] if values(table, column)]


def cell_text(value: Any, column: str) -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return str(value)
    if "hypervolume" in column or column in ("igd_plus", "epsilon", "difference"):
        return f"{value:.4f}"
    if column.endswith(("%", "seconds")):
        return f"{value:.2f}"
    return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value:.{5 if abs(value) >= 100 else 3}g}"


def write_tables(folder: Path, tables: Mapping[str, Table]) -> None:
    """A CSV file for each, and all but the single runs in tables.md."""
    sections = []
    for name, table in tables.items():
        path = folder / f"{name}.csv"
        if not table:
            path.unlink(missing_ok=True)  # it would be that of an earlier campaign
            continue
        columns = _columns(table)
        write_sheets(path, {name: [columns, *([row[column] for column in columns] for row in table)]})
        if name != "runs":
            sections.append(f"## {name.capitalize()}\n\n{_markdown(table)}")
    write_file(folder / "tables.md", "\n".join(sections))


def _markdown(table: Table) -> str:
    header, *rows = ([" ".join(cell.split()).replace("|", r"\|") for cell in row] for row in as_text(table))
    rule = ["---" if isinstance(table[0][column], str) else "---:" for column in _columns(table)]
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *rows))
