"""The method nsga2: set the compiled loop up, and run it in slices."""

from hfsp.shop.front import non_dominated, well_spread
from hfsp.solvers.compiled.archive import harvest
from hfsp.solvers.compiled.jit import prepare
from hfsp.solvers.nsga2.chromosome import chromosome_of
from hfsp.solvers.nsga2.evaluation import new_evaluator
from hfsp.solvers.nsga2.generations import evolve, new_pool, parameters_of, populate
from hfsp.solvers.nsga2.shifts import BOTH_SHIFTS, NO_SHIFT, RIGHT_SHIFT
from hfsp.solvers.run.state import Run

_OPERATIONS_IN_A_SLICE = 2_000_000  # some hundredths of a second
_SHIFTS = {"none": NO_SHIFT, "right": RIGHT_SHIFT, "both": BOTH_SHIFTS}


def search_nsga2(run: Run) -> None:
    """Evolve until the generations are done, the time is up or the front is complete."""
    shop, settings = run.shop, run.settings
    parameters = parameters_of(settings.nsga2)
    evaluator = new_evaluator(shop, _SHIFTS[settings.nsga2.shifts])
    pool = new_pool(shop, parameters.members, settings.seed)
    prepare(run, (populate, evaluator, pool, 0, 0), (evolve, evaluator, pool, parameters, 0, run.stop_flag))
    run.begin("nsga2")
    by_pair = {seed.pair: seed for seed in run.seeds}
    pairs = non_dominated(by_pair)
    seeds = [by_pair[pairs[place]] for place in well_spread(pairs, parameters.members)]
    for row, seed in enumerate(seeds):
        pool.genes[row] = chromosome_of(shop, seed)
    if not run.stop_flag[0]:
        populate(evaluator, pool, parameters.members, len(seeds))
    tries = parameters.members * parameters.mutation_tries
    in_a_slice = max(1, _OPERATIONS_IN_A_SLICE // (tries * shop.jobs * shop.stages))
    while True:
        harvest(evaluator.archive, run)
        run.evaluations = int(evaluator.evaluations[0])
        generations = min(in_a_slice, run.generations_left())
        if not generations or not run.remaining() or run.complete:
            return
        run.generations += evolve(evaluator, pool, parameters, int(generations), run.stop_flag)
