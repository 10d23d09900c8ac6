"""Among schedules that are equally good, prefer the machines and the order of the plan under way."""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import combinations
from operator import attrgetter

import numpy as np

from hfsp.shop.front import covers
from hfsp.shop.moves import longest_rising
from hfsp.shop.scaling import SKIPPED, Ints, ScaledShop, Solution
from hfsp.shop.scaling.arrays import NOT_PINNED
from hfsp.solvers.replanning.returns import with_returns
from hfsp.solvers.starts.dispatch import dispatch

# Effort is counted in operations placed, and not in seconds, so that any computer gives the same result.
_RETURNED = 5_000  # are looked at one by one, in the schedules that are nearest already
_PLACED = 20_000  # in trials that time a whole schedule anew
_TRIAL_OVERHEAD = 20  # what a trial costs besides its operations
_FEWEST_TRIALS = 30  # a schedule's share; fewer never get down to groups small enough to succeed


def nearer(shop: ScaledShop, solutions: Sequence[Solution], previous: Solution) -> list[Solution]:
    """For each solution one that is at least as good, and no further from `previous`."""
    restorations = [
        _Restoration(shop, previous, previous if not previous.overrun and previous.pair == s.pair else s)
        for s in solutions
    ]
    for restoration in sorted(restorations, key=attrgetter("distance"))[: 1 + _RETURNED // shop.operations]:
        restoration.return_singly()
    trials = _PLACED // (shop.operations + _TRIAL_OVERHEAD)
    for done, restoration in enumerate(restorations if trials >= _FEWEST_TRIALS * len(solutions) else ()):
        trials -= restoration.return_groups(trials // (len(solutions) - done))
    return [restoration.best for restoration in restorations]


class _Restoration:
    """Puts a schedule's operations back where they were, as far as that costs nothing."""

    def __init__(self, shop: ScaledShop, previous: Solution, solution: Solution) -> None:
        self._shop, self._previous, self.best = shop, previous, solution
        self.distance = self._distance_of(solution)
        commitments = shop.arrays.commitments
        self._movable = shop.visits & (commitments.pinned_start == NOT_PINNED if commitments else True)

    def return_singly(self) -> None:
        if self.distance[0]:
            machine, start = with_returns(self._shop, self.best, self._previous)
            moved = machine != self.best.machine
            if (start != self.best.start).any() or moved.any():
                home = np.where(machine == self._previous.machine, self._previous.choice, machine)
                self._try(np.where(moved, home, self.best.choice), start, start)

    def return_groups(self, most: int) -> int:
        """All operations at once, then by halves, down to single ones. Says how many trials it took."""
        used, before = 0, None
        while any(self.distance) and before != self.distance:
            before = self.distance
            for trial in self._trials():
                if used >= most or not any(self.distance):
                    return used
                used += 1
                self._try(*trial)
        return used

    def _try(self, machine: Ints, priority: Ints, not_before: Ints | None) -> None:
        trial = dispatch(self._shop, machine, priority, not_before)
        is_equal = not trial.overrun and covers(trial.pair, self.best.pair)
        if is_equal and (distance := self._distance_of(trial)) < self.distance:
            self.best, self.distance = trial, distance

    def _trials(self) -> Iterator[tuple[Ints, Ints, Ints | None]]:
        yield from self._exchanges()
        old = self._previous
        cells = np.flatnonzero(self._movable)
        groups = deque([cells[old.start.flat[cells].argsort(kind="stable")]])
        while groups:
            group = groups.popleft()
            back = np.zeros(self._movable.shape, bool)
            back.flat[group] = True
            best = self.best
            if not (back & ((best.choice != old.choice) | (best.start != old.start))).any():
                continue
            machine, start = np.where(back, old.choice, best.choice), np.where(back, old.start, best.start)
            yield machine, start, start
            if self.best is best:
                yield machine, start, None
            if self.best is best and not np.array_equal(turns := self._in_old_order(back), start):
                yield machine, turns, None
            if len(group) > 1:
                groups += np.array_split(group, 2)

    def _exchanges(self) -> Iterator[tuple[Ints, Ints, Ints]]:
        """Two machines of a stage swap all their work. A search cannot tell twins apart."""
        for stage in range(self._shop.stages):
            for one, other in combinations(self._shop.machines_of(stage), 2):
                best = self.best
                swapped = self._movable & np.isin(best.machine, (one, other))
                machine = np.where(swapped, one + other - best.machine, best.machine)
                if (machine != self._previous.machine).sum() < (best.machine != self._previous.machine).sum():
                    yield best.choice - best.machine + machine, best.start, best.start  # modes stay

    def _in_old_order(self, back: Ints) -> Ints:
        """The present starts, dealt out among the chosen operations of each stage in their old order."""
        start = self.best.start.copy()
        for stage, chosen in enumerate(back):
            jobs = np.flatnonzero(chosen)
            start[stage, jobs[self._previous.start[stage, jobs].argsort()]] = np.sort(start[stage, jobs])
        return start

    def _distance_of(self, solution: Solution) -> tuple[int, int]:
        """How many operations have another machine, mode or place in line; then, another start."""
        old, visits = self._previous, solution.machine != SKIPPED
        stayed = visits & (solution.choice == old.choice)
        order = np.lexsort((solution.start[stayed], solution.machine[stayed]))
        old_places = np.lexsort((old.start[stayed], old.machine[stayed])).argsort()
        in_place = len(longest_rising(old_places[order].tolist()))
        return int(visits.sum()) - in_place, int((visits & (solution.start != old.start)).sum())
