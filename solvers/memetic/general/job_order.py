"""Between a schedule and one job order for all stages. Work that began before now is left out."""

import numpy as np

from hfsp.shop.scaling import NOBODY, SKIPPED, Ints, ScaledShop
from hfsp.solvers.compiled.timing import tardiness
from hfsp.solvers.compiled.timing.placement import DONE, START
from hfsp.solvers.memetic.general.order_search import LATENESS, MAKESPAN, new_sequence
from hfsp.solvers.starts.whole_jobs import begun_in


class JobOrder:
    def __init__(self, shop: ScaledShop) -> None:
        self._begun = begun = begun_in(shop)
        self._open = shop.visits & (begun.choice == SKIPPED)
        self._jobs = np.flatnonzero(self._open.any(axis=0))
        self.open_jobs = len(self._jobs)
        self.sequence = sequence = new_sequence(shop, self.open_jobs, begun.so_far, begun.profile)
        sequence.free[0], sequence.last_job[0] = begun.free, begun.last_job
        assert shop.arrays.commitments
        done: list[int] = np.flatnonzero(~self._open.any(axis=0)).tolist()
        ends = begun.so_far[:, DONE]
        sequence.sums[0, LATENESS] = sum(tardiness(shop.arrays.commitments, job, ends[job]) for job in done)
        sequence.sums[0, MAKESPAN] = ends[done].max(initial=0)

    def take(self, choice: Ints, start: Ints) -> None:
        """The [stage, job] choices, with the jobs in the order of their mean starts."""
        mean_start = start[:, self._jobs].mean(axis=0, where=self._open[:, self._jobs])
        self.sequence.order[:] = self._jobs[mean_start.argsort(kind="stable")]
        self.sequence.choice[:] = np.where(self._open, choice, NOBODY).T

    def grids(self) -> tuple[Ints, Ints]:
        """The [stage, job] choices and starts that the search has left."""
        choice = np.where(self._open, self.sequence.choice.T, self._begun.choice)
        return choice, np.where(self._open, self.sequence.times[START], self._begun.start)
