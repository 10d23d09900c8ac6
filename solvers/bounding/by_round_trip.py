"""A no-wait line, with the tolls of the assignment problem. It is solved once, however long that takes."""

import threading

from hfsp.models.bounds import round_trip
from hfsp.solvers.bounding.boxes import Box
from hfsp.solvers.bounding.prover import Budget, Facts, Prover
from hfsp.solvers.compiled.jit import prepare
from hfsp.solvers.memetic.lines.assignment import assign, new_assignment

_SECONDS_FOR_1000_JOBS = 0.5  # they grow with the cube


class ByRoundTrip(Prover):
    handicap = -1.0

    def __init__(self, facts: Facts) -> None:
        super().__init__(facts)
        self.first_seconds = max(0.1, _SECONDS_FOR_1000_JOBS * (self.shop.jobs / 1000) ** 3)
        self._work, self._begun = new_assignment(self.shop.jobs + 1), threading.Lock()
        prepare(self.run, (assign, self.shop.arrays.duration, self._work, self.run.stop_flag))

    def takes(self, box: Box) -> bool:
        return box.second is None and not self._begun.locked()

    def work_on(self, box: Box, budget: Budget) -> bool:
        if self._begun.acquire(blocking=False):
            distance = round_trip.distances(self.shop)
            assign(distance, self._work, self.run.stop_flag)
            least = round_trip.least_makespan(distance, self._work.toll[:-1])
            self.run.exclude(min(least - 1, self.shop.horizon), None)
        return True
