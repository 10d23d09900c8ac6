"""A machine changes over at least along the shortest walk through the families of its jobs.

Take the families in the order in which each first appears, and then the last job's. Between two of them lies
at least the shortest way from one to the other, which may lead through families that appear again.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from hfsp.shop.scaling import Ints

_MOST_FAMILIES = 30  # with more, the walk has too many arcs to pay


def least_changeovers(
    model: CpModel,
    family: Ints,
    times: Ints,
    used: IntVar,
    assigned: Sequence[IntVar],
    first: Sequence[IntVar],
    last: Sequence[IntVar],
) -> LinearExpr:
    """`family` and the literals are by job. `times` is [family before, family after], and not negative."""
    names, sizes = np.unique(family, return_counts=True)
    if (
        len(names) > _MOST_FAMILIES
        or not (way := shortest_ways(times[np.ix_(names, names)], sizes > 1)).any()
    ):
        return LinearExpr.constant(0)
    members, depot = [np.flatnonzero(family == name).tolist() for name in names], len(names)
    arcs, terms = [(depot, depot, ~used)], []
    ends_with = [
        [model.new_bool_var("") for _ in names] for _ in names
    ]  # [the last to appear, the last job's]
    for one, jobs in enumerate(members):
        present, opens, appears_last = (model.new_bool_var("") for _ in range(3))
        model.add_max_equality(present, [assigned[job] for job in jobs])
        model.add(opens == sum(first[job] for job in jobs))
        model.add(appears_last == sum(ends_with[one]))
        model.add(sum(row[one] for row in ends_with) == sum(last[job] for job in jobs))
        onwards = [(one, other, model.new_bool_var("")) for other in range(depot) if other != one]
        arcs += [(one, one, ~present), (depot, one, opens), (one, depot, appears_last), *onwards]
        terms += [int(way[one, other]) * taken for _, other, taken in onwards]
        terms.append(LinearExpr.weighted_sum(ends_with[one], way[one].tolist()))
    model.add_circuit(arcs)
    return LinearExpr.sum(terms)


def shortest_ways(times: Ints, passable: NDArray[np.bool_]) -> Ints:
    """[family, later family]: the least time of all changeovers in between, by way of passable families."""
    way = times.copy()
    np.fill_diagonal(way, 0)
    for between in np.flatnonzero(passable):
        way = np.minimum(way, way[:, [between]] + way[[between]])
    return way
