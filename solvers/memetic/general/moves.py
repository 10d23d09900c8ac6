"""The moves on the board. Each is a short list of placements: an operation, a machine and a time."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hfsp.shop.scaling import NOBODY, Ints, ScaledShop, ShopArrays
from hfsp.solvers.compiled.annealing import nearby
from hfsp.solvers.compiled.jit import inlined, inner
from hfsp.solvers.compiled.rng import Rng, below, uniform
from hfsp.solvers.compiled.timing import end_of, latest_start, setup_begin
from hfsp.solvers.memetic.general.board import ANCHORED, FLOATS, FORCED, NONE, Board, head_of, link, touch
from hfsp.solvers.memetic.general.retiming import is_pinned

SHIFT, INSERT, REASSIGN, SWAP, MOVE_RUN, MOVE_JOB, SWAP_JOBS = range(7)
AT_THE_TIME, LEFT, RIGHT, ANCHOR = range(4)  # where a placed operation goes between its new neighbours
_FREQUENCIES = {SHIFT: 4, INSERT: 4, REASSIGN: 2, SWAP: 4, MOVE_JOB: 2, SWAP_JOBS: 2, MOVE_RUN: 1}
_LONGEST_RUN = 8

_PLACEMENT = np.dtype([(name, np.int64) for name in ("number", "machine", "time", "near")])


class Moves(NamedTuple):
    by_time: NDArray[np.uint32]  # [stage, place]: the stage's operations, about in the order of their starts
    visitors: Ints  # [stage]
    placements: NDArray[np.void]  # `near` is a card of the machine, from which its place is looked for
    kinds: Ints  # each kind of move, as often as it is to be drawn


def new_moves(shop: ScaledShop) -> Moves:
    kinds = np.repeat(list(_FREQUENCIES), list(_FREQUENCIES.values())).astype(np.int64)
    placements = np.zeros(max(2 * shop.stages, _LONGEST_RUN), _PLACEMENT)
    return Moves(
        np.zeros(shop.visits.shape, np.uint32), shop.visits.sum(axis=1, dtype=np.int64), placements, kinds
    )


@inner
def sort_by_time(board: Board, moves: Moves) -> None:
    for stage in range(len(moves.visitors)):
        order = moves.by_time[stage]
        for position in range(1, moves.visitors[stage]):
            number, place = order[position], position
            while place and board.cards[order[place - 1]].start > board.cards[number].start:
                order[place] = order[place - 1]
                place -= 1
            order[place] = number


@inner
def shift(shop: ShopArrays, board: Board, rng: Rng, number: int) -> bool:
    """Give an operation another start, between the same neighbours. Says whether it is another."""
    card, kind = board.cards[number], below(rng, 8)
    after = board.cards[card.after]
    if kind < 2:  # close up to the operation before it on the machine
        start = max(0, board.cards[card.before].end + card.setup)
    elif kind < 4 and after.job != NOBODY:
        end_by = setup_begin(shop.calendars, card.machine, after.start, after.setup)
        start = latest_start(shop.calendars, card.machine, end_by, card.duration)
    else:
        step = int((16.0 * card.duration) ** uniform(rng))
        start = (
            card.start + step
            if kind & 1
            else latest_start(shop.calendars, card.machine, card.end - step, card.duration)
        )
    if start == card.start:
        return False
    _set_start(shop, touch(board, number), max(0, start), ANCHOR)
    touch(board, card.before)
    touch(board, card.job_before if card.job_before != NONE else number)
    return True


@inner
def propose(
    shop: ShopArrays, board: Board, moves: Moves, rng: Rng, kind: int, stage: int, place: int, most: float
) -> tuple[int, int]:
    """Fill in the placements. Returns how many they are, and the change in processing energy.

    Jobs that swap places also trade machines in the stages where that adds no more than `most`.
    """
    cards, count, first = board.cards, moves.visitors[stage], shop.first_machine[stage]
    machines = shop.first_machine[stage + 1] - first
    other_place = nearby(rng, place, machines + 2 << below(rng, 3)) if below(rng, 6) else below(rng, count)
    number = moves.by_time[stage, place]
    card, placed = cards[number], 0
    if kind == REASSIGN:
        machine = first + below(rng, machines)
        if machine != card.machine:
            placed = _add(
                moves, 0, number, machine, card.start, _near(shop, board, moves, stage, place, machine)
            )
    elif 0 <= other_place < count and other_place != place:
        other_number = moves.by_time[stage, other_place]
        other = cards[other_number]
        if kind == SWAP:
            placed = _add(moves, 0, number, other.machine, other.start, other_number)
            placed = _add(moves, placed, other_number, card.machine, card.start, number)
        elif kind < MOVE_JOB:
            time = other.start if below(rng, 2) else other.end
            run = 1 if kind == INSERT else 2 + below(rng, _LONGEST_RUN - 1)
            while (
                placed < run
                and cards[number].job != NOBODY
                and number != other_number
                and shop.family[cards[number].job] == shop.family[card.job]
            ):
                placed = _add(moves, placed, number, other.machine, time, other_number)
                number = cards[number].after
        else:
            placed = _job_placements(shop, board, moves, rng, kind, card.job, other.job, stage, most)
    change = 0
    for index in range(placed):
        card, machine = cards[moves.placements[index].number], moves.placements[index].machine
        if shop.duration[card.job, machine] == 0:
            return 0, 0
        change += shop.work_energy[card.job, machine] - shop.work_energy[card.job, card.machine]
    return placed, change


@inlined
def _job_placements(
    shop: ShopArrays,
    board: Board,
    moves: Moves,
    rng: Rng,
    kind: int,
    job: int,
    other_job: int,
    pivot: int,
    most: float,
) -> int:
    """A job takes another's times in all stages, or in those up to or from `pivot`; or the two swap."""
    jobs, placed, extent, behind, trades = len(shop.release), 0, below(rng, 8), below(rng, 2), below(rng, 2)
    time = 0
    for stage in range(pivot if extent == 0 else 0, pivot + 1 if extent == 1 else len(moves.visitors)):
        number, other_number = stage * jobs + job, stage * jobs + other_job
        card, other = board.cards[number], board.cards[other_number]
        if other.machine != NOBODY:
            time = other.end if behind and kind == MOVE_JOB else other.start
        if card.machine == NOBODY or is_pinned(shop, card):
            continue
        if kind == MOVE_JOB or other.machine == NOBODY or is_pinned(shop, other):
            placed = _add(
                moves, placed, number, card.machine, time or card.start * (other.machine == NOBODY), number
            )
            continue
        energy, duration = shop.work_energy, shop.duration
        change = energy[job, other.machine] + energy[other_job, card.machine]
        change -= energy[job, card.machine] + energy[other_job, other.machine]
        if trades and change <= most and duration[job, other.machine] and duration[other_job, card.machine]:
            number, other_number, card, other = other_number, number, card, other
            placed = _add(moves, placed, other_number, other.machine, other.start, number)
            placed = _add(moves, placed, number, card.machine, card.start, other_number)
        else:
            placed = _add(moves, placed, number, card.machine, other.start, number)
            placed = _add(moves, placed, other_number, other.machine, card.start, other_number)
    return placed


@inlined
def _near(shop: ShopArrays, board: Board, moves: Moves, stage: int, place: int, machine: int) -> int:
    """The machine's last operation before a place in the stage's order."""
    while place:
        place -= 1
        if board.cards[moves.by_time[stage, place]].machine == machine:
            return np.int64(moves.by_time[stage, place])  # type: ignore[return-value]
    return head_of(shop, machine)


@inlined
def _add(moves: Moves, placed: int, number: int, machine: int, time: int, near: int) -> int:
    placement = moves.placements[placed]
    placement.number, placement.machine, placement.time, placement.near = number, machine, time, near
    return placed + 1


@inner
def place_all(shop: ShopArrays, board: Board, moves: Moves, placed: int, side: int, is_run: bool) -> None:
    """Lift the operations off the board, and put each on its machine where its time falls.

    In a run, each follows the one before it.
    """
    cards = board.cards
    for index in range(placed):
        card = touch(board, moves.placements[index].number)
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
        card.machine, card.duration, card.lifted = (
            placement.machine,
            shop.duration[card.job, placement.machine],
            0,
        )
        link(shop, board, before, placement.number)
        link(shop, board, placement.number, after)
        _set_start(shop, card, time, side)
        touch(board, card.job_before if card.job_before != NONE else before)


@inlined
def _set_start(shop: ShopArrays, card: Any, start: int, side: int) -> None:
    card.start, card.end, card.stale = start, end_of(shop.calendars, card.machine, start, card.duration), 1
    card.clings_left = FORCED if side == LEFT else FLOATS
    card.clings_right = FORCED if side == RIGHT else ANCHORED if side == ANCHOR else FLOATS
