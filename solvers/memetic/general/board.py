"""A planning board: every operation with its times, linked to its neighbours on the machine and in the job.

A move changes a few operations in place. Each is saved when it is first touched, so the move can be priced
and taken back at a cost that follows the number touched, not the size of the shop.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hfsp.shop.scaling import NEVER, NOBODY, Ints, ScaledShop, ShopArrays
from hfsp.solvers.compiled.jit import inlined, inner
from hfsp.solvers.compiled.timing import UNUSED, work_of

NONE = 2**32 - 1  # no operation

# What an operation's start clings to. A move says from which kind on operations follow when room opens.
ANCHORED = 0  # the move has set it, and neighbours give way
FLOATS = 1  # it waits on purpose
EAGER = 2  # it starts as early as it can
TIGHT = 3  # there is no gap between it and its neighbour on the machine
FORCED = 4  # the move wants it to close up

Cards = NDArray[np.void]
_CARD = np.dtype(
    [
        (name, np.int64)
        for name in ("start", "end", "setup", "duration", "cost", "previous_end", "first_end", "latest")
    ]
    + [(name, np.uint32) for name in ("before", "after", "job_before", "job_after")]
    + [(name, np.uint16) for name in ("job", "stage", "machine", "choice")]
    + [
        (name, np.uint8)
        for name in ("clings_left", "clings_right", "touched", "queued", "due_a_visit", "stale", "lifted")
    ],
    align=True,
)
TOUCHED, HEAD, TAIL = range(3)


class Board(NamedTuple):
    """Operation `stage × jobs + job` has a card. So has each machine, as the head of its ring."""

    cards: Cards
    saved: Cards  # the touched ones, as they were
    touched: NDArray[np.uint32]  # their numbers
    queue: NDArray[np.uint32]  # a ring of operations to retime; its length is a power of 2
    counts: Ints  # [TOUCHED | HEAD | TAIL]


def new_board(shop: ScaledShop) -> Board:
    operations = shop.stages * shop.jobs
    cards = np.zeros(operations + shop.machines, _CARD)
    cards["stage"][:operations], cards["job"][:operations] = np.divmod(np.arange(operations), shop.jobs)
    cards["job_before"] = cards["job_after"] = NONE
    job, stage = np.nonzero(shop.visits.T)
    number, same_job = stage * shop.jobs + job, job[1:] == job[:-1]
    cards["job_after"][number[:-1][same_job]] = number[1:][same_job]
    cards["job_before"][number[1:][same_job]] = number[:-1][same_job]
    cards["machine"] = cards["choice"] = NOBODY
    heads = cards[operations:]
    heads["job"], heads["machine"], heads["end"] = NOBODY, np.arange(shop.machines), UNUSED
    heads["start"], heads["first_end"] = NEVER, UNUSED
    queue = np.zeros(1 << len(cards).bit_length(), np.uint32)
    return Board(cards, cards.copy(), np.zeros(len(cards), np.uint32), queue, np.zeros(16, np.int64))


@inlined
def head_of(shop: ShopArrays, machine: int) -> int:
    return shop.stages * len(shop.release) + machine


@inlined
def touch(board: Board, number: int) -> Any:
    """The card, saved and ready to be changed."""
    card = board.cards[number]
    if not card.touched:
        count = board.counts[TOUCHED]
        board.saved[count], board.touched[count] = card, number
        board.counts[TOUCHED], card.touched = count + 1, 1
    return card


@inlined
def take_back(board: Board) -> None:
    for place in range(board.counts[TOUCHED]):
        board.cards[board.touched[place]] = board.saved[place]
    board.counts[TOUCHED] = board.counts[HEAD] = board.counts[TAIL] = 0


@inlined
def enqueue(board: Board, number: int) -> None:
    if number != NONE:
        card = touch(board, number)
        board.queue[board.counts[TAIL] & (len(board.queue) - 1)] = number
        board.counts[TAIL] += 1 - card.queued
        card.queued = card.due_a_visit = 1


@inlined
def dequeue(board: Board) -> int:
    number: int = board.queue[board.counts[HEAD] & (len(board.queue) - 1)]
    board.counts[HEAD] += 1
    board.cards[number].queued = 0
    return number


@inner
def link(shop: ShopArrays, board: Board, before: int, after: int) -> None:
    """Make two cards neighbours on their machine."""
    left, right = touch(board, before), touch(board, after)
    left.after, right.before, right.stale = after, before, 1
    if right.job != NOBODY:
        right.machine, right.setup, right.duration = work_of(shop, right.job, right.choice, left.job)
