"""EA-MOA, rebuilt from an outline: a job order and preferred machines, four decoding rules, several
crossovers and mutations, and a deep exploitation and an exploration step for each member.
"""

from typing import NamedTuple

from hfsp.shop.scaling import Ints, ScaledShop, ShopArrays
from hfsp.solvers.compiled.jit import inlined, inner, kernel
from hfsp.solvers.compiled.rng import Rng, below, uniform
from hfsp.solvers.compiled.timetable import Ids, copy_row
from hfsp.solvers.nsga2.chromosome import randomise
from hfsp.solvers.nsga2.crossover import cross
from hfsp.solvers.nsga2.decoders import AMC
from hfsp.solvers.nsga2.evaluation import Evaluator
from hfsp.solvers.nsga2.generations import Pool, new_pool
from hfsp.solvers.nsga2.mutation import INSERT, OPERATORS, mutate
from hfsp.solvers.nsga2.selection import select
from hfsp.validation.rivals.compiled.evaluation import UNLESS_BUSY, evaluate_by_job

_GENE_RATE = 0.05


class Parameters(NamedTuple):
    population: int = 20
    crossover_rate: float = 0.8
    guided_rate: float = 0.1  # the share of children that a rule other than their genes decodes
    depth: int = 3  # small moves that exploit a member in a generation
    leaps: int = 2  # mutations in a row that explore from it


def new_state(shop: ScaledShop, population: int, seed: int) -> Pool:
    return new_pool(shop, population, seed)


@kernel
def advance(evaluator: Evaluator, pool: Pool, parameters: Parameters, generations: int, stop: Ints) -> int:
    """Run up to `generations`, and return how many were finished before `stop` was set."""
    members, spare = parameters.population, 3 * parameters.population
    if not evaluator.evaluations[0]:
        for member in range(members):
            randomise(evaluator.shop, pool.genes[member], pool.rng)
            _score(evaluator, pool, member, 0.75)
    for generation in range(generations):
        rows = _breed(evaluator, pool, parameters)
        for member in range(members):
            if stop[0]:
                return generation
            _exploit(evaluator, pool, member, spare, parameters.depth)
            _explore(evaluator, pool, parameters, member, rows + member)
        select(pool.scores[: rows + members], members, False, 0.0, pool.ranking, pool.rng)
        for place in range(members):
            _copy_member(pool, pool.ranking.chosen[place], spare + place)
        for place in range(members):
            _copy_member(pool, spare + place, place)
    return generations


@inner
def _score(evaluator: Evaluator, pool: Pool, row: int, guided_rate: float) -> None:
    rule = 1 + below(pool.rng, UNLESS_BUSY) if uniform(pool.rng) < guided_rate else AMC
    pool.scores[row, 0], pool.scores[row, 1] = evaluate_by_job(evaluator, pool.genes[row], rule)


@inlined
def _copy_member(pool: Pool, source: int, target: int) -> None:
    copy_row(pool.genes[source], pool.genes[target])
    copy_row(pool.scores[source], pool.scores[target])


@inner
def _breed(evaluator: Evaluator, pool: Pool, parameters: Parameters) -> int:
    """Cross random pairs. Returns the number of rows now in use."""
    genes, members, rng = pool.genes, parameters.population, pool.rng
    rows = members
    for _ in range(members // 2):
        if uniform(rng) < parameters.crossover_rate:
            mother, father = genes[below(rng, members)], genes[below(rng, members)]
            cross(mother, father, genes[rows], genes[rows + 1], evaluator.queue[0], rng)
            for child in range(rows, rows + 2):
                _score(evaluator, pool, child, parameters.guided_rate)
            rows += 2
    return rows


@inner
def _exploit(evaluator: Evaluator, pool: Pool, member: int, spare: int, depth: int) -> None:
    """Walk on from a member by small moves that make neither objective worse."""
    scores = pool.scores
    for _ in range(depth):
        copy_row(pool.genes[member], pool.genes[spare])
        _nudge(evaluator.shop, pool.genes[spare], pool.rng)
        _score(evaluator, pool, spare, 0.0)
        if scores[spare, 0] <= scores[member, 0] and scores[spare, 1] <= scores[member, 1]:
            _copy_member(pool, spare, member)


@inlined
def _nudge(shop: ShopArrays, genes: Ids, rng: Rng) -> None:
    """Swap two jobs, move one, or give one operation another machine."""
    jobs, stage = len(shop.release), below(rng, shop.stages)
    first, count = shop.first_machine[stage], shop.first_machine[stage + 1] - shop.first_machine[stage]
    if count == 1 or below(rng, 2):
        mutate(shop, genes, below(rng, INSERT + 1), _GENE_RATE, rng)
    else:
        place = (stage + 1) * jobs + below(rng, jobs)
        genes[place] = first + (genes[place] - first + 1 + below(rng, count - 1)) % count


@inner
def _explore(evaluator: Evaluator, pool: Pool, parameters: Parameters, member: int, child: int) -> None:
    copy_row(pool.genes[member], pool.genes[child])
    for _ in range(parameters.leaps):
        mutate(evaluator.shop, pool.genes[child], below(pool.rng, OPERATORS), _GENE_RATE, pool.rng)
    _score(evaluator, pool, child, parameters.guided_rate)
