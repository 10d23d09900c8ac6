"""The template's first sheet, which says what to enter in the others."""

import textwrap
from collections.abc import Collection, Mapping

from hfsp.io.sheets import Cell, Rows
from hfsp.io.tables.vocabulary import GUIDE_HEADER

# Each line has a row of its own, since not every viewer makes a row taller for text that wraps.
_LINE_WIDTH = 70

_INTRODUCTION = (
    "The rows in the other sheets are made-up examples. Replace them with yours, and save. Then run:",
    "hfsp solve THIS_FILE.xlsx --out result.json",
    "Only Routing and Machines are needed. Delete any other sheet or column that you do not use, or its "
    "example will count in your plan.",
)
_MORE = (
    "For changeovers, downtime, prices, crews and more, get the full form:",
    "hfsp template full.xlsx --full",
)
_COLUMNS = {
    "Orders": {
        "order, product, quantity": "One row for each order. Its product must be in Routing.",
        "due": "When the order should be done. A date alone means the end of that day.",
        "weight": "How much its lateness counts. Blank: 1.",
        "deadline": "When the order must be done.",
        "release": "When the order can start.",
        "family": "Orders of one family have the same changeovers.",
        "customer": "This and any other column of your own is shown in the plan.",
    },
    "Routing": {
        "product, machine": "One row for each product and each machine that can make it. "
        "An order uses one machine of each stage, and skips a stage in which it has none.",
        "time per piece": "You may write pieces an hour in its place, or time per order.",
        "power": "What the machine draws while it works. "
        "If that is the same for all products, move this column to Machines.",
        "setup time": "The setup that each order needs on this machine.",
        "mode": "If a machine has several speeds, give each a row and a name.",
    },
    "Machines": {
        "machine, stage": "Every machine has a name of its own and belongs to one stage. "
        "List the stages in the order in which work passes them.",
        "standby power": "What it draws while it waits between two orders.",
        "switch energy": "The energy of switching it off and on again. Blank: it stays on.",
        "startup energy": "The energy of starting it for its first order.",
        "setup power": "What it draws during a setup.",
        "min off time": "The shortest pause in which it may be switched off.",
        "available from": "When it can begin to work.",
        "initial family": "The family that it is set up for at the start.",
        "at breaks": "At the end of a shift, work stops and goes on later (pause), must be over (fit), "
        "or runs on unattended (run). Blank: pause.",
        "crew": "Who runs it. The crew must be in Crews.",
    },
    "Stages": {
        "stage": "The stages in the order in which work passes them.",
        "transport time": "The time that an order needs from its previous machine to this stage.",
        "max wait": "The longest that an order may wait before this stage. Blank: any time.",
        "blocking": "yes: no buffer follows, so an order stays on its machine until it can move on.",
    },
    "Setups": {
        "machine, from, to, time": "The changeover from one family to another. An x forbids it. "
        "A pair that is not listed takes no time.",
    },
    "Shifts": {
        "days, from, to": "When the machines work. 22:00 to 06:00 passes midnight. "
        "Without this sheet, they work day and night.",
        "machine": "A machine or a stage with shifts of its own. Blank: all others.",
    },
    "Downtime": {"from, to, machine": "Maintenance and breakdowns. Without a machine, a holiday for all."},
    "Tariff": {
        "days, from, to, price": "What a kWh costs, at every time of the week. "
        "With this sheet, hfsp saves money rather than energy.",
    },
    "Carbon": {"from, to, carbon": "What a kWh emits, at every time of the day."},
    "Pinned": {"order, machine, start": "Work that must not move."},
    "Crews": {"crew, size": "How many of its machines a crew can run at once."},
    "Shop": {
        "name": "It stands on every printed plan.",
        "description": "Any words of your own.",
        "time unit": "s, min or h, for the plan. Powers are kW, energies kWh.",
        "start": "The date and time at which the plan starts.",
        "objectives": "Blank: finish all work early, and save energy, or money if there are prices. "
        'To keep the due dates instead, write "tardiness, energy" or "tardiness, cost".',
        "base power": "What the shop draws until the last order ends: lights, air, ventilation.",
        "horizon": "When all work must be over: a date, or a time from the start.",
        "time zone": "The zone of the clock, such as Europe/Berlin.",
        "now": "Only pinned work begins earlier.",
        "power limit": "The most that all running work may draw at once.",
    },
}


def guide_to(columns: Mapping[str, Collection[str]], full: bool) -> Rows:
    """`columns` holds those of each sheet in the form."""
    rows: list[list[Cell]] = [[*GUIDE_HEADER]]
    for text in _INTRODUCTION if full else (*_INTRODUCTION, *_MORE):
        rows += _entry(None, None, text)
    for sheet, own in columns.items():
        rows.append([])
        entries = [(names, text) for names, text in _COLUMNS[sheet].items() if names.split(", ")[0] in own]
        for place, (names, text) in enumerate(entries):
            rows += _entry(None if place else sheet, names, text)
    return rows


def _entry(sheet: str | None, names: str | None, text: str) -> list[list[Cell]]:
    lines = enumerate(textwrap.wrap(text, _LINE_WIDTH))
    return [[None, None, line] if place else [sheet, names, line] for place, line in lines]
