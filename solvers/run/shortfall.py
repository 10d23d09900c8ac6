"""Say so, and why, when a run has no schedule that meets the request."""

from hfsp.shop.errors import NoScheduleError
from hfsp.shop.numbers import readable
from hfsp.shop.result import Result
from hfsp.solvers.run.outcome import sound_bound
from hfsp.solvers.run.state import Run


def require_answer(run: Run, result: Result) -> None:
    """Raise NoScheduleError if there is no schedule, or if a query's nearest one does not meet it."""
    if not result.points:
        if result.stop_reason == "interrupted":
            raise KeyboardInterrupt
        raise NoScheduleError(_none_at_all(run))
    shop, settings, nearest = run.shop, run.settings, result.points[0]
    if settings.deadline is not None and run.pairs[0][0] > (limit := shop.to_ticks(settings.deadline)):
        wanted, best = f"ends by {settings.deadline}", f"the fastest found ends at {nearest.makespan}"
        impossible = sound_bound(run)[0][0] > limit
    elif settings.energy_budget is not None and run.pairs[-1][1] > (
        limit := shop.second_within(settings.energy_budget)
    ):
        wanted = f"stays within the energy {settings.energy_budget}"
        best = f"the cheapest found uses {readable(nearest.energy)}"
        impossible = sound_bound(run)[-1][1] > limit
    else:
        return
    if result.stop_reason != "interrupted":
        unsure = f"no schedule that {wanted} was found in time, though one may exist"
        raise NoScheduleError(f"{f'no schedule {wanted}' if impossible else unsure}; {best}")


def _none_at_all(run: Run) -> str:
    if not run.bound:
        return f"it is impossible to keep all rules of this shop: {run.obstacle or 'no schedule does'}"
    return "no schedule that keeps all rules was found in this time, though one may exist"
