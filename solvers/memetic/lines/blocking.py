"""A line without buffers: beam search builds orders, and annealing improves them."""

import math
from typing import Any

import numpy as np

from hfsp.shop.scaling import Ints, ScaledShop
from hfsp.solvers.compiled.vectors import LANES
from hfsp.solvers.memetic.lines.beam_search import Floats, build_order, new_beam
from hfsp.solvers.memetic.lines.insertion_search import anneal_insertions, new_insertions
from hfsp.solvers.memetic.lines.line import LineAnnealer

# Effort is in nominal nanoseconds. These rates turn it into widths and steps, so that a run repeats exactly.
_BEGINNING_NS, _BEGINNING_NS_AN_OPERATION = 350, 0.09
_STEP_NS, _STEP_NS_AN_OPERATION = 500, 5
_BEAM_SHARE = 0.25
_WIDEST, _MOST_BEAM_CELLS = 4096, 2_000_000  # the latter is jobs × width: some 25 MB
_CREDIT_WIDTH, _CREDIT_ROUNDS, _CREDIT_STEP = 4, 20, 0.06  # a step is a share of the mean work of a job
# Temperatures are multiples of the spread of the times in a stage.
_COLD, _LEAST_HOT, _MOST_HOT = 0.035, 0.07, 0.28
_FULL_HEAT_STEPS = 20_000  # for each job: a shorter run starts cooler, as it could not rebuild what it melts


class Annealer(LineAnnealer):
    def __init__(self, shop: ScaledShop, stop: Ints) -> None:
        super().__init__(shop, stop)
        self._times = shop.arrays.duration.astype(np.float32)
        self._insertions = new_insertions(self._times)

    def kernels(self) -> list[tuple[Any, ...]]:
        order, beam = self._insertions.order, new_beam(self._times, self._times[:, 0], 1)
        return [
            (build_order, beam, order, self._stop),
            (anneal_insertions, self._insertions, order, 0.0, self._rng, 0.0, 0.0, 0, self._stop),
        ]

    def starts_of(self, order: Ints) -> Ints:
        duration, stages = self.shop.arrays.duration, self.shop.stages
        work_before = np.pad(duration.cumsum(axis=1), ((0, 0), (1, 0)))
        moves, free = np.zeros_like(work_before), np.zeros(stages + 1, np.int64)
        for job in order.tolist():  # a job moves on to each machine, and at last off the line
            moves[job] = work_before[job] + np.maximum.accumulate(free - work_before[job])
            free[:-1] = moves[job, 1:]
        return moves[:, :-1].T

    def _search(self, order: Ints, effort: float, random: np.random.Generator) -> None:
        jobs, operations = self.shop.jobs, self.shop.operations
        beginnings = _BEAM_SHARE * effort / (_BEGINNING_NS + _BEGINNING_NS_AN_OPERATION * operations)
        way = 1 if random.random() < 0.5 else -1  # a line run backwards has the same makespans
        built = self._build(self._times[:, ::way], math.ceil(beginnings / jobs), random)[::way].copy()
        order = min(order, built, key=self._makespan)
        steps = math.ceil((1 - _BEAM_SHARE) * effort / (_STEP_NS + _STEP_NS_AN_OPERATION * operations))
        heat = max(_LEAST_HOT, _MOST_HOT * min(1.0, steps / jobs / _FULL_HEAT_STEPS) ** 0.25)
        spread = float(self.shop.arrays.duration.std(axis=0).mean())
        hot, cold = spread * heat * 2 ** random.normal(0, 0.3), spread * _COLD
        makespan = float(self._makespan(order))
        anneal_insertions(self._insertions, order, makespan, self._rng, hot, cold, steps, self._stop)
        self.evaluations += steps * LANES
        self._offer(order)

    def _build(self, times: Floats, width: int, random: np.random.Generator) -> Ints:
        """A job's credit is its work. Narrow beams first add to it for the awkward jobs that they put off."""
        jobs, credit = self.shop.jobs, times.sum(axis=1)
        order, rounds = np.arange(jobs), min(_CREDIT_ROUNDS, width // (4 * _CREDIT_WIDTH))
        raise_by = credit.mean() * _CREDIT_STEP * random.random() * np.linspace(-0.5, 0.5, jobs)
        for _ in range(rounds):
            build_order(new_beam(times, credit, _CREDIT_WIDTH), order, self._stop)
            credit[order] += raise_by
        width = min(width - rounds * _CREDIT_WIDTH, _WIDEST, _MOST_BEAM_CELLS // jobs)
        build_order(new_beam(times, credit, width), order, self._stop)
        return order
