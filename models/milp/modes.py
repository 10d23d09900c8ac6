"""Speeds: the variables of a job's modes on a machine sum to `assigned`.

With a calendar, a setup's pieces depend on its whole length. So where modes differ in their setups, a
variable for each pair of a mode and a setup that the order may bring sums to either of the two.
"""

from hfsp.models.milp.operations import Operations
from hfsp.models.milp.variables import Variables


def add_modes(variables: Operations) -> None:
    model, rows = variables.model, variables.rows("hfsp_modes")
    for place in model.assigned:
        if len(ways := variables.ways(*place)) > 1:
            rows.add(sum(taken for _, taken in ways) == model.assigned[place])


def pair_modes_with_setups(variables: Variables) -> None:
    model, rows = variables.model, variables.rows("hfsp_pairs")
    for place in model.assigned:
        if variables.is_paired(*place):
            ways, setups = variables.ways(*place), variables.setups(*place)
            for setup, arcs in setups.items():
                rows.add(sum(model.hfsp_pair[*place, setup, way.mode] for way, _ in ways) == sum(arcs))
            for way, taken in ways:
                rows.add(sum(model.hfsp_pair[*place, setup, way.mode] for setup in setups) == taken)
