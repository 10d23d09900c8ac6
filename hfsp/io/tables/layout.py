"""What a user can say about a table that it does not say itself."""

import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from hfsp.files import PathLike
from hfsp.io.tables.vocabulary import CALENDAR_FIELDS, ROLES, SHOP_FIELDS, known_unit
from hfsp.shop.clock import zone_named
from hfsp.shop.errors import InputError, shown, suggestion
from hfsp.shop.instants import Instant
from hfsp.shop.numbers import Number, quantity
from hfsp.shop.options import layout_option

_RATES = "tariff", "carbon"
_ROLE_NAMED = {"orders": "jobs", "routing": "times"}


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
    ignore: the sheets and columns to plan without, as `["Tariff", "Priority", "Orders!Due"]`.
    flow_shop: each stage has one machine.
    route: the stages in the order in which jobs pass them.
    per_piece: each time is for one piece, and so is multiplied by the order's quantity.
    start: the date and time of time 0.
    time_zone: that of the dates, as "Europe/Berlin".
    date_order: "dmy" or "mdy", for dates such as 01/02/2027.
    no_wait: no job may wait between two stages.
    blocking: there is no buffer between any two stages.
    max_wait: the longest that a job may wait between any two stages, in the shop's unit of time.
    horizon: all work ends by then, in place of the shop's own horizon.
    tariff, carbon: a file of prices, or of carbon intensities, in place of the shop's own.
    tariff_column, carbon_column: the column to read there, or the zone or node whose rows to read.
    tariff_unit, carbon_unit: the unit of that column, as "EUR/MWh" or "g/kWh".
    tariff_zone, carbon_zone: the time zone of that file, as "UTC".
    """

    sheets: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    stages: Sequence[int] = ()
    time_unit: str | None = None
    matrix_rows: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    ignore: Sequence[str] = ()
    flow_shop: bool = False
    route: Sequence[str] = ()
    per_piece: bool = False
    start: date | str | None = None
    time_zone: str | None = None
    date_order: str | None = None
    no_wait: bool = False
    blocking: bool = False
    max_wait: Number | None = None
    horizon: Instant | None = None
    tariff: PathLike | None = None
    tariff_column: str | None = None
    tariff_unit: str | None = None
    tariff_zone: str | None = None
    carbon: PathLike | None = None
    carbon_column: str | None = None
    carbon_unit: str | None = None
    carbon_zone: str | None = None

    def __post_init__(self) -> None:
        for kind in _RATES:
            if not isinstance(path := getattr(self, kind), str | os.PathLike | None):
                raise InputError(f"{kind} must be the name of a file, not {shown(path)}")
            for what in (f"{kind}_column", f"{kind}_unit", f"{kind}_zone"):
                if not isinstance(text := getattr(self, what), str | None):
                    raise InputError(f"{what} must be a text, not {shown(text)}")
        if isinstance(self.sheets, Mapping):
            object.__setattr__(self, "sheets", {_ROLE_NAMED.get(r, r): n for r, n in self.sheets.items()})
        _require_names(self.sheets, "sheets", "sheet role", [*ROLES, *_RATES])
        _require_names(self.columns, "columns", "field", SHOP_FIELDS | CALENDAR_FIELDS)
        if not isinstance(self.stages, Sequence) or any(type(n) is not int or n < 1 for n in self.stages):
            raise InputError(f"stages must list each stage's number of machines, not {shown(self.stages)}")
        object.__setattr__(self, "stages", tuple(self.stages))
        if self.flow_shop and set(self.stages) - {1}:
            raise InputError(f"give {layout_option(flow_shop=True)} or {layout_option(stages=...)}, not both")
        if self.max_wait is not None:
            object.__setattr__(self, "max_wait", quantity(self.max_wait, "the waiting limit"))
            if self.no_wait and self.max_wait:
                raise InputError(
                    f"give {layout_option(no_wait=True)} or {layout_option(max_wait=...)}, not both"
                )
        for what in ("ignore", "route"):
            object.__setattr__(self, what, _names(getattr(self, what), what))
        if not isinstance(self.start, date | str | None):
            raise InputError(
                f"start must be a date and time such as '2027-01-04 06:00', not {shown(self.start)}"
            )
        if self.time_zone is not None:
            zone_named(str(self.time_zone))
        if isinstance(self.time_unit, str):
            object.__setattr__(self, "time_unit", known_unit(self.time_unit, "time") or self.time_unit)
        for what, value, choices in (
            ("the time unit", self.time_unit, ("s", "min", "h", "d")),
            ("the rows of a matrix", self.matrix_rows, ("jobs", "machines", "stages")),
            ("the decimal mark", self.decimal, (".", ",")),
            ("the order of a date", self.date_order, ("dmy", "mdy")),
        ):
            if value not in (None, *choices):
                raise InputError(f"{what} must be {' or '.join(map(repr, choices))}, not {shown(value)}")


def _names(given: object, what: str) -> tuple[str, ...]:
    names = [given] if isinstance(given, str) else given
    if not isinstance(names, Sequence) or not all(isinstance(name, str) and name.strip() for name in names):
        raise InputError(f"{what} must be a list of names, not {shown(given)}")
    return tuple(names)


def _require_names(given: object, what: str, noun: str, known: Collection[str]) -> None:
    if not isinstance(given, Mapping) or not all(isinstance(name, str) for name in given.values()):
        raise InputError(f"{what} must map each {noun} to its name in the file, not {shown(given)}")
    for key in given:
        if key not in known:
            raise InputError(f"unknown {noun} {shown(key)}; {suggestion(key, known)}")
