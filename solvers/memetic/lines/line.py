"""What the searches on a line share: they trade in job orders."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from hfsp.shop.scaling import Ints, ScaledShop, Solution
from hfsp.solvers.compiled.archive import FIRST, SECOND, new_archive
from hfsp.solvers.compiled.rng import new_rng
from hfsp.solvers.memetic.caps import Generation


def order_of(solution: Solution) -> Ints:
    order: Ints = solution.start[0].argsort(kind="stable")
    return order


class LineAnnealer(ABC):
    """One thread's search. Its archive holds one schedule: the shortest."""

    def __init__(self, shop: ScaledShop, stop: Ints) -> None:
        self.shop, self.archive, self.evaluations = shop, new_archive(shop), 0
        self._stop, self._rng = stop, new_rng()
        self.archive.machine[0] = np.arange(shop.stages)[:, None]

    @abstractmethod
    def starts_of(self, order: Ints) -> Ints:
        """[stage, job]: the earliest starts with the jobs in this order."""

    @abstractmethod
    def _search(self, order: Ints, effort: float, random: np.random.Generator) -> None:
        """Go on from the best order so far for `effort` nominal nanoseconds, and offer what is found."""

    def construct(self, machines: Sequence[Ints], parent: Solution, seed: int) -> None:
        """A line has no machines to choose."""
        self._offer(order_of(parent))

    def anneal(self, generation: Generation) -> None:
        self._rng[:], self.evaluations = new_rng(*generation.seeds), 0
        order = order_of(generation.front[0])
        self._search(order, generation.effort * 1e9, np.random.default_rng(generation.seeds))

    def _makespan(self, order: Ints) -> int:
        return int(self.starts_of(order)[-1, order[-1]] + self.shop.arrays.duration[order[-1], -1])

    def _offer(self, order: Ints) -> None:
        arrays, archive, makespan = self.shop.arrays, self.archive, self._makespan(order)
        if not archive.size[0] or makespan < archive.entries[FIRST, 0]:
            archive.size[0], archive.start[0] = 1, self.starts_of(order)
            archive.entries[FIRST, 0] = makespan
            archive.entries[SECOND, 0] = min(makespan, self.shop.horizon) * arrays.base_power
