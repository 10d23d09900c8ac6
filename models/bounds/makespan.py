"""Least makespan: the longest job, and the first cap that each stage's relaxation can meet."""

from bisect import bisect_left

import numpy as np

from hfsp.models.bounds import scope
from hfsp.models.bounds.programs import StagePrograms
from hfsp.models.bounds.relaxation import Prices, StageRelaxation
from hfsp.shop.scaling import ScaledShop

SCOPE = scope.Scope(
    honours=scope.ARRIVALS | scope.MODES | scope.SETUPS | scope.CALENDARS,
    drops=scope.LIMITS | scope.LATENESS | scope.ENERGY | scope.RATES | scope.FLOW,
)


def least_makespan(shop: ScaledShop, programs: StagePrograms, longest_job: int) -> int:
    """It is past the horizon if no cap up to that can be met."""

    def least_cap(stage: StageRelaxation, prices: Prices, low: int) -> int:
        caps = range(low, shop.horizon + 1)
        return low + bisect_left(
            caps, True, key=lambda cap: stage.value(prices, np.array([cap]), False)[0] <= 0
        )

    evenly = {
        stage: least_cap(stage, stage.plain_prices(np.ones(len(stage.startup)), False), 0)
        for stage in programs.stages
    }
    least = max(longest_job, *evenly.values())
    for stage in sorted(evenly, key=evenly.__getitem__, reverse=True):
        while (found := programs.solve(stage, least, False)) and (
            raised := least_cap(stage, found[0], least)
        ) > least:
            least = raised
    return least
