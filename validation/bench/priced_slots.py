"""Parallel machines with a price for each time slot, as published by Gaggero, Paolucci and Ronco (2023).

Shop N is three files with a number a line: Data_pN.txt has the jobs' times, Data_eN.txt the machines' powers,
and Data_cN.txt the prices. res_N.csv has its exact front, a makespan and a cost a line.
"""

import re
from pathlib import Path

from hfsp.files import read_bytes
from hfsp.io.decoding import decode
from hfsp.shop.errors import InputError, counted, located, shown
from hfsp.shop.instance import Instance, Job, Machine, Processing, Rates, Stage
from hfsp.shop.numbers import Number, finite

_TIMES = re.compile(r"Data_p(\d+)\.txt")


def number_of(path: Path) -> str | None:
    """The shop's number, if this is its file of times."""
    return match[1] if (match := _TIMES.fullmatch(path.name)) else None


def shops_in(folder: Path) -> list[Path]:
    """Their files of times, by number."""
    return sorted(filter(number_of, folder.iterdir()), key=lambda path: (len(path.name), path.name))


def read_shop(path: Path) -> Instance:
    number = number_of(path)
    times, powers, prices = (
        [value for (value,) in _rows(path.with_name(f"Data_{letter}{number}.txt"), 1)] for letter in "pec"
    )
    power_of = {f"M{n}": power for n, power in enumerate(powers, 1)}
    with located(path):
        jobs = [
            Job(f"J{n}", {name: Processing(time, power) for name, power in power_of.items()})
            for n, time in enumerate(times, 1)
        ]
        return Instance(
            [Stage("S1", list(map(Machine, power_of)))],
            jobs,
            f"{number}-j{len(jobs)}m{len(powers)}",
            horizon=len(prices),
            tariff=Rates(list(enumerate(prices))),
        )


def read_front(path: Path) -> list[tuple[Number, Number]]:
    """Of the shop with this file of times; empty if none lies beside it."""
    beside = path.with_name(f"res_{number_of(path)}.csv")
    return [(makespan, cost) for makespan, cost in _rows(beside, 2)] if beside.is_file() else []


def _rows(path: Path, width: int) -> list[list[Number]]:
    rows = []
    with located(path):
        for number, line in enumerate(decode(read_bytes(path), path).splitlines(), 1):
            try:
                row = [finite(float(word), "a number") for word in line.split()]
            except (ValueError, InputError):
                row = []
            if line.strip() and len(row) != width:
                raise InputError(f"line {number}: expected {counted(width, 'number')}, not {shown(line)}")
            rows += [row] if row else []
        if not rows:
            raise InputError("the file is empty")
    return rows
