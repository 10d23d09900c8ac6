"""What energy counts for at each time: itself, a price, or a carbon intensity."""

from bisect import bisect_right
from itertools import accumulate, pairwise

from hfsp.shop.checker.open_hours import Exact
from hfsp.shop.instance import Instance, Rates
from hfsp.shop.numbers import exact
from hfsp.shop.objectives import SECOND


class Curve:
    """Energy counts as itself."""

    def at(self, time: Exact) -> Exact:
        return 1

    def over(self, start: Exact, end: Exact) -> Exact:
        """The area under the curve."""
        return end - start


class _Steps(Curve):
    def __init__(self, rates: Rates) -> None:
        self._since, self._rates = (list(map(exact, column)) for column in zip(*rates.rates, strict=True))
        self._period = exact(rates.period) if rates.period else None
        lengths = (end - begin for begin, end in pairwise([*self._since, self._period or self._since[-1]]))
        self._before: list[Exact] = [
            0,
            *accumulate(length * rate for length, rate in zip(lengths, self._rates, strict=True)),
        ]

    def at(self, time: Exact) -> Exact:
        return self._rates[bisect_right(self._since, time % self._period if self._period else time) - 1]

    def over(self, start: Exact, end: Exact) -> Exact:
        return self._area(end) - self._area(start)

    def _area(self, time: Exact) -> Exact:
        turns, rest = (time // self._period, time % self._period) if self._period else (0, time)
        step = bisect_right(self._since, rest) - 1
        return turns * self._before[-1] + self._before[step] + (rest - self._since[step]) * self._rates[step]


def curves_of(instance: Instance) -> dict[str, Curve]:
    """By the name of each second objective for which the shop has the data."""
    series = {
        name: objective.rates and getattr(instance, objective.rates) for name, objective in SECOND.items()
    }
    return {"energy": Curve()} | {name: _steps_of(rates) for name, rates in series.items() if rates}


def _steps_of(rates: Rates) -> _Steps:
    """Kept on the object, as a year of prices takes longer to add up than a plan to check."""
    if "_steps" not in vars(rates):
        vars(rates)["_steps"] = _Steps(rates)
    steps: _Steps = vars(rates)["_steps"]
    return steps
