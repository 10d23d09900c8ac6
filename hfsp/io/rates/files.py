"""A file of rates as a grid: a table, or the list of records in a JSON document."""

from typing import Any

from hfsp.files import PathLike
from hfsp.io.content import read_content
from hfsp.io.grids.grid import Cell, Grid, Row, listed, require_table_size, tidy
from hfsp.io.json_text import parse_json
from hfsp.io.rates.sheets import kind_of_sheet
from hfsp.io.tables.layout import Layout
from hfsp.shop.errors import InputError


def grid_of_file(path: PathLike, kind: str, layout: Layout) -> Grid:
    form, text, grids = read_content(path, layout.encoding)
    if form == "json":
        return _grid_of_json(parse_json(text), str(path))
    grids = [grid for grid in grids if grid.rows]
    fitting = grids if len(grids) < 2 else [grid for grid in grids if kind_of_sheet(grid) == kind]
    if not grids:
        raise InputError("every cell is empty")
    if len(fitting) != 1:
        names = listed([grid.sheet for grid in grids])
        raise InputError(f"there are several sheets: {names}. Name the one to read {kind.title()!r}")
    return fitting[0]


def _grid_of_json(document: Any, source: str) -> Grid:
    """Texts beside the records, such as a unit, become titles. Rows are numbered as the records are."""
    records = [_flat(record) for record in max(_lists(document), key=len, default=[])]
    if not records:
        raise InputError("this JSON holds no list of records, each with a time and a number")
    keys = list(dict.fromkeys(key for record in records for key in record))
    require_table_size(len(records), len(records) * len(keys), len(keys))
    beside = _flat(document).values() if isinstance(document, dict) else ()
    titles = [Row(0, [text]) for text in beside if isinstance(text, str)][:20]
    rows = [Row(n, [record.get(key) for key in keys]) for n, record in enumerate(records, 1)]
    return Grid(source, "", [*titles, Row(0, [*keys]), *rows], ",")


def _lists(value: Any) -> list[list[dict[str, Any]]]:
    if isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
        return [value, *(own for item in value[:1] for own in _lists(item))]
    return [own for item in value.values() for own in _lists(item)] if isinstance(value, dict) else []


def _flat(record: dict[str, Any], prefix: str = "") -> dict[str, Cell]:
    cells: dict[str, Cell] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            cells |= _flat(value, f"{prefix}{key} ")
        elif not isinstance(value, list):
            cells[prefix + key] = tidy(str(value)) if isinstance(value, str | bool) else value
    return cells
