"""Solvers and helpers for tests of campaigns."""

import os

from hfsp import Operation

_TIMED = ("seconds", "longest_seconds", "evaluations_per_s", "speed_ratio")


def untimed(tables):
    """The tables without the columns that depend on the clock."""
    return {
        name: [{column: value for column, value in row.items() if column not in _TIMED} for row in table]
        for name, table in tables.items()
    }


def shaft_on(machine):
    """A schedule of the demo shop: (26, 142) on T1, (23, 151) on T2."""
    turned = {"T1": 12, "T2": 9}[machine]
    return [Operation("Shaft", machine, 0, turned), Operation("Shaft", "G1", turned, turned + 14)]


def both_ways(shop):
    return [shaft_on("T1"), shaft_on("T2")]


def fast_way(shop):
    return [shaft_on("T2")]


def dies_with_seed_1(shop, seed):
    if seed == 1:
        os._exit(1)
    return both_ways(shop)
