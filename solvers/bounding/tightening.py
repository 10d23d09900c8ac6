"""Work on the corners that are furthest from the front, with the arguments that have lately done best."""

import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from hfsp.solvers.bounding.boxes import Box, Gaps
from hfsp.solvers.bounding.prover import Budget, Prover
from hfsp.solvers.run.state import Run
from hfsp.solvers.run.threads import side_by_side

# A try aims to take this share off a corner's distance. It grows with success, and shrinks with failure.
_FIRST_SHARE, _LEAST_SHARE, _MOST_SHARE = 0.25, 0.02, 0.4
_BOLDER, _MEEKER, _MORE_TIME = 1.2, 0.7, 2.0
_FORGIVEN = 0.75  # of a try's time, if it empties its box
_OVERTIME = 0.5  # of a turn, for the tries that are under way; one that is cut off proves nothing


@dataclass(eq=False)
class _Record:
    """How a prover has fared. The one with the least debt, in seconds, is next."""

    prover: Prover
    seconds: float
    debt: float
    share: float = _FIRST_SHARE
    too_large: list[Box] = field(default_factory=list)  # boxes that it cannot empty, however long it tries


class _Try(NamedTuple):
    record: _Record
    box: Box
    share: float


class Tightening:
    def __init__(self, run: Run, provers: Sequence[Prover]) -> None:
        self._run = run
        self._records = [_Record(prover, prover.first_seconds, prover.handicap) for prover in provers]
        self._busy: list[_Try] = []
        self._changed = threading.Condition()

    def seconds_wanted(self) -> float:
        """For the next try; 0 if there is nothing to try."""
        return next_try.record.seconds if (next_try := self._next()) else 0.0

    def work(self, seconds: float, threads: int) -> None:
        """Tries begin for so long, or until nothing is left to try."""
        now = time.perf_counter()
        deadline = now + min(seconds * (1 + _OVERTIME), self._run.remaining())
        side_by_side(self._run, [lambda: self._take_tries(now + seconds, deadline)] * threads)

    def _take_tries(self, last_call: float, deadline: float) -> None:
        while claimed := self._claim(last_call):
            try:
                self._make(claimed, deadline)
            finally:
                with self._changed:
                    self._busy.remove(claimed)
                    self._changed.notify_all()

    def _claim(self, last_call: float) -> _Try | None:
        with self._changed:
            while self._run.remaining() and (left := last_call - time.perf_counter()) > 0:
                if found := self._next():
                    self._busy.append(found)
                    return found
                if not self._busy:
                    break
                self._changed.wait(min(left, 1.0))
        return None

    def _next(self) -> _Try | None:
        """A second thread takes another corner if that is nearly as bad, and else another argument."""
        gaps = Gaps(self._run)
        order = gaps.worst_first()
        records = sorted(self._records, key=lambda record: record.debt)

        def rank(corner: int) -> float:
            taken = any(other.box.holds(gaps.corners[corner]) for other in self._busy)
            return float(-gaps.distances[corner] * (1 - _FIRST_SHARE * taken))

        for corner in sorted(order, key=rank):
            at_it = [other.record for other in self._busy if other.box.holds(gaps.corners[corner])]
            for record in records:
                if record not in at_it and (found := _try_for(record, gaps, corner)):
                    return found
        return None

    def _make(self, claimed: _Try, deadline: float) -> None:
        run, (record, box, share), began = self._run, claimed, time.perf_counter()
        own_deadline = began + record.seconds
        budget = Budget(min(own_deadline, deadline), lambda: bool(run.stop_flag[0]) or box.is_empty(run))
        finished = record.prover.work_on(box, budget)
        spent, emptied = time.perf_counter() - began, box.is_empty(run)
        with self._changed:
            record.debt += spent * (1 - _FORGIVEN * emptied)
            if emptied:
                record.share = min(_MOST_SHARE, max(record.share * _MEEKER, share * _BOLDER))
            elif finished:
                record.too_large = [box, *(other for other in record.too_large if not other.holds(box))]
            elif spent > record.seconds / 2:  # else the turn ended, which says nothing
                record.share, record.seconds = max(_LEAST_SHARE, share * _MEEKER), record.seconds * _MORE_TIME


def _try_for(record: _Record, gaps: Gaps, corner: int) -> _Try | None:
    share = record.share
    while share >= _LEAST_SHARE:
        box = gaps.box(corner, share)
        if record.prover.takes(box) and not any(map(box.holds, record.too_large)):
            return _Try(record, box, share)
        share /= 2
    return None
