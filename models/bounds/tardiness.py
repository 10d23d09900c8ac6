"""Least tardiness: what each job has alone, plus what the queue at the tightest stage adds.

Of any set of jobs, the k-th to leave a stage waits for at least the k least loads. Pairing these times
with the due dates in order gives the set's least total lateness. Weights are layers of such sets.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hfsp.models.bounds import scope
from hfsp.models.bounds.alone import Alone
from hfsp.models.bounds.loads import StageLoads
from hfsp.shop.scaling import Ints, ScaledShop

SCOPE = scope.Scope(
    honours=scope.ARRIVALS | scope.MODES | scope.SETUPS | scope.CALENDARS | scope.LATENESS,
    drops=scope.LIMITS | scope.ENERGY | scope.RATES | scope.FLOW,
)
# With more weights or jobs than these, only some are tried. That weakens the bound a little, and saves time.
_MOST_LAYERS, _MOST_SETS = 6, 12


def least_tardiness(shop: ScaledShop, alone: Alone, stages: Sequence[StageLoads], ends: Ints) -> Ints:
    """For each of `ends`, of any schedule that ends then or later."""
    commitments = shop.arrays.commitments
    assert commitments
    weight, due = commitments.weight, np.maximum(commitments.due, alone.done)
    unavoidable = int(weight @ (due - commitments.due))
    weights = np.unique(weight[weight > 0])
    layers = weights[:: 1 + len(weights) // (_MOST_LAYERS + 1)]
    queueing = sum(
        int(thickness) * max(_queueing(stage, due, weight >= layer) for stage in stages)
        for layer, thickness in zip(layers, np.diff(layers, prepend=0), strict=True)
    )
    last_job = (weight * np.maximum(0, ends[:, None] - due)).min(axis=1)
    least: Ints = unavoidable + np.maximum(queueing, last_job)
    return least


def _queueing(stage: StageLoads, due: Ints, counted: NDArray[np.bool_]) -> int:
    """The least total lateness of the counted jobs. It tries the most urgent of them alone, too."""
    own = np.flatnonzero(counted[stage.jobs])
    leave_by = due[stage.jobs[own]] - stage.tail[own]
    order = leave_by.argsort(kind="stable")
    leave_by, load = leave_by[order], stage.least_load[own[order]]
    sizes = np.unique(np.linspace(0, len(own), _MOST_SETS + 1).astype(int))
    lateness = (stage.soonest(np.sort(load[:size]).cumsum()) - leave_by[:size] for size in sizes)
    return max(int(np.maximum(0, late).sum()) for late in lateness)
