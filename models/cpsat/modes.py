"""Speeds: the literals of a job's modes on a machine sum to "it runs there".

A mode has its own duration and power. Where modes differ in their setups, a literal stands for each pair of a
mode and a setup that the order may bring.
"""

from collections import defaultdict

from ortools.sat.python.cp_model import IntVar, LinearExpr

from hfsp.models.cpsat.variables import Variables


def add_modes(variables: Variables) -> None:
    for place, ways in variables.ways.items():
        if len(ways) > 1:
            variables.model.add_exactly_one([~variables.assigned[place], *(taken for _, taken in ways)])


def with_setups_of_modes(
    variables: Variables, job: int, machine: int, causes: dict[int, list[IntVar]]
) -> dict[int, list[IntVar]]:
    """`causes` has the literals that bring each setup, 0 too. The result adds what each mode needs more."""
    ways, whole = variables.ways[job, machine], defaultdict(list)
    pairs = {}
    for setup, when in causes.items():
        brought = variables.any_of(when)
        for way, taken in ways:
            both = variables.boolean("", variables.hinted(brought) and variables.hinted(taken))
            pairs[setup, way.mode] = both
            whole[setup + way.extra_setup].append(both)
        variables.model.add(LinearExpr.sum([pairs[setup, way.mode] for way, _ in ways]) == brought)
    for way, taken in ways:
        variables.model.add(LinearExpr.sum([pairs[setup, way.mode] for setup in causes]) == taken)
    return whole
