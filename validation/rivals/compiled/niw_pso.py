"""NIW-PSO, rebuilt from an outline: a swarm on a matrix of keys, with an inertia weight that falls unevenly.

Each particle weighs the two objectives in its own way, and follows the best position under that weight.
"""

import math
from typing import NamedTuple

import numpy as np

from hfsp.shop.scaling import Ints, ScaledShop
from hfsp.solvers.compiled.archive import FIRST, SECOND
from hfsp.solvers.compiled.jit import inlined, inner, kernel
from hfsp.solvers.compiled.rng import Rng, new_rng, uniform
from hfsp.solvers.compiled.timetable import Ids
from hfsp.solvers.nsga2.evaluation import Evaluator
from hfsp.validation.rivals.compiled.evaluation import Floats, evaluate_keys

_FIRST_INERTIA, _LAST_INERTIA = 0.9, 0.4


class Parameters(NamedTuple):
    population: int = 40
    period: int = 500  # generations in which the inertia falls; then it starts again
    pull: float = 1.5  # towards a particle's own best and towards its leader
    top_speed: float = 0.2
    redraws: float = 0.3  # keys that a particle draws anew in a generation, on average


class Swarm(NamedTuple):
    position: Floats  # [particle, key]
    velocity: Floats
    best: Floats
    best_scores: Ints  # [particle, (makespan, energy)]
    genes: Ids
    age: Ints  # [1]
    rng: Rng


def new_state(shop: ScaledShop, population: int, seed: int) -> Swarm:
    position = np.random.default_rng(seed).random((population, (shop.stages + 1) * shop.jobs))
    scores, genes = np.zeros((population, 2), np.int64), np.zeros(position.shape[1], np.uint16)
    age = np.zeros(1, np.int64)
    return Swarm(position, np.zeros_like(position), position.copy(), scores, genes, age, new_rng(seed))


@kernel
def advance(evaluator: Evaluator, swarm: Swarm, parameters: Parameters, generations: int, stop: Ints) -> int:
    """Run up to `generations`, and return how many were finished before `stop` was set."""
    scores = swarm.best_scores
    if not evaluator.evaluations[0]:
        for particle in range(parameters.population):
            keys = swarm.position[particle]
            scores[particle, 0], scores[particle, 1] = evaluate_keys(evaluator, keys, swarm.genes)
    for generation in range(generations):
        phase = swarm.age[0] % parameters.period / parameters.period
        inertia = _LAST_INERTIA + (_FIRST_INERTIA - _LAST_INERTIA) * math.exp(-6 * phase * phase)
        swarm.age[0] += 1
        for particle in range(parameters.population):
            if stop[0]:
                return generation
            _fly(evaluator, swarm, parameters, particle, inertia)
    return generations


@inlined
def _weights(evaluator: Evaluator, share: float) -> tuple[float, float]:
    """Of makespan and energy, each in units of the archive's extent."""
    entries, last = evaluator.archive.entries, evaluator.archive.size[0] - 1
    width = max(1, entries[FIRST, last] - entries[FIRST, 0])
    height = max(1, entries[SECOND, 0] - entries[SECOND, last])
    return share / width, (1 - share) / height


@inner
def _fly(evaluator: Evaluator, swarm: Swarm, parameters: Parameters, particle: int, inertia: float) -> None:
    scores, rng = swarm.best_scores, swarm.rng
    per_tick, per_unit = _weights(evaluator, (particle + 0.5) / parameters.population)
    leader, least = 0, np.inf
    for other in range(parameters.population):
        cost = per_tick * scores[other, 0] + per_unit * scores[other, 1]
        if cost < least:
            leader, least = other, cost
    position, velocity, best = swarm.position[particle], swarm.velocity[particle], swarm.best[particle]
    redraw_rate = parameters.redraws / len(position)
    for key in range(len(position)):
        own, led = best[key] - position[key], swarm.best[leader, key] - position[key]
        speed = inertia * velocity[key] + parameters.pull * (uniform(rng) * own + uniform(rng) * led)
        if abs(speed) < 1e-12:  # subnormal numbers are slow
            speed = 0.0
        velocity[key] = min(max(speed, -parameters.top_speed), parameters.top_speed)
        position[key] = min(max(position[key] + velocity[key], 0.0), 1.0)
        if uniform(rng) < redraw_rate:
            position[key] = uniform(rng)
    makespan, energy = evaluate_keys(evaluator, position, swarm.genes)
    if per_tick * (makespan - scores[particle, 0]) + per_unit * (energy - scores[particle, 1]) <= 0:
        scores[particle, 0], scores[particle, 1] = makespan, energy
        for key in range(len(position)):
            best[key] = position[key]
