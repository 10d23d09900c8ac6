"""What the sweep asks of a back end, and what it gets."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from hfsp.shop.scaling import ScaledShop, Solution


@dataclass(frozen=True)
class Query:
    """Minimise one objective among the schedules within `makespan` and `energy` (None: no limit)."""

    objective: Literal["makespan", "energy"]
    makespan: int
    energy: int | None
    at_least: int  # already proven of the objective
    hint: Solution | None  # within both limits
    seconds: float  # building the model included
    seed: int = 0


@dataclass(frozen=True)
class Answer:
    """The schedules met, and a value below which the objective cannot go; None if there is no schedule."""

    solutions: tuple[Solution, ...]
    bound: int | None
    finished: bool


Backend = Callable[[ScaledShop, Query, Callable[[], bool]], Answer]
"""Answers a query. It gives up soon after its last argument returns true."""
