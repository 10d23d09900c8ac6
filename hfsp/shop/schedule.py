"""A schedule is a sequence of operations; its energy has six terms."""

from collections.abc import Sequence
from typing import NamedTuple

from hfsp.shop.numbers import Number


class Operation(NamedTuple):
    """One job on one machine, in the user's names and units."""

    job: str
    machine: str
    start: Number
    end: Number


Schedule = Sequence[Operation]


class EnergyTerms(NamedTuple):
    """Energy by what it is spent on."""

    processing: Number = 0
    standby: Number = 0
    switching: Number = 0
    startup: Number = 0
    setup: Number = 0
    base: Number = 0
