"""Heads and tails: how early each operation could end, and how late it may start, in the present orders.

They rule out most bad moves at once, and say how far a good one may wait. They are only a guide: they know
nothing of limits on flow, and they age with each move until they are noted again.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hfsp.shop.scaling import NOBODY, Ints
from hfsp.solvers.compiled.jit import inner
from hfsp.solvers.compiled.timing import (
    arrival,
    departure,
    earliest_span,
    harmless_end,
    held_back,
    latest_start,
    setup_begin,
)
from hfsp.solvers.memetic.general.board import NONE, Board


@inner
def note_slack(shop: Any, board: Board, by_time: NDArray[np.uint32], visitors: Ints) -> None:
    """`by_time` must be in the order of the starts."""
    for stage in range(len(visitors)):
        for place in range(visitors[stage]):
            note_head(shop, board, board.cards[by_time[stage, place]])
    for stage in range(len(visitors) - 1, -1, -1):
        for place in range(visitors[stage] - 1, -1, -1):
            note_tail(shop, board, board.cards[by_time[stage, place]])


@inner
def note_head(shop: Any, board: Board, card: Any) -> int:
    """From those of its predecessors. Returns the earliest start."""
    done = shop.release[card.job] if card.job_before == NONE else board.cards[card.job_before].first_end
    free = max(board.cards[card.before].first_end, shop.available_from[card.machine])
    free, ready = held_back(
        shop.commitments, card.stage, card.job, free, arrival(shop, card.stage, card.job, done)
    )
    start, card.first_end = earliest_span(
        shop.calendars, card.machine, free, ready, card.setup, card.duration
    )
    return start


@inner
def note_tail(shop: Any, board: Board, card: Any) -> None:
    """From those of its successors. A job may end at the cap, or where that adds no tardiness."""
    if card.job_after != NONE:
        later = board.cards[card.job_after]
        end_by = departure(shop, later.stage, card.job, later.latest)
    else:
        end_by = harmless_end(shop.commitments, card.job, card.end * shop.commitments.by_tardiness)
    after = board.cards[card.after]
    if after.job != NOBODY:
        end_by = min(end_by, setup_begin(shop.calendars, card.machine, after.latest, after.setup))
    card.latest = latest_start(shop.calendars, card.machine, end_by, card.duration)
