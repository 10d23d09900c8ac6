"""A crew, or the power limit, that has no room for all its work in time."""

from collections.abc import Iterator
from operator import itemgetter

from hfsp.models.bounds.alone import each_alone
from hfsp.models.bounds.resources import least_makespans
from hfsp.models.windows import windows_of
from hfsp.shop.units import amount, instant
from hfsp.solvers.obstacles.best_case import BestCase


def resource_obstacles(case: BestCase) -> Iterator[str]:
    shop, instance = case.shop, case.instance
    limits = [limit for job in range(shop.jobs) if (limit := case.limit(job))]
    if len(limits) < shop.jobs or not shop.has_flow_limits:
        return
    ends = least_makespans(shop, each_alone(shop), windows_of(shop))
    (resource, end), (time, why) = max(ends, key=itemgetter(1), default=(0, None)), max(limits)
    if end is not None and end > shop.to_ticks(time):
        if resource:
            cause = f"the crew {instance.crews[resource - 1].name} cannot do all its work"
        else:
            most = amount(instance, instance.power_limit or 0, "power", 9)
            cause = f"within the power limit of {most}, the work cannot end"
        named = why.replace("its", "the last")
        yield f"{cause} before {case.at(end)}, and {named} is {instant(instance, time)}"
