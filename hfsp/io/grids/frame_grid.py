"""pandas frames to grids. pandas itself is never imported here: whoever has a frame has done that."""

import re
import sys
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

from hfsp.io.grids.grid import Cell, Grid, Row, Unreadable, require_table_size, tidy
from hfsp.shop.errors import InputError, shown

_PLACEHOLDER = re.compile(r"Unnamed: \d+(_level_\d+)?")


def frame_grids(frames: object) -> list[Grid]:
    """Rows keep the numbers of `frame.iloc`."""
    named: Mapping[object, Any] = frames if isinstance(frames, Mapping) else {"": frames}
    pandas = sys.modules.get("pandas")
    for frame in named.values():
        if pandas is None or not isinstance(frame, pandas.DataFrame):
            raise InputError(
                "expected a path, a pandas DataFrame or a mapping of sheet names to DataFrames, "
                f"not {type(frame).__name__}"
            )
    require_table_size(sum(map(len, named.values())), sum(f.size for f in named.values()), sheets=len(named))
    return [Grid("", str(name), _rows(frame, pandas)) for name, frame in named.items()]


def _rows(frame: Any, pandas: Any) -> list[Row]:
    index = frame.index
    labelled = any(name is not None for name in index.names) or index.dtype.kind not in "iu"
    levels = [index.get_level_values(n) for n in range(index.nlevels)] if labelled else []
    series = [*levels, *(frame.iloc[:, n] for n in range(frame.shape[1]))]
    columns = [_cells(values) for values in series]
    headers = []
    if not frame.columns.equals(pandas.RangeIndex(frame.shape[1])):  # else read with header=None
        for n in range(frame.columns.nlevels):
            corner = [_cell(level.name) if level.name is not None else None for level in levels]
            labels = [*corner, *_cells(frame.columns.get_level_values(n))]
            headers.append([None if _PLACEHOLDER.fullmatch(str(label)) else label for label in labels])
    rows = enumerate([*headers, *map(list, zip(*columns, strict=True))], -len(headers))
    return [Row(number, cells) for number, cells in rows if any(cell is not None for cell in cells)]


def _cells(values: Any) -> list[Cell]:
    short = str(values.dtype).lower() in ("float16", "float32")
    pairs = zip(values.to_numpy() if short else values.tolist(), values.isna(), strict=True)
    return [None if missing else _widened(value) if short else _cell(value) for value, missing in pairs]


def _widened(value: Any) -> float:
    """As text, a float32 keeps the decimal that it stands for, unless that takes all its digits."""
    meant = float(str(value))
    return meant if round(meant, 4) == meant or float(f"{meant:.6g}") == meant else float(value)


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return tidy(value)
    if type(value) is int:
        return value if abs(value) < 10**30 else Unreadable("the number is too large")
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime):  # as plain Python, not as the subclass of pandas
        return datetime.combine(value.date(), value.timetz())
    if isinstance(value, timedelta):
        return timedelta(value.days, value.seconds, value.microseconds)
    if isinstance(value, date | time):
        return value
    return Unreadable(f"{shown(value)} is neither a number nor text")
