"""One thread's share of a generation: choose parents from the front, cross some, and anneal them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from typing import Any, NamedTuple, TypeVar

import numpy as np

from hfsp.models.symmetry import identical_machines
from hfsp.shop.scaling import NEVER, NOBODY, Ints, ScaledShop, Solution
from hfsp.solvers.compiled.rng import new_rng
from hfsp.solvers.memetic.free_search import anneal_freely, new_incumbent
from hfsp.solvers.memetic.genome import Genome, crossed, fill_table, genome_of, untangle
from hfsp.solvers.memetic.goal import Goal
from hfsp.solvers.memetic.goal_picker import GoalPicker, scales_of
from hfsp.solvers.memetic.lane_search import anneal_lanes, new_runs
from hfsp.solvers.memetic.lane_timing import new_lanes
from hfsp.solvers.memetic.order_search import anneal_order, new_direction
from hfsp.solvers.memetic.population import Population
from hfsp.solvers.memetic.sliding_search import anneal_sliding, new_heads_and_tails
from hfsp.solvers.memetic.vectors import LANES
from hfsp.solvers.memetic.waiting import adopt, new_workspace, time_and_offer
from hfsp.solvers.nsga2.crossover import cross_orders
from hfsp.solvers.nsga2.selection import new_ranking, select

Item = TypeVar("Item")
_FROM_POPULATION, _CROSSOVER_RATE = 0.3, 0.2
_FAST_LANES = 3  # they try to beat the fastest point


class Shares(NamedTuple):
    """Of a generation's effort, for each local search."""

    order: float
    sliding: float
    lanes: float
    free: float


def shares_for(shop: ScaledShop) -> Shares:
    """Free orders pay in small shops, the sliding window in large ones."""
    size = math.log(shop.operations)

    def between(small: int, at_small: float, large: int, at_large: float) -> float:
        return float(np.interp(size, np.log([small, large]), [at_small, at_large]))

    twins = sum(map(len, identical_machines(shop))) / shop.machines
    if shop.is_trade_off:
        sliding, free = between(100, 0.1, 3000, 0.7), between(40, 0.6, 120, 0.1)
        weights = 0.2 * twins, sliding, 1 - sliding - free, free
    else:
        weights = 0.1 + twins, 1.0 - 0.9 * twins, 0.0, between(100, 3.0, 500, 0.1)
    return Shares(*(weight / sum(weights) for weight in weights))


class Annealer:
    """Effort is in nominal seconds, turned into steps by fixed rates, so that it repeats exactly."""

    def __init__(self, shop: ScaledShop, stop: Ints) -> None:
        self.shop, self.workspace = shop, new_workspace(shop, stop)
        self._scales, self._shares = scales_of(shop), shares_for(shop)
        self._lanes, self._heads_and_tails, self._incumbent = (
            new_lanes(shop),
            new_heads_and_tails(shop),
            new_incumbent(shop),
        )
        self._population = Population()
        self._directions = [new_direction(shop, mirrored) for mirrored in (False, True)]

    def kernels(self) -> list[tuple[Any, ...]]:
        """What `anneal` may call, with arguments of the right types. All are compiled in one go."""
        workspace, goal = self.workspace, Goal(0, 1.0, 1.0, 1.0, 1.0)
        order, machine = self._lanes.order[0], self._lanes.machine[0]
        return [
            (adopt, workspace.table, order, machine),
            (time_and_offer, workspace, 0),
            (untangle, workspace.table, order, machine),
            (cross_orders, order, order, order, 0, 0, 0, order, workspace.rng),
            (select, workspace.tail, 0, True, 1.0, new_ranking(0), workspace.rng),
            (anneal_order, workspace, self._directions[0], goal, 0),
            (anneal_sliding, workspace, self._heads_and_tails, order, machine, goal, 1.0, 0),
            (anneal_lanes, workspace, self._lanes, new_runs([], 1), 0),
            (anneal_freely, workspace, self._incumbent, goal, 0),
        ]

    def construct(self, machine: Ints, caps: Sequence[int], random: np.random.Generator) -> None:
        """Offer a random job order on the given [stage, job] machines, timed under each cap."""
        order = random.permutation(self.shop.jobs).astype(np.uint16)
        adopt(
            self.workspace.table, order, np.where(self.shop.visits, machine, NOBODY).T.astype(np.uint16, "C")
        )
        for cap in caps:
            time_and_offer(self.workspace, cap)

    def anneal(
        self, front: Sequence[Solution], least_makespan: int, effort: float, seeds: tuple[int, int, int]
    ) -> None:
        """Add to the workspace's archive. `seeds` are the run's seed, the generation and the thread."""
        self.workspace.rng[:], self.workspace.evaluations[0] = new_rng(*seeds), 0
        self._random, self._front = np.random.default_rng(seeds), front
        pairs = [solution.pair for solution in front]
        self._goals = GoalPicker(
            self._scales, self.shop.arrays.base_power, pairs, least_makespan, self._random
        )
        turn = seeds[1] + seeds[2]
        searches = self._search_orders, self._search_sliding, self._search_lanes, self._search_freely
        for search, share in self._until_stopped(zip(searches, self._shares, strict=True)):
            self.workspace.hurry[:] = 0
            if share:
                search(effort * share * 1e9, turn)

    def _until_stopped(self, items: Iterable[Item]) -> Iterator[Item]:
        return takewhile(lambda _: not self.workspace.stop[0], items)

    def _parent(self, goal: Goal) -> Solution:
        """The point of the front at the goal's cap, or a neighbour."""
        place = self._goals.place_of(goal.cap) + int(self._random.integers(-1, 2))
        return self._front[min(max(place, 0), len(self._front) - 1)]

    def _child(self, goal: Goal) -> Genome:
        population, random = self._population, self._random
        if population and random.random() < _FROM_POPULATION:
            child = population.near(goal.cap, 4, random)
        else:
            child = genome_of(self.shop, self.workspace.table, self._parent(goal))
        if population and random.random() < _CROSSOVER_RATE:
            return crossed(child, population.near(goal.cap, 12, random), random, self.workspace.rng)
        return child

    def _search_orders(self, nanoseconds: float, turn: int) -> None:
        """From the order in which the fastest schedule's jobs enter the shop, or leave it."""
        shop, direction, fastest = self.shop, self._directions[turn % 2], self._front[0]
        ends = fastest.start + shop.arrays.duration[np.arange(shop.jobs), fastest.machine]
        times = -ends if direction.mirrored else fastest.start
        direction.genes[: shop.jobs] = np.where(shop.visits, times, NEVER).min(axis=0).argsort(kind="stable")
        steps = nanoseconds / (100 + 14 * self._scales.operations + 2 * shop.jobs * shop.machines)
        goal = self._goals.faster(2 ** self._random.uniform(-1.5, 0.5))
        anneal_order(self.workspace, direction, goal, math.ceil(steps))

    def _search_sliding(self, nanoseconds: float, turn: int) -> None:
        """One run for the fastest end; in turn with it, four shorter ones along the front."""
        shop, heat = self.shop, 2.5 * (self._scales.operations / 100) ** 0.2
        if turn % 2 and shop.is_trade_off:
            goals = [self._goals.at(share, heat) for share in self._spread(4)]
        else:
            goals = [self._goals.fastest(heat)]
        sweeps = math.ceil(
            nanoseconds / (20 * shop.jobs * (50 + 8 * shop.stages + shop.machines)) / len(goals)
        )
        for goal in self._until_stopped(goals):
            order, machine = genome_of(shop, self.workspace.table, self._parent(goal))
            cooled = goal._replace(cold=goal.hot / 16)
            anneal_sliding(
                self.workspace, self._heads_and_tails, order, machine, cooled, self._scales.duration, sweeps
            )

    def _search_lanes(self, nanoseconds: float, turn: int) -> None:
        shop, lanes, picker, workspace = self.shop, self._lanes, self._goals, self.workspace
        steps = math.ceil(nanoseconds / (2000 + 5 * shop.jobs * shop.machines))
        heat = min(1.0, math.sqrt(steps / self._scales.operations / 100))  # a short run has no time to cool
        goals = [picker.faster(heat) for _ in range(_FAST_LANES)]
        goals += [
            picker.at(share, heat * 2 ** self._random.normal(0, 0.7))
            for share in self._spread(LANES - _FAST_LANES)
        ]
        for lane, goal in enumerate(self._until_stopped(goals)):
            lanes.order[lane], lanes.machine[lane] = self._child(goal)
        if workspace.stop[0]:
            return
        anneal_lanes(workspace, lanes, new_runs(goals, steps), steps)
        children = []
        for lane, goal in enumerate(goals):
            child = Genome(lanes.order[lane].copy(), lanes.machine[lane].copy())
            adopt(workspace.table, *child)
            children.append((time_and_offer(workspace, goal.cap), child))
        self._population.admit(children, workspace.rng)

    def _search_freely(self, nanoseconds: float, turn: int) -> None:
        """Many short runs. In larger shops they are cooler, as they could not rebuild what they melt."""
        operations = self._scales.operations
        steps = nanoseconds / (150 + 6 * operations)
        count = max(1, round(steps / (150 * operations)))
        warmth = min(1.0, (30 if self.shop.is_trade_off else 100) / operations)
        for _ in self._until_stopped(range(count)):
            heat = 2 ** self._random.uniform(-1, 2) * warmth
            share = self._random.uniform(-0.15, 1)
            goal = self._goals.faster(heat) if share < 0 else self._goals.at(share, heat)
            if not self.shop.is_trade_off:
                goal = goal._replace(price=0.3, spread=2 / operations)
            fill_table(self.workspace.table, self._parent(goal))
            self.workspace.hurry[:] = 0
            anneal_freely(self.workspace, self._incumbent, goal, math.ceil(steps / count))

    def _spread(self, count: int) -> list[float]:
        """Shares of the way along the front, one in each of `count` equal parts."""
        return [(part + self._random.random()) / count for part in range(count)]
