"""The ends of earlier annealing runs, kept by the paper's selection. They are more varied than the front."""

import numpy as np

from hfsp.shop.front import Corner
from hfsp.solvers.compiled.rng import Rng
from hfsp.solvers.memetic.plain.genome import Genome
from hfsp.solvers.nsga2.selection import new_ranking, select
from hfsp.solvers.run.settings import Nsga2Options

_PAPER = Nsga2Options()


class Population:
    def __init__(self) -> None:
        self._members: list[tuple[Corner, Genome]] = []

    def __len__(self) -> int:
        return len(self._members)

    def admit(self, children: list[tuple[Corner, Genome]], rng: Rng) -> None:
        pool = self._members + children
        scores, ranking = np.array([pair for pair, _ in pool], np.int64), new_ranking(len(pool))
        kept = select(scores, _PAPER.population, True, _PAPER.duplicate_drop_rate, ranking, rng)
        self._members = [pool[row] for row in ranking.chosen[:kept]]

    def near(self, cap: int, among: int, random: np.random.Generator) -> Genome:
        """One of the `among` members whose makespans are nearest to the cap."""
        nearest = sorted(self._members, key=lambda member: abs(member[0][0] - cap))[:among]
        return nearest[random.integers(len(nearest))][1]
