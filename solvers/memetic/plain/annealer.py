"""One thread's share of a generation: choose parents from the front, cross some, and anneal them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from typing import Any, TypeVar

import numpy as np

from hfsp.shop.scaling import NEVER, NOBODY, Ints, ScaledShop, Solution
from hfsp.solvers.compiled.rng import new_rng
from hfsp.solvers.compiled.vectors import LANES
from hfsp.solvers.memetic.caps import Caps, Generation
from hfsp.solvers.memetic.plain.effort import nanoseconds_a_step, shares_for
from hfsp.solvers.memetic.plain.free_search import anneal_freely, new_incumbent
from hfsp.solvers.memetic.plain.genome import Genome, crossed, fill_table, genome_of, untangle
from hfsp.solvers.memetic.plain.goal import Goal
from hfsp.solvers.memetic.plain.goal_picker import GoalPicker
from hfsp.solvers.memetic.plain.lane_search import anneal_lanes, new_runs
from hfsp.solvers.memetic.plain.lane_timing import new_lanes
from hfsp.solvers.memetic.plain.order_search import anneal_order, new_direction
from hfsp.solvers.memetic.plain.population import Population
from hfsp.solvers.memetic.plain.sliding_search import anneal_sliding, new_heads_and_tails
from hfsp.solvers.memetic.plain.waiting import adopt, new_workspace, time_and_offer
from hfsp.solvers.memetic.scales import scales_of
from hfsp.solvers.nsga2.crossover import cross_orders
from hfsp.solvers.nsga2.selection import new_ranking, select

Item = TypeVar("Item")
# These were found by trials on generated shops. A heat is a factor on a goal's starting temperature.
_FROM_POPULATION, _CROSSOVER_RATE = 0.3, 0.2
_NEAREST_PARENTS, _NEAREST_MATES = 4, 12
_FAST_LANES = 3  # they try to beat the fastest point
_FULL_HEAT_STEPS = 100  # for each operation: a shorter run starts cooler, as it has no time to cool
_SLIDING_HEAT, _SLIDING_COOLING, _SLIDING_RUNS = 2.5, 16, 4  # the heat at 100 operations; it grows slowly
_FREE_RUN_STEPS = 150  # for each operation
_FREE_FULL_HEAT, _FREE_FULL_HEAT_FOR_MAKESPAN = (
    30,
    100,
)  # operations; larger shops could not rebuild what melts
_FREE_FASTER = 0.15  # against 1 along the front
_FREE_MAKESPAN_PRICE, _FREE_LATENESS_PRICE = 0.3, 2  # the latter is shared among the operations


class Annealer:
    def __init__(self, shop: ScaledShop, stop: Ints) -> None:
        self.shop, self.workspace = shop, new_workspace(shop, stop)
        self.archive, self.evaluations = self.workspace.archive, 0
        self._scales, self._shares, self._rates = scales_of(shop), shares_for(shop), nanoseconds_a_step(shop)
        self._lanes, self._incumbent = new_lanes(shop), new_incumbent(shop)
        self._heads_and_tails, self._population = new_heads_and_tails(shop), Population()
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

    def construct(self, machines: Sequence[Ints], parent: Solution, seed: int) -> None:
        """Offer a random job order on each [stage, job] choice of machines, hurried and at leisure."""
        shop, random = self.shop, np.random.default_rng(seed)
        for machine in machines:
            order = random.permutation(shop.jobs).astype(np.uint16)
            adopt(
                self.workspace.table, order, np.where(shop.visits, machine, NOBODY).T.astype(np.uint16, "C")
            )
            for cap in (0, shop.horizon):
                time_and_offer(self.workspace, cap)

    def anneal(self, generation: Generation) -> None:
        """Add to the archive."""
        seeds = generation.seeds
        self.workspace.rng[:], self.workspace.evaluations[0] = new_rng(*seeds), 0
        self._random, self._fastest = np.random.default_rng(seeds), generation.front[0]
        self._caps = Caps(self.shop, self._scales, generation, self._random)
        self._goals = GoalPicker(self._scales, self._caps, self._random)
        searches = self._search_orders, self._search_sliding, self._search_lanes, self._search_freely
        for search, share, rate in self._until_stopped(zip(searches, self._shares, self._rates, strict=True)):
            self.workspace.hurry[:] = 0
            if share:
                search(generation.effort * share * 1e9 / rate, seeds[1] + seeds[2])
        self.evaluations = int(self.workspace.evaluations[0])

    def _until_stopped(self, items: Iterable[Item]) -> Iterator[Item]:
        return takewhile(lambda _: not self.workspace.stop[0], items)

    def _child(self, goal: Goal) -> Genome:
        population, random = self._population, self._random
        if population and random.random() < _FROM_POPULATION:
            child = population.near(goal.cap, _NEAREST_PARENTS, random)
        else:
            child = genome_of(self.shop, self.workspace.table, self._caps.parent(goal.cap))
        if population and random.random() < _CROSSOVER_RATE:
            return crossed(
                child, population.near(goal.cap, _NEAREST_MATES, random), random, self.workspace.rng
            )
        return child

    def _search_orders(self, steps: float, turn: int) -> None:
        """From the order in which the fastest schedule's jobs enter the shop, or leave it."""
        shop, direction, fastest = self.shop, self._directions[turn % 2], self._fastest
        ends = fastest.start + shop.arrays.duration[np.arange(shop.jobs), fastest.machine]
        times = -ends if direction.mirrored else fastest.start
        direction.genes[: shop.jobs] = np.where(shop.visits, times, NEVER).min(axis=0).argsort(kind="stable")
        goal = self._goals.faster(2 ** self._random.uniform(-1.5, 0.5))
        anneal_order(self.workspace, direction, goal, math.ceil(steps))

    def _search_sliding(self, steps: float, turn: int) -> None:
        """One run for the fastest end; in turn with it, shorter ones along the front."""
        shop, heat = self.shop, _SLIDING_HEAT * (self._scales.operations / 100) ** 0.2
        if turn % 2 and shop.is_trade_off:
            goals = [self._goals.at(share, heat) for share in self._caps.shares(_SLIDING_RUNS)]
        else:
            goals = [self._goals.fastest(heat)]
        sweeps = math.ceil(steps / len(goals))
        for goal in self._until_stopped(goals):
            order, machine = genome_of(shop, self.workspace.table, self._caps.parent(goal.cap))
            cooled = goal._replace(cold=goal.hot / _SLIDING_COOLING)
            anneal_sliding(
                self.workspace, self._heads_and_tails, order, machine, cooled, self._scales.duration, sweeps
            )

    def _search_lanes(self, steps: float, turn: int) -> None:
        lanes, picker, workspace = self._lanes, self._goals, self.workspace
        steps = math.ceil(steps)
        heat = min(1.0, math.sqrt(steps / self._scales.operations / _FULL_HEAT_STEPS))
        goals = [picker.faster(heat) for _ in range(_FAST_LANES)]
        goals += [
            picker.at(share, heat * 2 ** self._random.normal(0, 0.7))
            for share in self._caps.shares(LANES - _FAST_LANES)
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

    def _search_freely(self, steps: float, turn: int) -> None:
        """Many short runs."""
        operations = self._scales.operations
        count = max(1, round(steps / (_FREE_RUN_STEPS * operations)))
        warmth = min(
            1.0, (_FREE_FULL_HEAT if self.shop.is_trade_off else _FREE_FULL_HEAT_FOR_MAKESPAN) / operations
        )
        for _ in self._until_stopped(range(count)):
            heat = 2 ** self._random.uniform(-1, 2) * warmth
            share = self._random.uniform(-_FREE_FASTER, 1)
            goal = self._goals.faster(heat) if share < 0 else self._goals.at(share, heat)
            if not self.shop.is_trade_off:
                goal = goal._replace(price=_FREE_MAKESPAN_PRICE, spread=_FREE_LATENESS_PRICE / operations)
            fill_table(self.workspace.table, self._caps.parent(goal.cap))
            self.workspace.hurry[:] = 0
            anneal_freely(self.workspace, self._incumbent, goal, math.ceil(steps / count))
