"""An instance with its integer arrays, and the way between their units."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hfsp.shop.instance import Instance
from hfsp.shop.numbers import Number, exact, plain, plain_bound
from hfsp.shop.objectives import Objectives, named_pair
from hfsp.shop.rules import Rule
from hfsp.shop.scaling.arrays import ENERGY, NEVER, ShopArrays
from hfsp.shop.scaling.horizon import Reach


@dataclass(frozen=True, eq=False)
class ScaledShop:
    """`first_unit` and `second_unit` are what 1 of a solver's objectives is in the user's units.

    Solvers look no further than `horizon`. That loses no point of the front, unless `horizon_is_cut`.
    """

    instance: Instance
    rules: frozenset[Rule]
    arrays: ShopArrays
    ticks_per_unit: int
    first_unit: Fraction
    second_unit: Fraction
    reach: Reach
    horizon: int
    horizon_is_cut: bool
    floor: tuple[int, int]  # no schedule is below this in either objective

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "views"}

    @property
    def jobs(self) -> int:
        return len(self.instance.jobs)

    @property
    def stages(self) -> int:
        return len(self.instance.stages)

    @property
    def machines(self) -> int:
        return len(self.instance.machines)

    @property
    def is_plain(self) -> bool:
        """Makespan against energy, on machines that are always open, with nothing promised or pinned."""
        return self.arrays.calendars is None

    @property
    def by_makespan(self) -> bool:
        return self.instance.axes[0] == "makespan"

    @property
    def is_priced(self) -> bool:
        """Whether the second objective is cost or carbon."""
        return self.instance.axes[1] != "energy"

    @property
    def has_flow_limits(self) -> bool:
        return bool((flow := self.arrays.flow) and (flow.has_waits or flow.has_resources))

    def machines_of(self, stage: int) -> range:
        return range(self.arrays.first_machine[stage], self.arrays.first_machine[stage + 1])

    @cached_property
    def visits(self) -> NDArray[np.bool_]:
        """[stage, job]: whether the job has an operation there."""
        return np.array(
            [self.arrays.duration[:, self.machines_of(s)].any(axis=1) for s in range(self.stages)]
        )

    @cached_property
    def operations(self) -> int:
        return int(self.visits.sum())

    @cached_property
    def views(self) -> ShopArrays:
        """The arrays for loops in plain Python: they give Python's own integers, several times faster."""
        views: ShopArrays = viewed(self.arrays)
        return views

    @cached_property
    def is_trade_off(self) -> bool:
        """False if the second objective cannot fall as the first rises, so that the front is one point."""
        arrays = self.arrays
        costs = arrays.work_energy, arrays.standby_power, arrays.startup_energy, arrays.setup_power
        spent = any(cost.any() for cost in costs) or (
            arrays.works is not None and arrays.works[..., ENERGY].any()
        )
        if self.is_priced:  # at a negative price even switching and base power earn
            return bool(spent or arrays.base_power or (arrays.switch_energy % NEVER).any())
        return bool(spent or (arrays.base_power and not self.by_makespan))

    def to_time(self, ticks: int) -> Number:
        whole, rest = divmod(ticks, self.ticks_per_unit)
        return ticks / self.ticks_per_unit if rest else whole

    def to_ticks(self, time: Number) -> int:
        """The last tick that is not after `time`."""
        return math.floor(Fraction(exact(time)) * self.ticks_per_unit)

    def to_objectives(self, pair: tuple[int, int]) -> Objectives:
        return named_pair(
            self.instance.axes, plain(pair[0] * self.first_unit), plain(pair[1] * self.second_unit)
        )

    def to_corner(self, pair: tuple[int, int]) -> Objectives:
        """As `to_objectives`, for a lower bound, which must not be rounded up."""
        first, second = plain_bound(pair[0] * self.first_unit), plain_bound(pair[1] * self.second_unit)
        return named_pair(self.instance.axes, first, second)

    def first_within(self, value: Number) -> int:
        """The most units of the first objective that do not exceed `value`."""
        return math.floor(Fraction(exact(value)) / self.first_unit)

    def second_within(self, value: Number) -> int:
        """As `first_within`, but it allows for the rounding of a float."""
        units = Fraction(exact(value)) / self.second_unit
        return math.floor(units + min(abs(units) / 10**14, Fraction(1, 2)))


def viewed(value: Any) -> Any:
    """An array, or a named tuple of them, as memory views."""
    if isinstance(value, tuple):
        return type(value)(*map(viewed, value))
    return value.data if isinstance(value, np.ndarray) else value
