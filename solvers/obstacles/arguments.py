"""Try each argument in turn. Each looks at a part of the rules only, so a further rule keeps it true."""

from dataclasses import replace

from hfsp.shop.errors import UnsuitedShopError
from hfsp.shop.scaling import ScaledShop, scale
from hfsp.solvers.obstacles.best_case import BestCase
from hfsp.solvers.obstacles.jobs import job_obstacles
from hfsp.solvers.obstacles.loads import load_obstacles
from hfsp.solvers.obstacles.pins import pin_obstacles
from hfsp.solvers.run.shortfall import some_of


def obstacle_in(shop: ScaledShop) -> str | None:
    """Why the shop has no schedule. None means only that no quick argument shows it."""
    case = _best_case(shop)
    for argument in (pin_obstacles, job_obstacles, load_obstacles):  # each assumes that those before passed
        if found := list(argument(case)):
            return some_of(found, "; ")
    return None


def _best_case(shop: ScaledShop) -> BestCase:
    """Calendars stop at the last deadline. To say how long a job really needs, they must go on."""
    instance = shop.instance
    unlimited = replace(instance, horizon=None, jobs=[replace(job, deadline=None) for job in instance.jobs])
    try:
        scaled = scale(unlimited)
    except UnsuitedShopError:
        return BestCase(instance, shop, is_endless=False)
    return BestCase(instance, scaled, is_endless=not scaled.horizon_is_cut)
