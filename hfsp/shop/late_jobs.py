"""Which jobs of a plan are late, in words."""

from collections.abc import Mapping

from hfsp.shop.errors import counted
from hfsp.shop.instance import Instance
from hfsp.shop.numbers import Number
from hfsp.shop.options import either, option
from hfsp.shop.result import Result
from hfsp.shop.units import duration

Late = Mapping[str, Number]  # by how much, for each late job


def worst_first(late: Late) -> list[tuple[str, Number]]:
    return sorted(late.items(), key=lambda item: -item[1])


def lateness_in_words(shop: Instance, late: Late, named: int = 0) -> str:
    """'2 of 20 jobs are late: A by 3 h, B by 10 min.' Only the `named` worst are named.

    Empty if the shop has no due dates.
    """
    if not late:
        return "No job is late." if shop.has_due_dates else ""
    count = f"{len(late):,} of {counted(len(shop.jobs), 'job')} {'is' if len(late) == 1 else 'are'} late"
    worst = [f"{name} by {duration(shop, by)}" for name, by in worst_first(late)[:named]]
    more = f", and {len(late) - named:,} more" if len(late) > named else ""
    return f"{count}: {', '.join(worst)}{more}." if worst else f"{count}."


def punctuality_advice(result: Result) -> str:
    """For whoever holds a plan with late jobs: where to get a better one. Empty if there is no advice."""
    if punctual := [n for n, point in enumerate(result.points, 1) if point.tardiness == 0 and not point.late]:
        way = either(f"--plan {punctual[-1]}", f"result.points[{punctual[-1] - 1}]")
        return f"Plan {punctual[-1]} has nothing late; choose it with {way}."
    first, second = result.instance.axes
    if first == "tardiness":
        return ""
    return f"The search did not aim at due dates; solve with {option(objectives=('tardiness', second))}."
