"""Which way of beginning a run pays in this shop, at this point of the search."""

from collections.abc import Sequence

import numpy as np

from hfsp.shop.front import Corner
from hfsp.solvers.compiled.archive import FIRST, OVERRUN, SECOND, Archive

_MEMORY = 0.93  # of the credit so far, at each run: about the last fifteen count
_LEAST_SHARE = 0.1  # so that the other way can prove itself again
_MARGIN = 0.1  # of the front's size: the reference point lies so far beyond its ends


class Credit:
    """Runs begin on the job order or on the board, in proportion to what each has lately added to the front.

    The order is better at choosing machines in large shops. The board keeps the waits of earlier runs.
    """

    def __init__(self, archive: Archive) -> None:
        self._archive, self._gains, self._efforts = archive, np.zeros(2), np.ones(2)

    def face(self, front: Sequence[Corner]) -> None:
        """Measure gains against this front from now on."""
        self._front = np.array(front, float)
        self._size = np.maximum(1, np.ptp(self._front, axis=0))
        self._volume = self._hypervolume()

    def order_share(self, at_first: float) -> float:
        board, order = self._gains / self._efforts
        return float(np.clip(order / (order + board), _LEAST_SHARE, 1 - _LEAST_SHARE)) if board else at_first

    def note(self, by_order: bool, effort: float) -> None:
        """After a run. Credit follows the root of its gain, so that one leap does not outweigh all else."""
        before, self._volume = self._volume, self._hypervolume()
        self._gains, self._efforts = self._gains * _MEMORY, self._efforts * _MEMORY
        self._gains[int(by_order)] += (max(0.0, self._volume - before) * effort) ** 0.5
        self._efforts[int(by_order)] += effort

    def _hypervolume(self) -> float:
        own = self._archive.entries[[FIRST, SECOND], : self._archive.size[0]].T
        points = np.vstack([self._front, own[own[:, 0] < OVERRUN]])
        margins = (self._front.max(axis=0) - points) / self._size + _MARGIN
        margins = margins[np.argsort(-margins[:, 0])].clip(0)
        return float(margins[:, 0] @ np.diff(np.maximum.accumulate(margins[:, 1]), prepend=0))
