"""Try each argument in turn. Each looks at a part of the rules only, so a further rule keeps it true."""

from dataclasses import replace

from hfsp.shop.errors import NoScheduleError, UnsuitedShopError
from hfsp.shop.numbers import Number
from hfsp.shop.scaling import ScaledShop, scale
from hfsp.shop.units import instant
from hfsp.solvers.obstacles.best_case import BestCase
from hfsp.solvers.obstacles.jobs import job_obstacles
from hfsp.solvers.obstacles.loads import load_obstacles
from hfsp.solvers.obstacles.pins import pin_obstacles
from hfsp.solvers.obstacles.power import power_obstacles
from hfsp.solvers.obstacles.resources import resource_obstacles
from hfsp.solvers.obstacles.waits import wait_obstacles
from hfsp.solvers.run.shortfall import some_of
from hfsp.solvers.run.state import Run

# Each assumes that those before it passed.
_ARGUMENTS = power_obstacles, pin_obstacles, job_obstacles, wait_obstacles, load_obstacles, resource_obstacles


def obstacle_in(shop: ScaledShop, deadline: Number | None = None) -> str | None:
    """Why the shop has no schedule, or none that ends by `deadline`. None if no quick argument shows it."""
    case = BestCase(shop.instance, deadline, *_without_limits(shop))
    for argument in _ARGUMENTS:
        if found := list(argument(case)):
            return some_of(found, "; ")
    return None


def require_possible_deadline(run: Run) -> None:
    """A deadline is no rule of the shop, so what stands in its way says nothing about the run's bound."""
    shop, deadline = run.shop, run.settings.deadline
    if deadline is None or not run.bound or run.best_within(shop.to_ticks(deadline)):
        return
    if obstacle := obstacle_in(shop, deadline):
        when = instant(shop.instance, deadline)
        raise NoScheduleError(f"it is impossible: no schedule ends by {when}, as {obstacle}")


def _without_limits(shop: ScaledShop) -> tuple[ScaledShop, bool]:
    """Calendars stop at the last deadline. To say how long a job really needs, they must go on."""
    instance = shop.instance
    jobs = [replace(job, deadline=None) for job in instance.jobs]
    unlimited = replace(instance, horizon=None, jobs=jobs, objectives=(instance.axes[0], "energy"))
    try:
        scaled = scale(unlimited)
    except UnsuitedShopError:
        return shop, False
    return scaled, not scaled.horizon_is_cut
