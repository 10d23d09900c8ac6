"""Between a schedule and one job order for all stages. Work that began before now is left out."""

import numpy as np

from hfsp.shop.scaling import NOBODY, SKIPPED, Ints, ScaledShop
from hfsp.shop.scaling.arrays import NOT_PINNED
from hfsp.solvers.compiled.timing import tardiness
from hfsp.solvers.memetic.general.order_search import LATENESS, MAKESPAN, new_sequence
from hfsp.solvers.run.solutions import ends_of
from hfsp.solvers.starts.dispatch import cheapest_machines


class JobOrder:
    def __init__(self, shop: ScaledShop) -> None:
        commitments = shop.arrays.commitments
        assert commitments
        pinned_start = commitments.pinned_start
        past = ~shop.visits | (pinned_start != NOT_PINNED) & (pinned_start < commitments.now)
        begun = shop.visits & np.logical_and.accumulate(past)
        self._open, self._begun_on = shop.visits & ~begun, np.where(begun, cheapest_machines(shop), SKIPPED)
        self._jobs = np.flatnonzero(self._open.any(axis=0))
        self.open_jobs = len(self._jobs)
        self.sequence = sequence = new_sequence(shop, self.open_jobs)
        end = ends_of(shop, self._begun_on, pinned_start)
        sequence.ready[:] = np.maximum(shop.arrays.release, end.max(axis=0))
        sequence.start[begun] = pinned_start[begun]
        sequence.free[0], sequence.last_job[0] = shop.arrays.available_from, NOBODY
        for stage, job in sorted(np.argwhere(begun).tolist(), key=lambda place: end[tuple(place)]):
            machine = self._begun_on[stage, job]
            sequence.free[0, machine], sequence.last_job[0, machine] = end[stage, job], job
        done: list[int] = np.flatnonzero(~self._open.any(axis=0)).tolist()
        sequence.sums[0, LATENESS] = sum(tardiness(commitments, job, sequence.ready[job]) for job in done)
        sequence.sums[0, MAKESPAN] = end.max()

    def take(self, machine: Ints, start: Ints) -> None:
        """The [stage, job] machines, with the jobs in the order of their mean starts."""
        mean_start = start[:, self._jobs].mean(axis=0, where=self._open[:, self._jobs])
        self.sequence.order[:] = self._jobs[mean_start.argsort(kind="stable")]
        self.sequence.machine[:] = np.where(self._open, machine, NOBODY).T

    def grids(self) -> tuple[Ints, Ints]:
        """The [stage, job] machines and starts that the search has left."""
        return np.where(self._open, self.sequence.machine.T, self._begun_on), self.sequence.start
