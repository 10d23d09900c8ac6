"""The best known values of a folder's shops, from a table beside them."""

import csv
import math
import os
from pathlib import Path
from typing import NamedTuple

from hfsp.files import read_bytes
from hfsp.io.decoding import decode
from hfsp.shop.errors import InputError, located, shown
from hfsp.shop.objectives import FIRST

_OURS, _ALSO = "best_known.csv", "known.csv"
_NAME_COLUMNS = "instance", "file"


class BestKnown(NamedTuple):
    objective: str
    value: float
    optimal: bool


class KnownValues(NamedTuple):
    file_name: str
    by_instance: dict[str, BestKnown]


def known_in(folder: Path) -> KnownValues:
    for name in (_OURS, _ALSO):
        if os.path.isfile(path := folder / name):  # noqa: PTH113 (never raises)
            with located(path):
                lines = decode(read_bytes(path), path).splitlines()
                rows = csv.DictReader(lines, restval="", skipinitialspace=True)
                if columns := _columns(list(rows.fieldnames or ())):
                    return KnownValues(name, _values(rows, *columns))
                if name == _OURS:  # a file of the other name may be a shop
                    wanted = " or ".join(FIRST)
                    raise InputError(f"expected the columns instance and {wanted}, and optionally kind")
    return KnownValues("", {})


def _columns(header: list[str]) -> tuple[str, str, str] | None:
    """The column of the names, that of the values, and their objective."""
    names = [column for column in _NAME_COLUMNS if column in header]
    values = [
        (column, objective)
        for objective in FIRST
        for column in header
        if column == objective or (column.startswith("best") and objective in column)
    ]
    return (names[0], *values[0]) if names and values else None


def _values(rows: "csv.DictReader[str]", names: str, column: str, objective: str) -> dict[str, BestKnown]:
    known, may_be_zero = {}, objective != "makespan"
    for row in rows:
        try:
            value = float(row[column])
        except ValueError:
            value = math.nan
        if not 0 <= value < math.inf or not (value or may_be_zero):
            least = "of 0 or more" if may_be_zero else "above 0"
            cause = f"the {objective} must be a number {least}, not {shown(row[column])}"
            raise InputError(f"line {rows.line_num}: {cause}")
        optimal = not value or (row.get("kind") or "").strip().lower() == "optimal"
        known[row[names]] = BestKnown(objective, value, optimal)
    return known
