"""Text as lines of numbers between spaces, as the formats of the literature have it."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from hfsp.shop.errors import InputError, counted, located, notice, shown
from hfsp.shop.limits import MAX_JOBS, MAX_JOBS_TIMES_MACHINES
from hfsp.shop.numbers import Number, quantity

_MOST_NUMBERS = 3 * MAX_JOBS_TIMES_MACHINES

Part = TypeVar("Part")


class Line(NamedTuple):
    number: int
    values: list[Number]


def number_lines(text: str, titles: bool = False) -> list[Line]:
    """The lines that hold anything. With `titles`, those that do not start with a number are passed over."""
    if len(text.split(maxsplit=_MOST_NUMBERS)) > _MOST_NUMBERS or text.count("\n") > 10 * MAX_JOBS:
        raise InputError("the file holds more numbers or lines than the largest shop that hfsp takes")
    lines = []
    for number, line in enumerate(text.splitlines(), 1):
        words = line.split()
        if "".join(words).isdecimal() and (len(line) < 1000 or max(map(len, words)) < 20):
            lines.append(Line(number, list(map(int, words))))
        elif words and not (titles and (words[0][0].isalpha() or not words[0].strip("+-=#*"))):
            with located(f"line {number}"):
                lines.append(Line(number, [_number(word) for word in words]))
    return lines


def _number(word: str) -> Number:
    try:
        return int(word) if word.isdecimal() and len(word) < 20 else float(word)
    except ValueError:
        raise InputError(f"{shown(word)} is not a number") from None


def row_of(lines: Sequence[Line], index: int, length: int, what: str) -> list[Number]:
    if index >= len(lines):
        raise InputError(f"the file ends where {what} should follow")
    number, values = lines[index]
    if len(values) != length:
        raise InputError(f"line {number}: expected {counted(length, 'number')} ({what}), found {len(values)}")
    with located(f"line {number}"):
        return [quantity(value, "a number") for value in values]


def counts_in(values: Sequence[Number], line: Line) -> list[int]:
    for value in values:
        if not isinstance(value, int) or value < 1:
            raise InputError(f"line {line.number}: a count must be a whole number from 1, not {value}")
    return [int(value) for value in values]


def require_end(lines: Sequence[Line], expected: int) -> None:
    if len(lines) > expected:
        raise InputError(f"line {lines[expected].number}: more lines than the counts at the top announce")


def chosen_part(shops: Sequence[Part], name: str, part: int | None) -> Part:
    """One of the several shops in a file, counted from 1."""
    if part is not None and not 1 <= part <= len(shops):
        raise InputError(f"there is no #{part}: the file holds {counted(len(shops), 'shop')}")
    if part is None and len(shops) > 1:
        notice(f"{name} holds {len(shops)} shops; this is the first. Add #2 to the file name for the second.")
    return shops[(part or 1) - 1]
