"""How close a front is to a reference front. Both are lists of pairs of objectives.

All figures are taken after scaling both fronts so that the reference spans the unit square. An objective
in which the reference has no extent, as with a single point, keeps its own unit.
"""

from collections.abc import Sequence

import moocore
import numpy as np
from numpy.typing import NDArray

from hfsp.shop.errors import InputError

Pairs = Sequence[tuple[float, float]]
_CORNER = 1.1  # beyond the unit square, so that the two ends count too


def hypervolume_ratio(front: Pairs, reference: Pairs) -> float:
    """The area that the front dominates up to `reference_point`, as a share of the reference's. Best: 1."""
    own, best = (moocore.hypervolume(side, ref=[_CORNER, _CORNER]) for side in _scaled(front, reference))
    return float(own / best)


def igd_plus(front: Pairs, reference: Pairs) -> float:
    """The mean distance by which the front falls short of a reference point. Best: 0."""
    return float(moocore.igd_plus(*_scaled(front, reference)))


def epsilon(front: Pairs, reference: Pairs) -> float:
    """The additive ε: the least shift in both objectives with which the front covers the reference."""
    return float(moocore.epsilon_additive(*_scaled(front, reference)))


def reference_point(reference: Pairs) -> tuple[float, float]:
    """The two objectives up to which the hypervolume is measured."""
    low, size = _frame(reference)
    first, second = (low + _CORNER * size).tolist()
    return first, second


def _frame(reference: Pairs) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    points = _array(reference)
    size = np.ptp(points, axis=0)
    return points.min(axis=0), np.where(size > 0, size, 1.0)


def _scaled(front: Pairs, reference: Pairs) -> list[NDArray[np.float64]]:
    low, size = _frame(reference)
    return [(_array(side) - low) / size for side in (front, reference)]


def _array(pairs: Pairs) -> NDArray[np.float64]:
    points = np.array(pairs, np.float64)
    if points.ndim != 2 or points.shape[1] != 2 or not np.isfinite(points).all():
        raise InputError("a front must be one or more pairs of finite numbers")
    return points
