"""Which phases each method runs, and for how long. Solvers are imported late, as each takes a while."""

import math
from functools import partial

from hfsp.models.bounds.staircase import Relaxed, relax
from hfsp.shop import front
from hfsp.shop.errors import UnsuitedShopError, counted
from hfsp.shop.scaling import ScaledShop
from hfsp.solvers.bounding.turns import Turns
from hfsp.solvers.exact.backends import backend, refusal
from hfsp.solvers.exact.sweep import Sweep
from hfsp.solvers.methods.honoured import require_honoured, rule_refusal
from hfsp.solvers.obstacles.arguments import obstacle_in
from hfsp.solvers.run.cluster import Cluster
from hfsp.solvers.run.settings import EXACT_METHODS, Settings
from hfsp.solvers.run.state import Run
from hfsp.solvers.run.threads import side_by_side
from hfsp.solvers.starts.dispatch import dispatch, first_schedules

PAPER_GENERATIONS, PAPER_SECONDS = 2000, 300
_PROVABLE_OPERATIONS = 50
_PROVABLE_FOR_MAKESPAN_ALONE = 150
_PROVEN_AT_ONCE = 12  # operations; the MILP needs no start there, and so nothing is compiled
_START_SHARE = 0.5  # of milp's time, at most, before it begins to prove
_PROOF_SECONDS = 60
_DISPATCH_SECONDS = 0.5  # granted even at a time limit of 0, so that a small shop gets both ends
_SHARE_AFTER_PROOF = 0.2  # where no proof comes, the search improves the front faster than CP-SAT
# With so many operations and so wide a gap, a proof is in doubt. Unless it is quick, the bound has a turn.
_DOUBTFUL_OPERATIONS, _DOUBTFUL_GAP = 30, 0.1
_QUICK_PROOF_SHARE, _DOUBTFUL_BOUND_SHARE = 0.15, 0.35  # each of the time that is left then
_UNTIMED_WARM_SECONDS = 10  # what warm_share is a share of where there is no time limit
_UNTIMED_RELAXATION_CELLS = 60_000


def new_run(shop: ScaledShop, settings: Settings) -> Run:
    """A run with its limits settled and its first schedules."""
    require_honoured(shop, settings.method)
    reason = refusal(shop, settings.method) if settings.method in EXACT_METHODS else None
    # Where no proof could be hoped for anyway, milp has its smaller models.
    if reason and (settings.method != "milp" or shop.operations <= _PROVABLE_OPERATIONS):
        raise UnsuitedShopError(reason)
    run = Run(shop, settings)
    if settings.time_limit is None and settings.generations is None:
        if settings.method == "nsga2":
            run.generation_limit, run.time_limit = PAPER_GENERATIONS, PAPER_SECONDS
        elif settings.method == "auto" and _is_provable(shop):
            run.time_limit = _PROOF_SECONDS
        elif settings.method not in EXACT_METHODS or reason:
            run.time_limit = min(60, max(2, shop.operations // 10))
    for solution in first_schedules(shop, lambda: run.elapsed() > max(run.time_limit, _DISPATCH_SECONDS)):
        run.offer(solution)
    if not run.solutions and (obstacle := obstacle_in(shop)):
        run.rule_out(obstacle)
    return run


def search(run: Run, cluster: Cluster | None = None) -> str:
    """Run the method of the settings, and say why it ended."""
    settings = run.settings
    if not run.bound:
        return "complete"
    run.phase = "bound"
    relaxed = relax(run.shop, _bound_seconds(run))
    run.tighten(relaxed.corners)
    if settings.method in EXACT_METHODS:
        for machines in relaxed.machines:  # hints between the ends, which a short run would lack
            run.offer(dispatch(run.shop, machines))
        if reason := refusal(run.shop, settings.method):
            run.tell(f"No proof is tried, as {reason.partition(';')[0]}. Its smaller models give the front.")
            _milp_start(run, math.inf)
            return "request answered" if run.remaining() else "time limit"
        if settings.method == "milp" and run.shop.operations > _PROVEN_AT_ONCE:
            _milp_start(
                run, _START_SHARE * (run.time_limit if run.time_limit < math.inf else _UNTIMED_WARM_SECONDS)
            )
        if run.time_limit == math.inf and not _is_provable(run.shop):
            run.tell("A proof for a shop of this size may take very long. Ctrl-C keeps the best so far.")
        _prove(run, settings.method, math.inf, cluster)
        return "request answered" if run.remaining() else "time limit"
    if settings.warm_method:
        _seed_exactly(run, settings.warm_method, cluster)
    if settings.method == "nsga2":
        _nsga2(run)
    elif settings.method == "auto" and _is_provable(run.shop) and run.time_limit < math.inf:
        return "request answered" if _search_then_prove(run, relaxed, cluster) else "time limit"
    else:
        _search_and_bound(run, relaxed, Turns(run, relaxed.least_makespan), cluster)
    return "time limit" if run.generations_left() else "generations"


def _is_provable(shop: ScaledShop) -> bool:
    most = (
        _PROVABLE_OPERATIONS if shop.is_trade_off or shop.arrays.has_setups else _PROVABLE_FOR_MAKESPAN_ALONE
    )
    return shop.operations <= most and not (rule_refusal(shop, "cpsat") or refusal(shop, "cpsat"))


def _bound_seconds(run: Run) -> float:
    """With no time limit the clock must not shape the result, so the shop's size decides."""
    if run.time_limit == math.inf:
        return math.inf if run.shop.jobs * run.shop.machines <= _UNTIMED_RELAXATION_CELLS else 0
    return max(0.08 * run.time_limit, min(0.4, run.time_limit / 3))


def _search_then_prove(run: Run, relaxed: Relaxed, cluster: Cluster | None) -> bool:
    """Says whether the proof ended before its time did."""
    operations, threads = run.shop.operations, run.settings.threads
    if run.shop.is_trade_off or cluster or threads == 1:
        _memetic(run, relaxed, min(run.remaining() / 2, operations / 40), cluster)
        kept_back = _SHARE_AFTER_PROOF * run.remaining() if run.generations_left() else 0
        turns = Turns(run, relaxed.least_makespan)
        if _proof_is_in_doubt(run):
            _prove(run, "cpsat", _QUICK_PROOF_SHARE * run.remaining(), cluster)
        if _proof_is_in_doubt(run):
            turns.take(_DOUBTFUL_BOUND_SHARE * run.remaining())
        _prove(run, "cpsat", run.remaining() - kept_back, cluster)
        if run.remaining() > kept_back:
            return True
        _search_and_bound(run, relaxed, turns, cluster)
        return False
    # For makespan alone the proof is one step, so the other threads search on beside it.
    _memetic(run, relaxed, min(run.remaining() / 6, operations / 100), None)
    search_on = partial(_memetic, run, relaxed, math.inf, None, threads - 1)
    side_by_side(run, [search_on, partial(_prove, run, "cpsat", math.inf, None)])
    return run.remaining() > 0


def _proof_is_in_doubt(run: Run) -> bool:
    """Only for a whole front of makespan against energy, where the bound's own arguments are strong."""
    shop, settings = run.shop, run.settings
    is_query = settings.deadline is not None or settings.energy_budget is not None
    if is_query or shop.is_priced or not shop.by_makespan or shop.operations < _DOUBTFUL_OPERATIONS:
        return False
    return (
        bool(run.solutions and run.bound and run.remaining())
        and front.gap(run.pairs, run.bound) > _DOUBTFUL_GAP
    )


def _search_and_bound(run: Run, relaxed: Relaxed, turns: Turns, cluster: Cluster | None) -> None:
    """The search reads the bound. So a count of generations, which must repeat, leaves it as it is."""
    if run.settings.generations is None:
        turns.begin()
    _memetic(run, relaxed, math.inf, cluster)


def _prove(run: Run, method: str, seconds: float, cluster: Cluster | None) -> None:
    if not run.complete and run.remaining():
        run.begin(method)
        Sweep(run, backend(method, cluster), seconds).work(
            cluster.slots() if cluster else run.settings.threads
        )


def _seed_exactly(run: Run, method: str, cluster: Cluster | None) -> None:
    reason = rule_refusal(run.shop, method) or refusal(run.shop, method)
    if reason and method != "milp":
        run.tell(f"No warm start, as {reason.partition(';')[0]}. The search starts cold.")
        return
    timed = run.settings.time_limit is not None or run.generation_limit == math.inf
    seconds = run.settings.warm_share * (run.time_limit if timed else _UNTIMED_WARM_SECONDS)
    with run.clock_paused():
        backend(method)  # for its import
    before, until = set(run.pairs), run.elapsed() + seconds
    if method == "milp" and (reason or run.shop.operations > _PROVEN_AT_ONCE):
        _milp_start(run, seconds)
    if method != "milp" or (not reason and run.shop.operations <= _PROVABLE_OPERATIONS):
        _prove(run, method, until - run.elapsed(), cluster)
    run.seeds = tuple(solution for solution in run.solutions if solution.pair not in before)
    found = len(run.seeds)
    share = f"{seconds:.3g} s ({run.settings.warm_share:.0%} of the time)" if timed else f"{seconds:.3g} s"
    if run.complete:
        run.tell(f"Warm start: {method} proved the whole front within {share}, so no search is needed.")
    elif found:
        run.tell(f"Warm start: {method} had {share} and found {counted(found, 'schedule')}.")
    else:
        run.tell(f"Warm start: {method} found nothing in {share}. The search starts cold.")


def _milp_start(run: Run, seconds: float) -> None:
    if not run.complete and run.remaining():
        with run.clock_paused():
            from hfsp.solvers.starts.milp_start import milp_start
        milp_start(run, seconds)


def _nsga2(run: Run) -> None:
    if not run.complete and run.remaining():
        with run.clock_paused():
            from hfsp.solvers.nsga2.search import search_nsga2
        search_nsga2(run)


def _memetic(run: Run, relaxed: Relaxed, seconds: float, cluster: Cluster | None, threads: int = 0) -> None:
    if not run.complete and run.remaining():
        with run.clock_paused():
            from hfsp.solvers.memetic.search import search_memetic
        search_memetic(run, relaxed, seconds, cluster, threads or run.settings.threads)
