"""pymoo's NSGA-II on random keys. Every non-dominated schedule met counts, not only the last population."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from hfsp.solvers.run.state import Run
from hfsp.validation.rivals.plain_decoder import PlainDecoder

Scorer = Callable[[NDArray[np.float64]], list[tuple[int, int]]]
_POPULATION = 100


class _Keys(Problem):  # type: ignore[misc]
    def __init__(self, run: Run, score: Scorer) -> None:
        super().__init__(n_var=(run.shop.stages + 1) * run.shop.jobs, n_obj=2, xl=0.0, xu=1.0)
        self.run, self.score = run, score

    def _evaluate(self, population: NDArray[np.float64], out: dict[str, Any], *_: Any, **__: Any) -> None:
        out["F"] = np.array(self.score(population), float)
        self.run.evaluations += len(population)


def with_python_decoder(run: Run, population: int = _POPULATION) -> None:
    decoder = PlainDecoder(run.shop)

    def score(keys: list[float]) -> tuple[int, int]:
        makespan, energy, placed = decoder.decode(keys)
        if run.is_new(makespan, energy):
            run.offer(decoder.solution(makespan, energy, placed))
        return makespan, energy

    _evolve(run, lambda rows: list(map(score, rows.tolist())), population)


def with_compiled_evaluation(run: Run, population: int = _POPULATION) -> None:
    with run.clock_paused():
        from hfsp.solvers.compiled.archive import harvest
        from hfsp.solvers.compiled.jit import prepare
        from hfsp.solvers.nsga2.evaluation import new_evaluator
        from hfsp.validation.rivals.compiled.evaluation import evaluate_keys
    evaluator, genes = new_evaluator(run.shop), np.zeros((run.shop.stages + 1) * run.shop.jobs, np.uint16)
    prepare(run, (evaluate_keys, evaluator, np.zeros(len(genes)), genes))

    def score(rows: NDArray[np.float64]) -> list[tuple[int, int]]:
        scores = [evaluate_keys(evaluator, keys, genes) for keys in np.ascontiguousarray(rows)]
        harvest(evaluator.archive, run)
        return scores

    _evolve(run, score, population)


def _evolve(run: Run, score: Scorer, population: int) -> None:
    # Real keys are hardly ever equal, so pymoo's search for duplicates would only cost time.
    algorithm = NSGA2(pop_size=population, eliminate_duplicates=False)
    algorithm.setup(_Keys(run, score), termination=NoTermination(), seed=run.settings.seed)
    run.begin("pymoo")
    algorithm.next()  # the first population
    while run.remaining() and run.generations_left():
        algorithm.next()
        run.generations += 1
