"""The ε-constraint sweep of the textbook: one worker, default parameters, the full horizon, no hints."""

from ortools.sat.python import cp_model

from hfsp.models.cpsat import CpSatFormulation
from hfsp.shop.errors import InputError
from hfsp.shop.scaling import Solution
from hfsp.solvers.exact.backends import refusal
from hfsp.solvers.run.solutions import solution_of
from hfsp.solvers.run.state import Run


def sweep(run: Run) -> None:
    """The least first objective within ε, then the least second at that value, then ε one unit lower."""
    if reason := refusal(run.shop, "cpsat"):
        raise InputError(reason)
    run.begin("plain-sweep")
    budget = None
    while (end := _optimum(run, None, budget)) and (point := _optimum(run, end.first, budget)):
        budget = point.second - 1


def _optimum(run: Run, first: int | None, budget: int | None) -> Solution | None:
    """The least second objective at `first`, or without one the least first. None if none is proven."""
    formulation = CpSatFormulation(run.shop, run.shop.horizon)
    model = formulation.model
    if budget is not None:
        model.add(formulation.second <= budget)
    if first is not None:
        model.add(formulation.first <= first)
    model.minimize(formulation.first if first is None else formulation.second)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.random_seed = run.settings.seed % 2**31
    solver.parameters.catch_sigint_signal = False
    solver.parameters.max_time_in_seconds = run.remaining()
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        run.exclude(first, budget)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    found = solution_of(formulation.shop, *formulation.grids(solver.value))
    run.offer(found)
    if status != cp_model.OPTIMAL:
        return None
    run.exclude(*((found.first - 1, budget) if first is None else (first, found.second - 1)))
    return found
