"""Where a shop's tables come from: one file, several, a folder, or frames."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from hfsp.files import PathLike
from hfsp.io.content import read_content
from hfsp.io.grids.frame_grid import frame_grids
from hfsp.io.grids.grid import Grid, Row, listed, require_table_size
from hfsp.io.tables.layout import Layout
from hfsp.shop.errors import InputError, located, notice, shown

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = (
    "PathLike | DataFrame | Sequence[PathLike | DataFrame] | Mapping[str, PathLike | DataFrame]"
)

_TABLE_SUFFIXES = ".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods"


@dataclass(frozen=True, eq=False)
class FileGrid(Grid):
    """A table in one of several files. A CSV file's name serves as the name of its sheet."""

    file: str = ""
    own_sheet: str = ""

    def place(self, row: Row | None = None, column: str = "") -> str:
        return ", ".join(filter(None, (self.file, Grid("", self.own_sheet, []).place(row, column))))


def grids_of(source: object, layout: Layout) -> list[Grid]:
    """The grids of a frame, or of several frames and files."""
    if isinstance(source, Mapping):
        parts = [(str(name), part) for name, part in source.items()]
    elif isinstance(source, list | tuple):
        parts = [("" if is_path(part) else f"frame {n}", part) for n, part in enumerate(source)]
    else:
        return frame_grids(source)
    require_table_size(sheets=len(parts))
    grids: list[Grid] = []
    rows = cells = 0
    for name, part in parts:
        found = _file_grids(Path(part), name, layout) if is_path(part) else frame_grids({name: part})
        rows += sum(len(grid.rows) for grid in found)
        cells += sum(len(row.cells) for grid in found for row in grid.rows)
        grids += found
        require_table_size(rows, cells, sheets=len(grids))
    return grids


def tables_in(folder: Path) -> list[Path]:
    try:
        files = sorted(file for file in folder.iterdir() if not file.name.startswith((".", "~$")))
    except OSError as error:
        raise InputError(f"cannot read the folder: {error.strerror}") from None
    tables = [file for file in files if file.suffix.lower() in _TABLE_SUFFIXES]
    if not tables:
        raise InputError(f"this folder holds no table; their names end in {', '.join(_TABLE_SUFFIXES)}")
    if others := [file.name for file in files if file not in tables]:
        notice(f"{folder}: not used, since only tables are read from a folder: {listed(others)}.")
    return tables


def _file_grids(path: Path, name: str, layout: Layout) -> list[Grid]:
    with located(path):
        kind, _, grids = read_content(path, layout.encoding, layout=layout)
        if kind != "table":
            raise InputError("this is no table, and only tables can be read together as one shop")
        if name and len(grids) > 1:
            raise InputError(f"a workbook of several sheets cannot serve as the one sheet {shown(name)}")
    alone = name_from(path) if len(grids) == 1 and re.fullmatch(r"(Sheet ?\d)?", grids[0].sheet) else ""
    return [
        FileGrid(
            "", name or alone or grid.sheet, grid.rows, grid.delimiter, file=str(path), own_sheet=grid.sheet
        )
        for grid in grids
    ]


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def split_part(source: PathLike) -> tuple[Path, int | None]:
    """The file that `FILE#3` names, and the 3."""
    numbered = re.fullmatch(r"(.+)#(\d{1,9})", os.fspath(source))
    if numbered and not os.path.exists(source):  # noqa: PTH110
        return Path(numbered[1]), int(numbered[2])
    return Path(source), None


def files_of(sources: Sequence[PathLike], layout: Layout) -> list[Path]:
    """The files that a command reads its shop from, and so must not write to."""
    paths = [split_part(source)[0] for source in sources]
    inside = [file for path in paths if os.path.isdir(path) for file in path.glob("*")]  # noqa: PTH112
    paths += [Path(rates) for rates in (layout.tariff, layout.carbon) if rates]
    return [*paths, *(file for file in inside if file.suffix.lower() in _TABLE_SUFFIXES)]


def name_from(path: Path) -> str:
    """A shop's name from its file's, whatever bytes that holds."""
    stem = os.fsencode(path.stem).decode("utf-8", "replace")
    return "".join(filter(str.isprintable, stem)).strip()[:100] or "shop"
