"""Which column and which rows hold the rates, and in what unit."""

import re
from collections.abc import Collection, Sequence
from functools import cached_property
from statistics import median

from hfsp.io.grids.grid import Cell, Row, listed
from hfsp.io.rates.request import Request
from hfsp.io.rates.table import TIME, Column, RateTable, is_missing, is_number
from hfsp.io.rates.units import Unit, amount_in, customary_unit, unit_in
from hfsp.io.tables.cells import label_of, marks_in, number_in
from hfsp.io.tables.vocabulary import folded
from hfsp.shop.errors import InputError, shown, suggestion
from hfsp.shop.limits import MAX_DECIMALS, MAX_NUMBER
from hfsp.shop.numbers import Number, plain

_WORDS = {
    "tariff": r"\w*prices?|\w*preis\w*|prix|precio|prezzo|pris|tarif+|rates?|costs?|lb?mp|rrp"
    r"|\w*电价\w*|价格",
    "carbon": r"carbon|co[2₂]\w*|intensity|emissions?|ghg|碳\w*",
}
_NO_RATE = r"id|ptid|version|nbr|loss|losses|congestion|percent\w*|sequence|flag|interval|pos|group|voltage"
_PLAIN = re.compile(r"-?\d{1,9}[.,]\d\d?", re.ASCII)
_LARGEST_UNNAMED = 3  # a kWh seldom costs more, in money or kg; a greater number may be cents, grams or a MWh


class Values:
    """The rates of a table. `taken` are the columns that tell the time; `given` hold rates for certain."""

    def __init__(
        self, table: RateTable, request: Request, taken: Collection[Column], given: Sequence[Column] = ()
    ) -> None:
        self._table, self._request = table, request
        self._others = [column for column in table.columns if column not in taken and column not in given]
        self.rows = table.rows
        self._picked: list[str] = []
        named = self._follow_choice()
        self.columns = list(given) or [named or self._only_column()]
        self._known: dict[Cell, Number | None] = {}

    def at(self, row: Row, column: Column | None = None) -> Number | None:
        """In money or kg a kWh; None where the table has none."""
        column = column or self.columns[0]
        cell = row.at(column.position)
        if cell not in self._known:
            factor = self.unit.factor
            number = self._number(row, column)
            if number is not None and abs(number * factor) > MAX_NUMBER:
                raise self._table.error(f"{number} is too large", row, column)
            self._known[cell] = None if number is None else plain(round(number * factor, MAX_DECIMALS))
        return self._known[cell]

    def required(self, row: Row, column: Column | None = None) -> Number:
        if (rate := self.at(row, column)) is None:
            raise self._table.error(f"the {self._request.noun} is missing", row, column or self.columns[0])
        return rate

    def in_words(self) -> str:
        first, last = (shown(self.columns[n].name) for n in (0, -1))
        columns = f"column {first}" if first == last else f"columns {first} to {last}"
        return columns + (f" for {listed(self._picked)}" if self._picked else "") + f", in {self.unit.text}"

    def unused(self) -> list[str]:
        others = (column for column in self._others if column not in self.columns)
        return [own.name for own in others if not unit_in(label_of(own.sample[0]), self._request.kind)]

    def question(self, one: Row, other: Row) -> str:
        """How to choose between two rows for one time, if a column tells them apart."""
        for column in self._others:
            if column not in self.columns and one.at(column.position) != other.at(column.position):
                names = list(dict.fromkeys(label_of(row.at(column.position)) for row in self.rows))
                if not column.stamps and not (column.is_numeric and 4 * len(names) > len(self.rows)):
                    before = self._request.answer("column")
                    first = next(filter(None, names))
                    choice = self._request.option("column", f"{before},{first}" if before else first)
                    return f"Column {shown(column.name)} holds {listed(names)}: choose one, as in {choice}"
        return ""

    @cached_property
    def unit(self) -> Unit:
        request, label = self._request, self.columns[0].label
        example = "EUR/MWh or ct/kWh" if request.kind == "tariff" else "g/kWh or kg/kWh"
        if given := request.answer("unit"):
            if unit := unit_in(given, request.kind):
                return unit
            raise InputError(f"{request.option('unit')} takes a unit such as {example}, not {shown(given)}")
        self._require_one_unit()
        texts = self._constant_texts()
        money = None if re.search(r"(?:^|\s)[A-Za-z]$", label) else amount_in(label, request.kind)  # "Zone C"
        currency = money[0] if money else next((t for t in texts if re.fullmatch(r"[A-Z]{3}|[€£$]", t)), "")
        for text in (label, *texts, *self._table.titles, label_of(self._table.header.at(0))):
            if unit := unit_in(text, request.kind, currency):
                return unit
        customary = next(filter(None, map(customary_unit, (label, *texts))), None)
        if customary and request.kind == "tariff":
            return customary
        sizes = [abs(n) for row in self.rows[:200] for c in self.columns if (n := self._number(row, c))]
        is_large = request.shop.time_unit and not money and sizes and median(sizes) > _LARGEST_UNNAMED
        if is_large or (request.is_export and any(column.has_dates for column in self._table.columns)):
            raise self._table.grid.error(
                f"column {shown(self.columns[0].name)} does not name its unit. Put it in the header, or give "
                f"{request.option('unit')}, as in {example}"
            )
        word, name, power = money or ("", None, 0)
        text = f"{word or ('money' if request.kind == 'tariff' else 'kg')} a kWh"
        return Unit(name, 10.0**power, text)

    def _require_one_unit(self) -> None:
        for column in self._others:
            if any(unit_in(label_of(cell), self._request.kind) for cell in column.sample):
                texts = sorted({label_of(row.at(column.position)) for row in self.rows} - {""})
                if len({unit[:2] for text in texts if (unit := unit_in(text, self._request.kind))}) > 1:
                    raise self._table.grid.error(f"the rows have several units, {listed(texts)}; keep to one")

    def _constant_texts(self) -> list[str]:
        """Those of the columns that say the same in every row, such as a currency."""
        texts = []
        for column in self._others:
            if not column.is_numeric:
                own = {row.at(column.position) for row in self.rows} - {None}
                texts += [label_of(cell) for cell in own if len(own) == 1]
        return texts

    def _number(self, row: Row, column: Column) -> Number | None:
        cell = row.at(column.position)
        if isinstance(cell, str) and _PLAIN.fullmatch(cell):  # most cells of a long series
            return float(cell.replace(",", "."))
        try:
            return None if is_missing(cell) else number_in(cell, lambda _: self._decimal_mark)
        except InputError as error:
            raise self._table.error(error, row, column) from None

    @cached_property
    def _decimal_mark(self) -> str | None:
        marks = marks_in(row.at(column.position) for row in self.rows for column in self.columns)
        if len(marks) == 1:
            return marks.pop()
        return self._request.layout.decimal or ("." if self._table.grid.delimiter == "," else None)

    def _follow_choice(self) -> Column | None:
        """The user names a column, or a value such as a zone that picks rows, or several with commas."""
        given = self._request.answer("column")
        if given is None:
            return None
        chosen = None
        is_one = self._columns_named(given) or self._rows_named(given)
        for name in [given] if is_one else [part.strip() for part in given.split(",")]:
            columns = self._columns_named(name)
            is_whole = any(folded(column.name) == folded(name) for column in columns)
            if not is_whole and (rows := self._rows_named(name)):
                self.rows = rows
                self._picked.append(name)
            elif len(columns) == 1:
                chosen = columns[0]
            elif columns:
                names = listed([column.name for column in columns])
                raise self._table.grid.error(f"{shown(name)} fits the columns {names}; give more of the name")
            else:
                known = [column.name for column in self._others if column.is_numeric]
                known += [label_of(c) for own in self._others if not own.is_numeric for c in own.sample]
                raise self._table.grid.error(
                    f"there is no column of numbers named {shown(name)}; {suggestion(name, known)}"
                )
        return chosen

    def _columns_named(self, name: str) -> list[Column]:
        columns = [column for column in self._others if any(map(is_number, column.sample))]
        word = folded(name)
        for fits in (
            lambda own: own == name,
            lambda own: folded(own) == word,
            lambda own: folded(re.split(r"[(\[]", own)[0]) == word,
            lambda own: word in folded(own),
        ):
            if word and (found := [column for column in columns if fits(column.name)]):
                return found
        return []

    def _rows_named(self, name: str) -> list[Row]:
        for column in sorted(self._others, key=lambda own: own.is_numeric):
            cells = {row.at(column.position) for row in self.rows}
            fitting = {cell for cell in cells if label_of(cell).casefold() == name.casefold()}
            if fitting and not (column.is_numeric and 4 * len(cells) > len(self.rows)):
                return [row for row in self.rows if row.at(column.position) in fitting]
        return []

    def _only_column(self) -> Column:
        kind, grid = self._request.kind, self._table.grid
        other = "carbon" if kind == "tariff" else "tariff"
        numeric = [
            column
            for column in self._others
            if column.is_numeric
            and not (column.says(_WORDS["carbon"]) if other == "carbon" else _is_price(column))
        ]
        likely = [column for column in numeric if not column.says(_NO_RATE)]
        named = [column for column in likely if column.says(_WORDS[kind]) or unit_in(column.label, kind)]
        columns = named or [column for column in likely if not column.says(TIME)]
        if not columns:
            found = listed([column.name for column in self._table.columns])
            raise grid.error(f"no column holds {self._request.noun}s; the columns are {found}")
        if len(columns) > 1:
            names = [column.name for column in columns]
            raise grid.error(
                f"several columns may hold the {self._request.noun}s: {listed(names, 30)}. Choose one, as in "
                f"{self._request.option('column', names[0])}"
            )
        return columns[0]


def _is_price(column: Column) -> bool:
    return column.says(r"\w*prices?|\w*preis\w*|lb?mp") or bool(
        (unit := unit_in(column.label, "tariff")) and unit.name
    )
