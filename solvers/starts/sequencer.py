"""Order the jobs for each answer of the load model, at a price of time that falls from cap to cap."""

from collections.abc import Callable, Sequence

import numpy as np

from hfsp.models.rates import rates_of
from hfsp.shop.rules import Rule
from hfsp.shop.scaling import NOBODY, SKIPPED, Ints, ScaledShop
from hfsp.shop.scaling.arrays import MACHINE_MASK
from hfsp.solvers.compiled.archive import harvest
from hfsp.solvers.compiled.jit import prepare
from hfsp.solvers.compiled.rng import new_rng
from hfsp.solvers.nsga2.evaluation import new_evaluator
from hfsp.solvers.run.solutions import solution_of
from hfsp.solvers.run.state import Run
from hfsp.solvers.starts.sequencing.annealing import Goal, Walk, anneal
from hfsp.solvers.starts.sequencing.by_job import new_placing
from hfsp.solvers.starts.sequencing.insertion import insert_jobs, routes_of
from hfsp.solvers.starts.whole_jobs import begun_in, missed_by_begun

# The tuned figures were tried on the paper's kind of shop, with 15 to 60 jobs. None was critical.
_RUNS = 9  # one for each cap
_MOVES_FOR_A_PAIR = 50  # of operations: the most in a run, so that a small shop is done at once
_PILOT_OPERATIONS = 100_000  # timed in a first run, which tells the speed of the others
_INSERTION_SHARE = 0.3  # of a run's moves; a round of insertion takes about as long as a move
_HIGHEST_PRICE, _LOWEST_PRICE = 0.6, 0.005  # of a tick, in what all machines use in a tick of work
_OVERRUN_PRICE = 10  # in the same unit
_MEAN_END_PRICE = 0.5  # for the machines' mean end, in the price of a tick
_HOT, _COLD = 0.04, 0.008  # in what a typical operation costs, in time and in energy
_FLOW = {Rule.MAX_WAIT, Rule.BLOCKING, Rule.POWER_LIMIT, Rule.CREWS}
_NEED_WHOLE_JOBS = _FLOW | {Rule.PINS, Rule.MODES}
_BEYOND_INSERTION = _FLOW | {Rule.PINS, Rule.CHANGEOVERS, Rule.DEADLINES, Rule.TARDINESS}


class Sequencer:
    """Making one loads or compiles its kernels, off the run's clock."""

    def __init__(self, run: Run) -> None:
        self._run, shop = run, run.shop
        self._evaluator, self._open = new_evaluator(shop), shop.visits
        self._begun = begun = begun_in(shop) if shop.rules & _NEED_WHOLE_JOBS else None
        self._placing = None
        if begun:
            self._placing = new_placing(shop, begun.so_far, begun.free, begun.last_job, begun.profile)
            self._open = shop.visits & (begun.choice == SKIPPED)
        self._inserts = not shop.rules & _BEYOND_INSERTION
        self._harvested: set[tuple[int, int]] = set()
        choice, stop = run.parents[0].choice, run.stop_flag
        walk = self._walk([choice])
        prepare(run, (anneal, self._evaluator, walk, self._placing, goal_at(shop, 0), 0, stop))
        if self._inserts:
            prepare(run, (insert_jobs, routes_of(shop, choice), walk.order, 0, walk.rng, stop))

    def order(self, answers: Sequence[Ints], remaining: Callable[[], float]) -> None:
        """Offer the run the schedules met. The answers come with the tightest cap first."""
        run, shop, walk = self._run, self._run.shop, self._walk(answers)
        if self._begun and missed_by_begun(shop, self._begun):
            return
        if Rule.CHANGEOVERS in shop.rules:
            self._try_families_together(walk, answers[0])
        most, began = _MOVES_FOR_A_PAIR * shop.operations**2, run.elapsed()
        made = min(most, 1 + _PILOT_OPERATIONS // shop.operations)
        self._improve(walk, answers[0], 0, made)
        for done, share in enumerate(np.linspace(0, 1, _RUNS).tolist()):
            if not remaining():
                return
            speed = made / max(1e-3, run.elapsed() - began)
            moves = int(min(most, 1 + speed * remaining() / (_RUNS - done)))
            self._improve(walk, answers[round(share * (len(answers) - 1))], share, moves)
            made += moves

    def _improve(self, walk: Walk, choice: Ints, share: float, moves: int) -> None:
        """One run, from an order built by insertion, or else from the one that the last run left.

        One order for all stages often does better than the order of arrival, but nsga2 can only go on from
        the latter. So each gets half of the annealing.
        """
        run, goal = self._run, goal_at(self._run.shop, share)
        self._take(choice)
        if self._inserts:
            rounds = int(_INSERTION_SHARE * moves)
            insert_jobs(routes_of(run.shop, choice), walk.order, rounds, walk.rng, run.stop_flag)
            moves -= rounds
        if self._placing:
            self._anneal(walk, goal, moves)
        else:
            self._anneal(walk, goal, moves // 2)
            self._anneal(walk, goal._replace(by_arrival=True), moves // 2)
        self._harvest()

    def _try_families_together(self, walk: Walk, choice: Ints) -> None:
        shop, order = self._run.shop, walk.order.copy()
        self._take(choice)
        orders = order, order[shop.arrays.family[order].argsort(kind="stable")]
        walk.order[:] = min(
            orders, key=lambda own: self._anneal(walk._replace(order=own), goal_at(shop, 0), 0)
        )

    def _take(self, choice: Ints) -> None:
        self._evaluator.table.machine[:] = np.where(self._open, choice, NOBODY)

    def _anneal(self, walk: Walk, goal: Goal, moves: int) -> float:
        return anneal(self._evaluator, walk, self._placing, goal, moves, self._run.stop_flag)

    def _harvest(self) -> None:
        archive, begun = self._evaluator.archive, self._begun
        if begun is None:
            harvest(archive, self._run)
            return
        for first, second, slot in archive.entries[:, : archive.size[0]].T.tolist():
            if (first, second) not in self._harvested:  # these figures leave out the work that has begun
                self._harvested.add((first, second))
                choice = np.where(self._open, archive.machine[slot], begun.choice)
                start = np.where(self._open, archive.start[slot], begun.start)
                self._run.offer(solution_of(self._run.shop, choice, start))

    def _walk(self, answers: Sequence[Ints]) -> Walk:
        """It begins with the order of the run's fastest schedule. Jobs under way go first, foremost first."""
        shop, choices = self._run.shop, np.array(answers)
        stage, job = np.nonzero(self._open & (choices != choices[0]).any(axis=0))
        listed = np.vstack([np.column_stack([stage, job, own[stage, job]]) for own in choices])
        options = np.ascontiguousarray(np.unique(listed, axis=0))
        option_on = np.full((shop.jobs, shop.machines), NOBODY, np.int64)
        option_on[options[:, 1], options[:, 2] & MACHINE_MASK] = options[:, 2]
        under_way = (shop.visits & ~self._open).any(axis=0)
        mean_start = self._run.parents[0].start.mean(axis=0, where=shop.visits)
        order = (
            np.where(under_way, -self._open.argmax(axis=0), mean_start)
            .argsort(kind="stable")
            .astype(np.uint16)
        )
        return Walk(order, order.copy(), options, option_on, shop.horizon, new_rng(self._run.settings.seed))


def goal_at(shop: ScaledShop, share: float) -> Goal:
    """From 0 for the fast end of the front to 1 for the thrifty one, in the shop's own scales."""
    arrays, rates = shop.arrays, rates_of(shop)
    rate, able = max(1, rates.most, -rates.least) if rates else 1, arrays.duration > 0
    duration, energy = float(arrays.duration[able].mean()), rate * max(1.0, arrays.work_energy[able].mean())
    all_machines = shop.machines * energy / duration
    price = tick = all_machines * _HIGHEST_PRICE * (_LOWEST_PRICE / _HIGHEST_PRICE) ** share
    if arrays.commitments and not shop.by_makespan:  # a delay is taken to make a quarter of the jobs later
        price /= max(1, arrays.commitments.weight.max(), arrays.commitments.weight.sum() / 4)
    operation = (tick + rate * arrays.base_power) * duration + energy
    return Goal(
        first_price=float(price),
        end_price=float(_MEAN_END_PRICE * tick / shop.machines),
        overrun_price=float(_OVERRUN_PRICE * all_machines),
        hot=float(_HOT * operation),
        cold=float(_COLD * operation),
        by_arrival=False,
    )
