"""Which ε-constraint steps are still open. They follow from the schedules and the bound alone."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from hfsp.shop.front import Corner, coarsened
from hfsp.shop.scaling import NEVER
from hfsp.solvers.exact.query import Objective
from hfsp.solvers.run.state import Run

_SPLIT_ABOVE = (
    0.3  # wider shares of the second objective's range are halved first, to spread the points found
)
_UNEVENNESS = 1.1  # with max_points, a stretch may be so many times wider than an even one
_FINEST_CUT = 8  # units of the second objective


class Step(NamedTuple):
    """Minimise one objective, with the other at most `limit`."""

    objective: Objective
    limit: int
    reach: tuple[int, int] = (NEVER, NEVER)  # the budgets that are open between the known neighbours


def open_steps(run: Run, hurried: bool) -> list[Step]:
    """The most useful first: the two ends, then the widest stretches. In a hurry all stretches are halved."""
    steps = _asked_for(run, hurried)
    # Even where a request cannot be met, the user is told the nearest schedule, or that there is none.
    return steps if steps or run.solutions else _least_first([], run.bound, NEVER)


def _asked_for(run: Run, hurried: bool) -> list[Step]:
    settings, shop, pairs, bound = run.settings, run.shop, run.pairs, run.bound
    if settings.deadline is not None and shop.by_makespan:
        return _least_second(pairs, bound, min(shop.to_ticks(settings.deadline), NEVER))
    if settings.energy_budget is not None:
        return _least_first(pairs, bound, min(shop.second_within(settings.energy_budget), NEVER))
    steps = _least_first(pairs, bound, NEVER)
    if settings.max_points != 1:
        steps += _least_second(pairs, bound, NEVER)
    if not pairs:
        return steps
    if settings.energy_step is not None:
        stride = energy_stride(run)
        for place in coarsened(pairs, stride)[:-1]:
            steps += _least_first(pairs, bound, max(pairs[place][1] - stride, pairs[-1][1]))
        return steps
    if settings.max_points is not None:
        anchors = sorted({pairs[0], pairs[-1], *set(pairs).intersection(bound)})
        # Enough points may be proven by chance and still lie in a heap.
        widest = _UNEVENNESS / max(1, settings.max_points - 1) if len(anchors) >= settings.max_points else 0
        return steps + _between(anchors, bound, 0, widest)
    return steps + _between(pairs, bound, 0 if hurried else _SPLIT_ABOVE)


def energy_stride(run: Run) -> int:
    """The energy step in whole units, rounded up."""
    return max(1, -run.shop.second_within(-(run.settings.energy_step or 0)))


def beside(steps: Sequence[Step], busy: Sequence[Step]) -> list[Step]:
    """The steps away from those in work. If there are none, a cut through the widest stretch left."""
    free = [s for s in steps if not any(s.reach[0] <= b.reach[1] and b.reach[0] <= s.reach[1] for b in busy)]
    cuts = []
    for step in () if free else steps:
        low, high = step.reach
        marks = sorted({low, high, *(b.limit for b in busy if low <= b.limit <= high)})
        cuts += [
            (b - a, step._replace(limit=(a + b) // 2)) for a, b in pairwise(marks) if b - a > _FINEST_CUT
        ]
    return free or [step for _, step in sorted(cuts, reverse=True)]


def _least_first(pairs: Sequence[Corner], bound: Sequence[Corner], budget: int) -> list[Step]:
    known = next((pair for pair in pairs if pair[1] <= budget), None)
    corner = next((corner for corner in bound if corner[1] <= budget), None)
    return [] if known == corner else [Step("first", budget, (budget, budget))]


def _least_second(pairs: Sequence[Corner], bound: Sequence[Corner], cap: int) -> list[Step]:
    known = next((pair for pair in reversed(pairs) if pair[0] <= cap), None)
    corner = next((corner for corner in reversed(bound) if corner[0] <= cap), None)
    return [] if known == corner else [Step("second", cap, (-NEVER, -NEVER))]


def _between(
    anchors: Sequence[Corner], bound: Sequence[Corner], split_above: float, skip_up_to: float = 0
) -> list[Step]:
    """A step for each two neighbours between which the bound leaves room: above `skip_up_to` of the range."""
    width, height = anchors[-1][0] - anchors[0][0], anchors[0][1] - anchors[-1][1]
    ranked = []
    for left, right in pairwise(anchors):
        lowest = max(right[1], min((second for first, second in bound if first < right[0]), default=NEVER))
        if (share := (left[1] - lowest) / height) > skip_up_to:
            budget = (lowest + left[1]) // 2 if share > split_above else left[1] - 1
            step = Step("first", budget, (lowest, left[1] - 1))
            ranked.append((share * (1 + (right[0] - left[0]) / width), step))
    return [step for _, step in sorted(ranked, reverse=True)]
