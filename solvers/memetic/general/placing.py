"""Carry out the placements of a move."""

from typing import Any

from hfsp.shop.scaling import NEVER, NOBODY, ShopArrays
from hfsp.shop.scaling.arrays import MACHINE_MASK
from hfsp.solvers.compiled.jit import inlined, inner
from hfsp.solvers.compiled.timing import end_of
from hfsp.solvers.memetic.general.board import (
    ANCHORED,
    FLOATS,
    FORCED,
    NONE,
    Board,
    link,
    touch,
)
from hfsp.solvers.memetic.general.moves import ANCHOR, LEFT, RIGHT, Moves
from hfsp.solvers.memetic.general.retiming import earliest
from hfsp.solvers.memetic.general.slack import note_head, note_tail

HOPELESS = -1


@inner
def place_all(
    shop: ShopArrays,
    board: Board,
    moves: Moves,
    placed: int,
    side: int,
    is_run: bool,
    affordable: float,
    patience: int,
) -> int:
    """Lift the operations off the board, and put each on its machine where its time falls.

    In a run, each follows the one before it. Returns HOPELESS, or whether predecessors have to give way.
    """
    cards, all_leave = board.cards, placed <= 2
    for index in range(placed):
        card = touch(board, moves.placements[index].number)
        all_leave &= (
            card.machine != moves.placements[index].choice & MACHINE_MASK
            and card.stage == cards[moves.placements[0].number].stage
        )
        link(shop, board, card.before, card.after)
        card.lifted = 1
    for index in range(placed):
        placement = moves.placements[index]
        while cards[placement.near].lifted:
            placement.near = cards[placement.near].before
    for index in range(placed):
        placement = moves.placements[index]
        card, before, time = cards[placement.number], placement.near, placement.time
        if is_run and index:
            before = moves.placements[index - 1].number
            time = cards[before].end
        else:
            while cards[before].job != NOBODY and cards[before].start >= time:
                before = cards[before].before
            while cards[cards[before].after].start < time:
                before = cards[before].after
        after = cards[before].after
        card.choice, card.lifted = placement.choice, 0
        link(shop, board, before, placement.number)
        link(shop, board, placement.number, after)
        end = card.end
        set_start(shop, card, time, side)
        touch(board, card.job_before if card.job_before != NONE else before)
        card.first_end = end
    hurried = 0
    for index in range(placed):
        card = cards[moves.placements[index].number]
        card.end, end = card.first_end, card.end  # a tail rests on the job's end before the move
        note_tail(shop, board, card)
        card.end, first_start = end, note_head(shop, board, card)
        if not all_leave or is_run:  # the neighbours' heads and tails still count the moved work
            card.latest = NEVER
        elif first_start - card.latest > affordable:
            return HOPELESS
        elif max(card.start * (side != LEFT), earliest(shop, board, card, 0)[0]) > card.latest + patience:
            set_start(shop, card, max(first_start, card.latest), ANCHOR)
            hurried = 1
    return hurried


@inlined
def set_start(shop: ShopArrays, card: Any, start: int, side: int) -> None:
    card.start, card.end, card.stale = start, end_of(shop.calendars, card.machine, start, card.duration), 1
    card.clings_left = FORCED if side == LEFT else ANCHORED if side == ANCHOR else FLOATS
    card.clings_right = FORCED if side == RIGHT else ANCHORED if side == ANCHOR else FLOATS
