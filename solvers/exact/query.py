"""What the sweep asks of a back end, and what it gets."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from hfsp.shop.scaling import ScaledShop, Solution

Objective = Literal["first", "second"]


@dataclass(frozen=True)
class Query:
    """Minimise one objective among the schedules within `first` and `second` (None: no limit)."""

    objective: Objective
    first: int | None
    second: int | None
    at_least: int  # already proven of the objective
    hint: Solution | None  # within both limits
    seconds: float  # building the model included
    seed: int = 0
    horizon: int | None = None  # the latest end, if it is not the shop's
    attempt: Solution | None = None  # where there is no hint, a schedule that nearly keeps the rules

    @property
    def limits(self) -> tuple[int | None, int | None]:
        return self.first, self.second

    def horizon_in(self, shop: ScaledShop) -> int:
        return shop.horizon if self.horizon is None else self.horizon

    def unanswered(self, solutions: tuple[Solution, ...] = ()) -> "Answer":
        """The answer that proves nothing new."""
        return Answer(solutions, self.at_least, False)


@dataclass(frozen=True)
class Answer:
    """The schedules met, and a value below which the objective cannot go; None if there is no schedule."""

    solutions: tuple[Solution, ...]
    bound: int | None
    finished: bool


Backend = Callable[[ScaledShop, Query, Callable[[], bool]], Answer]
"""Answers a query. It gives up soon after its last argument returns true."""
