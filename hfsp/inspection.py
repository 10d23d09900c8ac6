"""`hfsp.check` and `hfsp.describe`: what can be said about a plan or a shop without solving."""

from hfsp.io.given import PlanLike, read_plan, require_instance
from hfsp.shop import checker
from hfsp.shop.description import Description, description_of
from hfsp.shop.instance import Instance


def check(instance: Instance, operations: PlanLike) -> checker.Verdict:
    """Hold a plan against every rule of the shop, and work out its makespan and energy.

    Args:
        operations: A Point, Operations or (job, machine, start, end) tuples, a pandas frame, or a file.

    Returns:
        A Verdict, which is true if the plan is feasible.
    """
    return checker.check(instance, read_plan(operations, instance))


def describe(instance: Instance) -> Description:
    """The shop as hfsp understood it, with the load of each stage and the likely bottleneck."""
    require_instance(instance)
    return description_of(instance)
