"""The ε-constraint sweep: the least first objective within a budget for the second, then the least second.

On a dense front, a step is only the least second objective under a cap on the first.
Steps between different neighbours are independent, so several threads take them side by side.
"""

import math
import threading
from collections import Counter
from dataclasses import replace

from hfsp.shop.limits import MAX_ENERGY_UNITS
from hfsp.shop.scaling import NEVER, Solution
from hfsp.solvers.exact.query import Backend, Query
from hfsp.solvers.exact.steps import Step, beside, open_steps
from hfsp.solvers.run.solutions import ends_of
from hfsp.solvers.run.state import Run
from hfsp.solvers.run.threads import side_by_side

_FIRST_SHARE = 1 / 6  # of the time left, for a query's first try; each further try gets twice as much
_LONGEST_TIMES = 2  # or so many times the longest that has finished, as a query cut short must begin anew
_PATIENCE_SECONDS = 120.0  # stands in for the time left where there is no limit
_FIRST_LOOK_SECONDS = 1.0  # with a target gap; later a query may take as long as all before it
_REASON_SECONDS = 10.0  # the longest that a user waits to learn why a shop is impossible


class Sweep:
    """Adds schedules and proofs to a run until nothing is open, or `seconds` have passed.

    With a `horizon` other than the shop's own, the proofs hold for the schedules within it only.
    """

    def __init__(
        self, run: Run, backend: Backend, seconds: float = math.inf, horizon: int | None = None
    ) -> None:
        self.run, self.backend = run, backend
        self._began = run.elapsed()
        self._until = self._began + seconds
        self._horizon = run.shop.horizon if horizon is None else horizon
        self._explains, self._explaining = horizon is None, threading.Lock()
        self._tries: Counter[tuple[str, int]] = Counter()
        self._longest_finished = 0.0  # seconds
        self._undecidable: set[tuple[str, int]] = set()
        self._busy: list[Step] = []
        self._changed = threading.Condition()

    def work(self, threads: int) -> None:
        side_by_side(self.run, [self._take_steps] * threads)
        if self._undecidable and self.remaining() and open_steps(self.run, False):
            self.run.tell("The solver's tolerances left a step undecided, so the front is not complete.")

    def remaining(self) -> float:
        return max(0.0, min(self.run.remaining(), self._until - self.run.elapsed()))

    def least_first(self, budget: int, seconds: float) -> bool:
        """Search and bound the schedules with a second objective up to `budget`. Says if it finished."""
        known = next((solution for solution in self.run.solutions if solution.second <= budget), None)
        at_least = next((first for first, second in self.run.bound if second <= budget), NEVER)
        if at_least >= (known.first if known else NEVER):
            return True
        hint = self._within_horizon(known)
        cap = hint.first if hint else None
        return self._ask(Query("first", cap, _limit(budget), at_least, hint, seconds))

    def least_second(self, cap: int, seconds: float) -> bool:
        """Search and bound the schedules with a first objective up to `cap`. Says if it finished."""
        known = self.run.best_within(cap)
        at_least = min((second for first, second in self.run.bound if first <= cap), default=NEVER)
        if at_least >= (known.second if known else NEVER):
            return True
        hint, budget = self._within_horizon(known), known.second if known else None
        return self._ask(Query("second", _limit(cap), budget, at_least, hint, seconds))

    def _within_horizon(self, known: Solution | None) -> Solution | None:
        fits = known and ends_of(self.run.shop, known.choice, known.start).max() <= self._horizon
        return known if fits else None

    def _ask(self, query: Query) -> bool:
        run = self.run
        if not self.remaining():
            return False
        query = replace(
            query,
            seconds=min(query.seconds, self.remaining()),
            seed=run.settings.seed,
            horizon=self._horizon,
            attempt=None if run.solutions else run.attempt,
        )
        began = run.elapsed()
        answer = self.backend(run.shop, query, self._stopped)
        if answer.finished:
            self._longest_finished = max(self._longest_finished, run.elapsed() - began)
        for solution in answer.solutions:
            run.offer(solution)
        first, second = query.limits
        if answer.bound is not None and query.objective == "first":
            first = answer.bound - 1 if first is None else min(first, answer.bound - 1)
        elif answer.bound is not None:
            second = answer.bound - 1 if second is None else min(second, answer.bound - 1)
        # Every schedule is matched or beaten by one within the horizon.
        if first is not None and run.shop.by_makespan and first >= self._horizon:
            first = None
        if first is None and second is None and self._explains and not run.solutions:
            self._rule_out()
        run.exclude(first, second)
        return answer.finished

    def _stopped(self) -> bool:
        return not self.remaining() or self.run.complete

    def _rule_out(self) -> None:
        """The reason comes first, for the run ends as soon as its bound is empty."""
        from hfsp.solvers.exact.conflict import conflict_in

        with self._explaining:
            if self.run.bound:
                seconds = min(_REASON_SECONDS, self.remaining() / 2)
                conflict = conflict_in(self.run.shop, seconds, self._stopped)
                self.run.rule_out(conflict.in_words(self.run.shop.instance))

    def _take_steps(self) -> None:
        while step := self._claim():
            key = step.objective, step.limit
            try:
                before = self.run.pairs, self.run.bound
                seconds = self._time_budget(self._tries[key])
                if self.run.settings.target_gap is not None:  # a query tells its bound only when it ends
                    seconds = min(seconds, max(_FIRST_LOOK_SECONDS, self.run.elapsed() - self._began))
                finished = self._take(step, seconds)
                if finished and before == (self.run.pairs, self.run.bound):
                    self._undecidable.add(key)
                self._tries[key] += not finished
            finally:
                with self._changed:
                    self._busy.remove(step)
                    self._changed.notify_all()

    def _claim(self) -> Step | None:
        """The next step that no other thread is near; waits while others may still open one."""
        with self._changed:
            while self.remaining():
                hurried = self.remaining() < self.run.elapsed() - self._began or self._tries.total() > 0
                steps = [step for step in open_steps(self.run, hurried) if step[:2] not in self._undecidable]
                if steps := [step for step in beside(steps, self._busy) if step[:2] not in self._undecidable]:
                    self._busy.append(min(steps, key=lambda step: self._tries[step[:2]]))
                    return self._busy[-1]
                if not self._busy:
                    break
                self._changed.wait(0.1)
        return None

    def _time_budget(self, tries: int) -> float:
        """One hard step must not eat all the time."""
        left, growth = self.remaining(), 2.0 ** min(tries, 30)
        if not self.run.shop.is_trade_off:  # there is one step only
            return min(left, _PATIENCE_SECONDS * growth)
        share = (left if math.isfinite(left) else _PATIENCE_SECONDS) * _FIRST_SHARE
        return max(share, _LONGEST_TIMES * self._longest_finished) * growth

    def _take(self, step: Step, seconds: float) -> bool:
        run = self.run
        if step.objective == "second":
            beyond = {second for first, second in run.pairs if first > step.limit}
            finished = self.least_second(step.limit, seconds)
            best = run.best_within(step.limit)
            # The step to the left settles a point, unless it only moves along a plateau, a tick at a time.
            if best is None or (step.settled_by_others and best.second not in beyond):
                return finished
            return self.least_first(best.second, seconds) and finished
        before = run.pairs
        finished = self.least_first(step.limit, seconds)
        found = next((pair for pair in run.pairs if pair[1] <= step.limit), None)
        # In a full sweep, the step to the right of a point that was known before settles that point anyway.
        if found is None or (step.settled_by_others and found in before):
            return finished
        return self.least_second(found[0], seconds) and finished


def _limit(value: int) -> int | None:
    """None for a value that no schedule reaches."""
    return None if value >= MAX_ENERGY_UNITS else value
