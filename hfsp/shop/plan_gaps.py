"""How much better than each plan any schedule could be, read off the lower bound, in figures and in words."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

from hfsp.shop import front
from hfsp.shop.clock import UNITS_PER_HOUR
from hfsp.shop.instance import Instance
from hfsp.shop.limits import MAX_DECIMALS
from hfsp.shop.numbers import ENERGY_TOLERANCE, Number, exact, percent_up, rounded_down
from hfsp.shop.objectives import OBJECTIVES, Objectives, named_pair
from hfsp.shop.units import column_places, duration, places_of, unit_of

# What a plan does that is no worse in an objective; one that is better; and one that is below an amount.
_PHRASES = {
    "makespan": ("ends by then", "is faster", "takes less than {}"),
    "tardiness": ("is as punctual", "is more punctual", "has a tardiness below {}"),
    "energy": ("uses as little", "uses less energy", "uses less than {}"),
    "cost": ("costs as little", "costs less", "costs less than {}"),
    "carbon": ("causes as little", "causes less carbon", "causes less than {} of carbon"),
}


@dataclass(frozen=True)
class PlanGap:
    """What the bound says of one plan.

    `least`: for each objective, no schedule that is as good as the plan in the other one has less.
    `shares`: by how much the plan exceeds each; None where it does, and the least is not above 0.
    """

    least: Objectives
    shares: tuple[float | None, float | None]
    words: str


def plan_gaps_of(
    shop: Instance, pairs: Sequence[Objectives], proven: Sequence[bool], bound: Sequence[Objectives]
) -> tuple[PlanGap, ...]:
    """Empty if there is no bound, or if a plan contradicts it."""
    corners, gaps = front.non_dominated(bound), []
    for own, is_proven in zip(pairs, proven, strict=True):
        # The corners at or below the plan. A stored figure may be rounded; one corner more errs safely.
        begin = bisect_left(corners, -own[1] - ENERGY_TOLERANCE, key=lambda corner: -corner[1])
        end = bisect_right(corners, own[0], key=lambda corner: corner[0])
        if begin >= end:
            return ()
        least = (
            own if is_proven else named_pair(shop.axes, corners[begin][0], min(own[1], corners[end - 1][1]))
        )
        first, second = (share if math.isfinite(share) else None for share in map(front.excess, own, least))
        gaps.append(PlanGap(least, (first, second), _in_words(shop, own, least, corners[0][0])))
    return tuple(gaps)


def gap_columns(shop: Instance, gaps: Sequence[PlanGap]) -> dict[str, list[str]]:
    """For a table. They are about the second objective, or the first if only that is open, or else absent."""
    for axis in (1, 0):
        if any(gap.shares[axis] != 0 for gap in gaps):
            name, values = shop.axes[axis], [gap.least[axis] for gap in gaps]
            dimension = OBJECTIVES[name].dimension
            places = column_places(values, dimension)
            cells = [rounded_down(value, places) for value in values]
            if dimension != "money":
                places = max(len(f"{cell:f}".partition(".")[2].rstrip("0")) for cell in cells)
            shares = (gap.shares[axis] for gap in gaps)
            return {
                f"least {name}": [f"{cell:.{places}f}" for cell in cells],
                "gap": ["-" if share is None else f"{percent_up(share, 1):.1f}%" for share in shares],
            }
    return {}


def _in_words(shop: Instance, own: Objectives, least: Objectives, least_first: Number) -> str:
    if own == least:
        return "It is proven that no plan is better in one objective and as good in the other."
    sentences = []
    for axis in (1, 0):
        name, other = shop.axes[axis], shop.axes[1 - axis]
        if least[axis] == 0 and not OBJECTIVES[name].rates:  # no news: only a rate can go below 0
            continue
        as_good = f" that {_PHRASES[other][0]}"
        if axis == 0 and least[0] == least_first:  # it holds for all plans
            as_good = ""
        elif other == "tardiness" and own[0] == 0:
            as_good = " without tardiness"
        if own[axis] == least[axis]:
            sentences.append(f"No plan{as_good} {_PHRASES[name][1]}.")
        else:
            lower, upper = _told_apart(shop, name, least[axis], own[axis])
            sentences.append(f"No plan{as_good} {_PHRASES[name][2].format(lower)} (this one: {upper}).")
    return " ".join(sentences) or "The bound does not yet say how much better a plan could be."


def _told_apart(shop: Instance, objective: str, least: Number, own: Number) -> tuple[str, str]:
    """The least, with its unit and rounded down so that the sentence stays true, and the plan's figure."""
    dimension = OBJECTIVES[objective].dimension
    if dimension == "time" and shop.time_unit in ("min", "h"):
        per_unit = 3600 // UNITS_PER_HOUR[shop.time_unit]
        if 0 < (seconds := math.floor(exact(least) * per_unit)) < round(own * per_unit):
            return duration(shop, seconds / per_unit), duration(shop, own)
    places = places_of(own or least, dimension)
    while places < MAX_DECIMALS and float(rounded_down(least, places)) >= round(own, places):
        places += 1
    lower, upper = f"{rounded_down(least, places):f}", f"{own:z.{places}f}"
    if dimension != "money":
        lower, upper = (text.rstrip("0").rstrip(".") for text in (lower, upper))
    return f"{lower} {unit_of(shop, dimension)}".rstrip(), upper
