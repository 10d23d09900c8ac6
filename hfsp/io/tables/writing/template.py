"""A small workbook to start from, with examples in every sheet. The simple form is a part of the full one."""

from datetime import datetime

from hfsp.io.sheets import Cell, Rows
from hfsp.io.tables.writing.template_guide import guide_to

_SIMPLE_FORM = {
    "Orders": ("order", "product", "quantity", "due", "customer"),
    "Routing": ("product", "machine", "time per piece", "power"),
    "Machines": ("machine", "stage", "standby power", "switch energy"),
    "Shifts": ("days", "from", "to"),
    "Shop": ("name", "time unit", "start", "objectives", "horizon"),  # without one, milp refuses the shifts
}


def _on(day: int, hour: int) -> datetime:
    return datetime(2027, 1, day, hour)


_SHEETS: dict[str, Rows] = {
    "Orders": [
        ["order", "product", "quantity", "due", "weight", "deadline", "release", "family", "customer"],
        ["A-101", "Shaft", 40, _on(4, 16), 2, None, None, "steel", "North"],
        ["A-102", "Shaft", 60, _on(5, 14), None, None, None, "steel", "South"],
        ["A-103", "Flange", 80, _on(5, 12), None, _on(6, 16), None, "aluminium", "North"],
        ["A-104", "Housing", 20, _on(5, 10), None, None, _on(4, 9), "aluminium", "West"],
    ],
    "Routing": [
        ["product", "machine", "time per piece (min)", "power (kW)", "setup time (min)", "mode"],
        ["Shaft", "Lathe 1", 3, 7.5, 10],
        ["Shaft", "Lathe 2", 2, 12, 15],
        ["Shaft", "Mill", 1.5, 9, None],
        ["Shaft", "Big mill", 1, 22, None],
        ["Shaft", "Grinder", 2, 5.5, None],
        ["Flange", "Lathe 1", 1.5, 5, 10],
        ["Flange", "Lathe 2", 1, 8.5, 15],
        ["Flange", "Mill", 1.25, 6.5, None],
        ["Flange", "Big mill", 0.75, 18, None],
        ["Housing", "Lathe 2", 4, 9, 15],
        ["Housing", "Mill", 5, 7, None],
        ["Housing", "Big mill", 3, 20, None],
        ["Housing", "Grinder", 2.5, 4, None, "normal"],
    ],
    "Machines": [
        [
            *("machine", "stage", "standby power (kW)", "switch energy (kWh)", "startup energy (kWh)"),
            *(
                "setup power (kW)",
                "min off time (min)",
                "available from",
                "initial family",
                "at breaks",
                "crew",
            ),
        ],
        ["Lathe 1", "Turning", 1.5, 0.4, 0.3, 1, None, None, None, None, "Turners"],
        ["Lathe 2", "Turning", 3, 0.8, 0.6, 2, None, _on(4, 7), None, None, "Turners"],
        ["Mill", "Milling", 2.5, 0.6, 0.5, 2, 10, None, "steel"],
        ["Big mill", "Milling", 5, 1.5, 1],
        ["Grinder", "Grinding", 2, 0.5, 0.4, None, None, None, None, "run"],
    ],
    "Stages": [
        ["stage", "transport time (min)", "max wait (min)", "blocking"],
        ["Turning", 0],
        ["Milling", 5],
        ["Grinding", 5],
    ],
    "Setups": [
        ["machine", "from", "to", "time (min)"],
        ["Mill", "steel", "aluminium", 20],
        ["Mill", "aluminium", "steel", 10],
    ],
    "Shifts": [
        ["days", "from", "to", "machine"],
        ["Mon-Fri", "06:00", "12:00"],
        ["Mon-Fri", "12:30", "16:00"],
    ],
    "Downtime": [["from", "to", "machine"], [_on(5, 6), _on(5, 8), "Grinder"]],
    "Tariff": [
        ["days", "from", "to", "price (EUR/kWh)"],
        ["Mon-Fri", "08:00", "20:00", 0.31],
        ["the rest", None, None, 0.19],
    ],
    "Carbon": [["from", "to", "carbon (kg/kWh)"], ["10:00", "16:00", 0.25], ["16:00", "10:00", 0.4]],
    "Pinned": [["order", "machine", "start"], ["A-101", "Lathe 1", _on(4, 6).replace(minute=10)]],
    "Crews": [["crew", "size"], ["Turners", 2]],
    "Shop": [
        ["setting", "value"],
        ["name", "My shop"],
        ["description", "Made-up numbers."],
        ["time unit", "min"],
        ["start", _on(4, 6)],
        ["objectives", None],
        ["base power (kW)", 1.2],
        ["horizon (h)", 336],
        *([setting] for setting in ("time zone", "now", "power limit (kW)")),
    ],
}
_SECOND_SPEED: Rows = [["Housing", "Grinder", 1.5, 8, None, "fast"]]


def template_sheets(full: bool) -> dict[str, Rows]:
    if full:
        sheets = _SHEETS | {"Routing": [*_SHEETS["Routing"], *_SECOND_SPEED]}
    else:
        sheets = {sheet: _part_of(sheet, names) for sheet, names in _SIMPLE_FORM.items()}
    return {
        "Read me": guide_to({sheet: _names_in(sheet, rows) for sheet, rows in sheets.items()}, full),
        **sheets,
    }


def _part_of(sheet: str, names: tuple[str, ...]) -> Rows:
    header, *rows = _SHEETS[sheet]
    if sheet == "Shop":
        return [header, *(row for row in rows if _name(row[0]) in names)]
    return [
        [cell for title, cell in zip(header, row, strict=False) if _name(title) in names]
        for row in (header, *rows)
    ]


def _names_in(sheet: str, rows: Rows) -> list[str]:
    """Its columns; but the sheet Shop has a setting in each row."""
    return [_name(row[0]) for row in rows] if sheet == "Shop" else list(map(_name, rows[0]))


def _name(title: Cell) -> str:
    return str(title).partition(" (")[0]
