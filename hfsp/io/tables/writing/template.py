"""A small workbook to start from, with every sheet and column filled in and explained."""

from datetime import datetime

from hfsp.io.sheets import Rows
from hfsp.io.tables.vocabulary import GUIDE_HEADER

_GUIDE = {
    ("", ""): "The numbers are made up. Replace them with yours, save, and run: hfsp solve THIS_FILE.xlsx\n"
    "Only Routing and Machines are needed. Delete any other sheet or column that you do not use.",
    ("Orders", "order, product, quantity"): "One row for each order. Its product must be in Routing.",
    ("", "due, weight"): "When the order should be done, and how much its lateness counts. "
    "A date alone means the end of that day.",
    ("", "deadline"): "When the order must be done.",
    ("", "release"): "When the order can start.",
    ("", "family"): "Orders of one family have the same changeovers.",
    ("", "customer"): "This and any other column of your own is shown in the plan.",
    ("Routing", "product, machine"): "One row for each product and each machine that can make it. "
    "An order uses one machine of each stage, and skips a stage in which it has none.",
    ("", "time per piece"): "You may write pieces an hour in its place, or time per order.",
    ("", "power"): "What the machine draws while it works. "
    "If that is the same for all products, move this column to Machines.",
    ("", "setup_time"): "The setup that each order needs on this machine.",
    ("", "mode"): "If a machine has several speeds, give each a row and a name.",
    ("Machines", "machine, stage"): "Every machine has a name of its own and belongs to one stage.",
    ("", "standby_power"): "What it draws while it waits between two orders.",
    ("", "switch_energy"): "The energy of switching it off and on again. Blank: it stays on.",
    ("", "startup_energy"): "The energy of starting it for its first order.",
    ("", "setup_power"): "What it draws during a setup.",
    ("", "min_off_time"): "The shortest pause in which it may be switched off.",
    ("", "available_from"): "When it can begin to work.",
    ("", "initial_family"): "The family that it is set up for at the start.",
    ("", "at_breaks"): "At the end of a shift, work stops and goes on later (pause), must be over (fit), "
    "or runs on unattended (run). Blank: pause.",
    ("", "crew"): "Who runs it. The crew must be in Crews.",
    ("Stages", "stage"): "The stages in the order in which orders pass them.",
    ("", "transport_time"): "The time that an order needs from its previous machine to this stage.",
    ("", "max_wait"): "The longest that an order may wait before this stage. Blank: any time.",
    ("", "blocking"): "yes: no buffer follows, so an order stays on its machine until it can move on.",
    ("Setups", "from, to, time"): "The changeover from one family to another. An x forbids it. "
    "A pair that is not listed takes no time.",
    ("Shifts", "days, from, to"): "When the machines work. 22:00 to 06:00 passes midnight.",
    ("", "machine"): "A machine or a stage with shifts of its own. Blank: all others.",
    ("Downtime", "from, to, machine"): "Maintenance and breakdowns. Without a machine, a holiday for all.",
    (
        "Pinned",
        "order, machine, start",
    ): "What must not move, such as A-101, Lathe 1, 2027-01-04 08:00.",
    ("Crews", "crew, size"): "How many of its machines a crew can run at once, such as: Turners, 1.",
    ("Shop", "time_unit"): "s, min or h, for the plan. Powers are kW, energies kWh.",
    ("", "base_power"): "What the shop draws until the last order ends: lights, air, ventilation.",
    ("", "objectives"): "makespan, energy: finish early. tardiness, energy: keep the due dates.",
    ("", "start, time_zone"): "When the plan starts, and the zone of the clock, such as Europe/Berlin.",
    ("", "horizon"): "When all work must be over: a date, or a time from the start.",
    ("", "power_limit"): "The most that all running operations may draw at once.",
    ("", "now"): "Only pinned operations begin earlier.",
}


def _on(day: int, hour: int) -> datetime:
    return datetime(2027, 1, day, hour)


_SHEETS: dict[str, Rows] = {
    "Orders": [
        ["order", "product", "quantity", "due", "weight", "deadline", "release", "family", "customer"],
        ["A-101", "Shaft", 40, _on(4, 14), 2, None, None, "steel", "North"],
        ["A-102", "Shaft", 60, _on(5, 14), None, None, None, "steel", "South"],
        ["A-103", "Flange", 80, _on(4, 16), None, _on(6, 16), None, "aluminium", "North"],
        ["A-104", "Housing", 20, _on(5, 10), None, None, _on(4, 9), "aluminium", "West"],
    ],
    "Routing": [
        ["product", "machine", "time per piece (min)", "power (kW)", "setup_time (min)", "mode"],
        ["Shaft", "Lathe 1", 3, 7.5, 10],
        ["Shaft", "Lathe 2", 2, 12, 15],
        ["Shaft", "Mill", 1.5, 9, None],
        ["Shaft", "Grinder", 2, 5.5, None],
        ["Flange", "Lathe 1", 1.5, 5, 10],
        ["Flange", "Lathe 2", 1, 8.5, 15],
        ["Flange", "Mill", 1.25, 6.5, None],
        ["Housing", "Lathe 2", 4, 9, 15],
        ["Housing", "Mill", 5, 7, None],
        ["Housing", "Grinder", 2.5, 4, None],
    ],
    "Machines": [
        [
            *("machine", "stage", "standby_power (kW)", "switch_energy (kWh)", "startup_energy (kWh)"),
            *(
                "setup_power (kW)",
                "min_off_time (min)",
                "available_from",
                "initial_family",
                "at_breaks",
                "crew",
            ),
        ],
        ["Lathe 1", "Turning", 1.5, 0.4, 0.3, 1],
        ["Lathe 2", "Turning", 3, 0.8, 0.6, 2, None, _on(4, 7)],
        ["Mill", "Milling", 2.5, 0.6, 0.5, 2, 10, None, "steel"],
        ["Grinder", "Grinding", 2, 0.5, 0.4, None, None, None, None, "run"],
    ],
    "Stages": [
        ["stage", "transport_time (min)", "max_wait (min)", "blocking"],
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
    "Pinned": [["order", "machine", "start"]],
    "Crews": [["crew", "size"]],
    "Shop": [
        ["setting", "value"],
        ["name", "My shop"],
        ["description", "Made-up numbers."],
        ["time_unit", "min"],
        ["base_power (kW)", 1.2],
        ["objectives", "makespan, energy"],
        ["start", _on(4, 6)],
        ["horizon (h)", 336],
        *([setting] for setting in ("time_zone", "now", "power_limit (kW)")),
    ],
}


def template_sheets() -> dict[str, Rows]:
    guide = [
        [sheet or None, column or None, line]
        for (sheet, column), text in _GUIDE.items()
        for line in text.split("\n")
    ]
    return {"Read me": [GUIDE_HEADER, *guide], **_SHEETS}
