"""What a user can say about a table that it does not say itself."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from hfsp.io.tables.vocabulary import ROLES, SHOP_FIELDS, known_unit
from hfsp.shop.errors import InputError, shown, suggestion


@dataclass(frozen=True, kw_only=True)
class Layout:
    """How to read a spreadsheet whose content leaves something open. Everything is optional.

    sheets: the sheet for a role, as `{"times": "Pt_on_machine"}`.
    columns: the header of a field, as `{"switch_energy": "reset"}`.
    stages: the number of machines in each stage, as `[3, 3, 3]`.
    time_unit: "s", "min", "h" or "d". A shop in days is kept in hours.
    matrix_rows: whether the rows of a matrix are "jobs", "machines" or "stages".
    decimal: the decimal mark, "." or ",".
    encoding: that of a text file without a byte-order mark, as "cp1251".
    """

    sheets: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    stages: Sequence[int] = ()
    time_unit: str | None = None
    matrix_rows: str | None = None
    decimal: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        _require_names(self.sheets, "sheets", "sheet role", ROLES)
        _require_names(self.columns, "columns", "field", SHOP_FIELDS)
        if not isinstance(self.stages, Sequence) or any(type(n) is not int or n < 1 for n in self.stages):
            raise InputError(f"stages must list each stage's number of machines, not {shown(self.stages)}")
        object.__setattr__(self, "stages", tuple(self.stages))
        if isinstance(self.time_unit, str):
            object.__setattr__(self, "time_unit", known_unit(self.time_unit, "time") or self.time_unit)
        for what, value, choices in (
            ("the time unit", self.time_unit, ("s", "min", "h", "d")),
            ("the rows of a matrix", self.matrix_rows, ("jobs", "machines", "stages")),
            ("the decimal mark", self.decimal, (".", ",")),
        ):
            if value not in (None, *choices):
                raise InputError(f"{what} must be {' or '.join(map(repr, choices))}, not {shown(value)}")


def _require_names(given: object, what: str, noun: str, known: Collection[str]) -> None:
    if not isinstance(given, Mapping) or not all(isinstance(name, str) for name in given.values()):
        raise InputError(f"{what} must map each {noun} to its name in the file, not {shown(given)}")
    for key in given:
        if key not in known:
            raise InputError(f"unknown {noun} {shown(key)}; {suggestion(key, known)}")
