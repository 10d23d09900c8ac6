"""Run the paper's algorithm and its two rivals on equal terms: no bound and no schedules to start from."""

from importlib import import_module

from hfsp.solvers.compiled.archive import harvest
from hfsp.solvers.compiled.jit import prepare
from hfsp.solvers.nsga2.evaluation import new_evaluator
from hfsp.solvers.nsga2.search import search_nsga2
from hfsp.solvers.run.state import Run

_OPERATIONS_IN_A_SLICE = 100_000  # for each evaluation of a member in a generation


def nsga2_bare(run: Run) -> None:
    search_nsga2(run)


def niw_pso(run: Run, **options: float) -> None:
    _search(run, "niw_pso", options)


def ea_moa(run: Run, **options: float) -> None:
    _search(run, "ea_moa", options)


def _search(run: Run, name: str, options: dict[str, float]) -> None:
    shop = run.shop
    with run.clock_paused():
        rival = import_module(f"hfsp.validation.rivals.compiled.{name}")
    # An int in place of a float would compile everything once more.
    kinds = rival.Parameters.__annotations__
    parameters = rival.Parameters(**{option: kinds[option](value) for option, value in options.items()})
    evaluator, state = new_evaluator(shop), rival.new_state(shop, parameters.population, run.settings.seed)
    prepare(run, (rival.advance, evaluator, state, parameters, 0, run.stop_flag))
    run.begin(name)
    in_a_slice = max(1, _OPERATIONS_IN_A_SLICE // (parameters.population * shop.jobs * shop.stages))
    while run.remaining():
        generations = int(min(in_a_slice, run.generations_left()))
        run.generations += rival.advance(evaluator, state, parameters, generations, run.stop_flag)
        harvest(evaluator.archive, run)
        run.evaluations = int(evaluator.evaluations[0])
        if not run.generations_left():
            return
