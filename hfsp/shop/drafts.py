"""A plan that someone is still editing. It may break rules, and is shown as it stands."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import localcontext
from functools import cached_property

from hfsp.shop.checker.calendars import working_time
from hfsp.shop.checker.open_hours import Exact
from hfsp.shop.checker.plan import NO_ROUNDING, Plan, Visit
from hfsp.shop.checker.verdict import RULES, figures, judge
from hfsp.shop.errors import CheckError
from hfsp.shop.instance import Instance, Processing
from hfsp.shop.numbers import exact
from hfsp.shop.schedule import Schedule
from hfsp.shop.timeline import Fault, Timeline, laid_out


class _WatchedPlan(Plan):
    """Remembers which operations a rule names in its message."""

    def __init__(self, instance: Instance, operations: Schedule) -> None:
        self.blamed: set[tuple[str, str]] = set()
        super().__init__(instance, operations)

    @cached_property
    def makespan(self) -> Exact:
        """An operation may have been moved past the end of its job's last one."""
        return max((visit.end for visit in self.visits()), default=0)

    def named(self, job: str, machine: str) -> str:
        self.blamed.add((job, machine))
        return super().named(job, machine)


def draft_of(instance: Instance, operations: Schedule) -> Timeline:
    """As `timeline_of`, but a plan that breaks rules gets `faults`, and the figures that it has as it stands.

    Its verdict has no `accounts` if an operation is missing, or has no known power or price.
    """
    with localcontext(NO_ROUNDING):
        plan = _WatchedPlan(instance, operations)
        if (verdict := judge(plan)).feasible:
            return laid_out(plan, verdict)
        faults = tuple(_faults(plan))
        if not any(plan.visits()):
            raise CheckError(f"no operation of the plan belongs to this shop: {faults[0].words}")
        has_accounts = _can_be_priced(plan)
        for visit in plan.visits():
            visit.setup = visit.setup or []
        verdict = replace(figures(plan, has_accounts), violations=verdict.violations)
        for visit in plan.visits():
            _make_drawable(plan, visit)
        return replace(laid_out(plan, verdict), faults=faults)


def _faults(plan: _WatchedPlan) -> Iterator[Fault]:
    yield from (Fault(words, frozenset()) for words in plan.strangers)
    for rule in RULES:
        plan.blamed.clear()
        for words in rule.violations(plan):
            yield Fault(words, frozenset(plan.blamed))
            plan.blamed.clear()


def _can_be_priced(plan: Plan) -> bool:
    shop = plan.instance
    is_whole = all(
        [visit.stage for visit in plan.routes[job.name]] == sorted({shop.stage_of[m] for m in job.processing})
        for job in shop.jobs
    )
    has_rates = shop.rates_end is None or plan.makespan <= exact(shop.rates_end)
    return (
        is_whole and has_rates and all(visit.work and _has_its_time(plan, visit) for visit in plan.visits())
    )


def _has_its_time(plan: Plan, visit: Visit) -> bool:
    worked = sum(end - begin for begin, end in working_time(plan, visit))
    return visit.work is not None and visit.start >= 0 and worked == exact(visit.work.time)


def _make_drawable(plan: Plan, visit: Visit) -> None:
    """A start or an end in closed time gets a piece of no length, to show where the plan puts it."""
    visit.end = max(visit.start, visit.end)
    pieces = list(working_time(plan, visit)) or [(visit.start, visit.end)]
    pieces = [(visit.start, visit.start)] * (pieces[0][0] != visit.start) + pieces
    pieces += [(visit.end, visit.end)] * (pieces[-1][1] != visit.end)
    visit.work, visit.worked = visit.work or Processing(1), pieces
