"""The ε-constraint sweep: least makespan within an energy budget, then least energy at that makespan.

Steps between different neighbours are independent, so several threads take them side by side.
"""

import math
import threading
from collections import Counter
from dataclasses import replace

from hfsp.shop.limits import MAX_ENERGY_UNITS
from hfsp.shop.scaling import NEVER
from hfsp.solvers.exact.query import Backend, Query
from hfsp.solvers.exact.steps import Step, beside, open_steps
from hfsp.solvers.run.state import Run
from hfsp.solvers.run.threads import side_by_side

_FIRST_SHARE = 1 / 6  # of the time left, for a query's first try; each further try gets twice as much
_PATIENCE_SECONDS = 120.0  # stands in for the time left where there is no limit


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
        self._tries: Counter[tuple[str, int]] = Counter()
        self._undecidable: set[tuple[str, int]] = set()
        self._busy: list[Step] = []
        self._changed = threading.Condition()

    def work(self, threads: int) -> None:
        side_by_side(self.run, [self._take_steps] * threads)
        if self._undecidable and self.remaining() and open_steps(self.run, False):
            self.run.tell("The solver's tolerances left a step undecided, so the front is not complete.")

    def remaining(self) -> float:
        return max(0.0, min(self.run.remaining(), self._until - self.run.elapsed()))

    def least_makespan(self, budget: int, seconds: float) -> bool:
        """Search and bound the schedules within an energy budget. Says whether the query was finished."""
        known = next((solution for solution in self.run.solutions if solution.second <= budget), None)
        at_least = next((makespan for makespan, energy in self.run.bound if energy <= budget), NEVER)
        if at_least >= (known.first if known else NEVER):
            return True
        hint = known if known and known.first <= self._horizon else None
        cap = hint.first if hint else self._horizon
        limit = None if budget >= MAX_ENERGY_UNITS else budget
        return self._ask(Query("makespan", cap, limit, at_least, hint, seconds))

    def least_energy(self, deadline: int, seconds: float) -> bool:
        """Search and bound the schedules that end by a deadline. Says whether the query was finished."""
        known = self.run.best_within(deadline)
        at_least = min((energy for makespan, energy in self.run.bound if makespan <= deadline), default=NEVER)
        if at_least >= (known.second if known else NEVER):
            return True
        cap = min(deadline, self._horizon)
        hint = known if known and known.first <= cap else None
        return self._ask(Query("energy", cap, known.second if known else None, at_least, hint, seconds))

    def _ask(self, query: Query) -> bool:
        run = self.run
        if not self.remaining():
            return False
        query = replace(query, seconds=min(query.seconds, self.remaining()), seed=run.settings.seed)
        answer = self.backend(run.shop, query, lambda: not self.remaining() or run.complete)
        for solution in answer.solutions:
            run.offer(solution)
        makespan, energy = query.makespan, query.energy
        if answer.bound is not None and query.objective == "makespan":
            makespan = min(makespan, answer.bound - 1)
        elif answer.bound is not None:
            energy = answer.bound - 1 if energy is None else min(energy, answer.bound - 1)
        # Every schedule is matched or beaten by one within the horizon.
        run.exclude(None if makespan >= self._horizon else makespan, energy)
        return answer.finished

    def _take_steps(self) -> None:
        while step := self._claim():
            key = step.objective, step.limit
            try:
                before = self.run.pairs, self.run.bound
                finished = self._take(step, self._allowance(self._tries[key]))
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

    def _allowance(self, tries: int) -> float:
        """One hard step must not eat all the time."""
        left, growth = self.remaining(), 2.0 ** min(tries, 30)
        if not self.run.shop.is_trade_off:  # there is one step only
            return min(left, _PATIENCE_SECONDS * growth)
        return (left if math.isfinite(left) else _PATIENCE_SECONDS) * _FIRST_SHARE * growth

    def _take(self, step: Step, seconds: float) -> bool:
        run = self.run
        if step.objective == "energy":
            finished = self.least_energy(step.limit, seconds)
            cheapest = run.best_within(step.limit)
            return (cheapest is None or self.least_makespan(cheapest.second, seconds)) and finished
        before = run.pairs
        finished = self.least_makespan(step.limit, seconds)
        fastest = next((pair for pair in run.pairs if pair[1] <= step.limit), None)
        # In a full sweep, the step to the right of a point that was known before settles its energy anyway.
        full = run.settings.max_points is None and step.reach[0] < step.reach[1]
        if fastest is None or (full and fastest in before):
            return finished
        return self.least_energy(fastest[0], seconds) and finished
