"""Moves that change starts, and keep every order."""

from typing import Any

from hfsp.shop.scaling import NOBODY
from hfsp.solvers.compiled.jit import inner
from hfsp.solvers.compiled.rng import Rng, below, uniform
from hfsp.solvers.compiled.timing import latest_start, setup_begin
from hfsp.solvers.memetic.general.board import (
    NONE,
    Board,
    touch,
)
from hfsp.solvers.memetic.general.moves import ANCHOR, AT_THE_TIME, Moves, change_of_rate, wide
from hfsp.solvers.memetic.general.placing import set_start
from hfsp.solvers.memetic.general.retiming import is_pinned

_LONGEST_SHIFT = 16.0  # in the operation's own durations


@inner
def shift(shop: Any, board: Board, rng: Rng, number: int, patience: int) -> bool:
    """Give an operation another start, between the same neighbours. Says whether it is another."""
    card, kind = board.cards[number], below(rng, 8)
    after, step = board.cards[card.after], int((_LONGEST_SHIFT * card.duration) ** uniform(rng))
    by_end, time = kind & 1 == 0, card.start + step if kind & 1 else card.end - step
    if kind < 2:  # close up to a neighbour on the machine
        time = max(0, board.cards[card.before].end + card.setup)
        by_end = by_end and after.job != NOBODY
        if by_end:
            time = setup_begin(shop.calendars, card.machine, after.start, after.setup)
    elif kind < 4 and not shop.rates.flat:
        time = change_of_rate(shop, rng, card.end if by_end else card.start)
    start = latest_start(shop.calendars, card.machine, time, card.duration) if by_end else time
    first_start = latest_start(shop.calendars, card.machine, card.first_end, card.duration)
    start = max(0, min(start, card.latest + patience), min(first_start, card.start))
    if start == card.start:
        return False
    set_start(shop, touch(board, number), start, ANCHOR)
    touch(board, card.before)
    touch(board, card.job_before if card.job_before != NONE else number)
    return True


@inner
def shift_many(shop: Any, board: Board, moves: Moves, rng: Rng, number: int, latest: int) -> bool:
    """Shift all operations, or all from one on, or up to it, by the same time. Says if to the left."""
    pivot, extent, shift = board.cards[number].start, below(rng, 3), int(float(latest) ** uniform(rng))
    if not shop.rates.flat and below(rng, 2):
        shift = change_of_rate(shop, rng, int(uniform(rng) * latest) if below(rng, 2) else pivot) - pivot
    elif below(rng, 2):
        shift = -shift
    for stage in range(len(moves.visitors)):
        for place in range(moves.visitors[stage]):
            card = board.cards[moves.by_time[stage, place]]
            if (extent == 0 or (card.start >= pivot) == (extent == 1)) and not is_pinned(shop, card):
                set_start(
                    shop,
                    touch(board, wide(moves.by_time[stage, place])),
                    max(0, card.start + shift),
                    AT_THE_TIME,
                )
    return shift < 0
