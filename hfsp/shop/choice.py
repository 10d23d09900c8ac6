"""Choose one schedule of a front, and say what the choice costs."""

from collections.abc import Sequence
from fractions import Fraction

from hfsp.shop.errors import InputError, NoScheduleError, shown
from hfsp.shop.numbers import Number, exact, finite, plain
from hfsp.shop.result import ENERGY_TOLERANCE, Point, Result
from hfsp.shop.units import amount


def pick(result: Result, *, deadline: Number | None = None, energy_budget: Number | None = None) -> Point:
    """The knee of the front, or the cheapest point by a deadline, or the fastest within a budget.

    The knee lies farthest below the straight line between the two ends of the front.
    Raises NoScheduleError, which names the nearest point, if none meets the request.
    """
    if not isinstance(result, Result) or not result.points:
        raise InputError(f"pick takes a Result with points, as from hfsp.solve, not {shown(result)}")
    if deadline is not None and energy_budget is not None:
        raise InputError("give a deadline or an energy budget, not both")
    if deadline is not None:
        return _cheapest_by(result, _limit(deadline, "the deadline"))
    if energy_budget is not None:
        return _fastest_within(result, _limit(energy_budget, "the energy budget"))
    return _knee(result.points)


def figures_in_words(result: Result, point: Point) -> str:
    """'makespan 410 min, energy 388.5 kWh'."""
    shop = result.instance
    return f"makespan {amount(shop, point.makespan, 'time')}, energy {amount(shop, point.energy, 'energy')}"


def trade_in_words(result: Result, point: Point) -> str:
    """One sentence on what a point costs and saves against the fastest."""
    shop, fastest = result.instance, result.points[0]
    if len(result.points) == 1:
        return "It is the only plan of this result."
    if point.makespan == fastest.makespan:
        return "It is the fastest plan of this result, and uses the most energy."
    delay, saving = plain(exact(point.makespan) - exact(fastest.makespan)), fastest.energy - point.energy
    return (
        f"Against the fastest plan it takes {amount(shop, delay, 'time')} "
        f"({_percent(delay / fastest.makespan)}) longer and saves {amount(shop, saving, 'energy')} "
        f"({_percent(saving / fastest.energy)}{'' if shop.time_unit else ' of the energy'})."
    )


def _limit(value: Number, what: str) -> Number:
    limit = finite(value, what)
    if limit < 0:
        raise InputError(f"{what} must not be negative, but is {limit}")
    return limit


def _cheapest_by(result: Result, deadline: Number) -> Point:
    for point in reversed(result.points):
        if point.makespan <= deadline:
            return point
    request = f"ends by {amount(result.instance, deadline, 'time')}"
    raise _none_fits(result, request, 0, [corner.makespan > deadline for corner in result.lower_bound])


def _fastest_within(result: Result, budget: Number) -> Point:
    most = budget + ENERGY_TOLERANCE  # so that an energy copied from a message fits
    for point in result.points:
        if point.energy <= most:
            return point
    request = f"keeps within an energy of {amount(result.instance, budget, 'energy', 6)}"
    raise _none_fits(result, request, len(result.points) - 1, [c.energy > most for c in result.lower_bound])


def _none_fits(result: Result, request: str, nearest: int, corner_fails: list[bool]) -> NoScheduleError:
    shop, point = result.instance, result.points[nearest]
    proven = result.complete or (corner_fails and all(corner_fails))
    return NoScheduleError(
        f"no plan of this result {request}. The nearest is plan {nearest + 1}: makespan "
        f"{amount(shop, point.makespan, 'time')}, energy {amount(shop, point.energy, 'energy', 6)}. "
        + ("It is proven that no such plan exists." if proven else "A longer search may find one.")
    )


def _knee(points: Sequence[Point]) -> Point:
    first, last = points[0], points[-1]
    if len(points) < 3:
        return first

    def share(value: Number, least: Number, most: Number) -> Fraction:
        return Fraction(exact(value) - exact(least)) / Fraction(exact(most) - exact(least))

    def rank(point: Point) -> tuple[Fraction, Fraction]:
        time = share(point.makespan, first.makespan, last.makespan)
        energy = share(point.energy, last.energy, first.energy)
        return time + energy, max(time, energy)  # on a straight front, the middle

    return min(points, key=rank)


def _percent(share: float) -> str:
    return f"{share:.1%}" if share >= 0.0005 else "under 0.1%"
