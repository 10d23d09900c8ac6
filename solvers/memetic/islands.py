"""The method memetic on a cluster: each worker evolves the front for a round, then all exchange archives."""

import math
import threading
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from hfsp.shop.front import Corner
from hfsp.shop.scaling import ScaledShop, Solution
from hfsp.solvers.compiled.jit import prepare
from hfsp.solvers.memetic.generations import effort_in, evolve, new_annealer
from hfsp.solvers.run.cluster import Cluster
from hfsp.solvers.run.settings import Settings
from hfsp.solvers.run.state import Run
from hfsp.solvers.run.threads import side_by_side

_ROUND_EFFORT = 0.7  # nominal seconds: long against the messages
_WAY_BACK_SECONDS = 0.1


class _Round(NamedTuple):
    shop: ScaledShop
    settings: Settings
    front: tuple[Solution, ...]
    bound: list[Corner]
    generations: range
    seconds: float


def evolve_islands(run: Run, cluster: Cluster, until: float) -> None:
    islands = cluster.slots()
    with run.clock_paused():
        _play_round(run, cluster, islands, range(0), math.inf)  # workers load or compile their kernels
    while run.generations_left() and not run.complete:
        seconds = min(run.remaining(), until - run.elapsed()) - _WAY_BACK_SECONDS
        if seconds <= 0:
            return
        beyond, effort = run.generations, 0.0
        while effort < _ROUND_EFFORT and beyond < run.generation_limit:
            beyond, effort = beyond + 1, effort + effort_in(run.shop, beyond)
        _play_round(run, cluster, islands, range(run.generations, beyond), seconds)
        run.after_a_generation()


def _play_round(run: Run, cluster: Cluster, islands: int, generations: range, seconds: float) -> None:
    task = _Round(run.shop, run.settings, run.parents, list(run.bound), generations, seconds)
    returns: list[tuple[list[Solution], int, int] | None] = [None] * islands

    def visit(island: int) -> None:
        returns[island] = cluster.call(lambda: bool(run.stop_flag[0]), _on_island, task, island)

    side_by_side(run, [partial(visit, island) for island in range(islands)])
    for solutions, evaluations, reached in filter(None, returns):  # in a fixed order, so that a run repeats
        for solution in solutions:
            run.offer(solution)
        run.evaluations, run.generations = run.evaluations + evaluations, max(run.generations, reached)


def _on_island(task: _Round, island: int) -> tuple[list[Solution], int, int]:
    """The new schedules, the evaluations made and the generation reached."""
    run = Run(task.shop, replace(task.settings, time_limit=None))
    run.bound = task.bound
    for solution in task.front:
        run.offer(solution)
    run.generations, run.generation_limit = task.generations.start, task.generations.stop
    annealer = new_annealer(run)
    prepare(run, *annealer.kernels())
    alarm = threading.Timer(min(task.seconds, threading.TIMEOUT_MAX), run.stop)
    alarm.start()
    try:
        evolve(run, [annealer], task.seconds, island)
    finally:
        alarm.cancel()
    return (
        [solution for solution in run.parents if solution not in task.front],
        run.evaluations,
        run.generations,
    )
