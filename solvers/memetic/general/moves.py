"""The moves on the board. Each is a short list of placements: an operation, a machine and a time."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hfsp.shop.scaling import NEVER, NOBODY, Ints, ScaledShop, ShopArrays
from hfsp.shop.scaling.arrays import MACHINE_MASK, MODE_BITS, SINCE
from hfsp.solvers.compiled.annealing import nearby
from hfsp.solvers.compiled.jit import inlined, inner
from hfsp.solvers.compiled.rng import Rng, below, uniform
from hfsp.solvers.compiled.timing.costs import step_at
from hfsp.solvers.memetic.general.board import (
    EAGER,
    FORCED,
    TIGHT,
    Board,
    head_of,
)
from hfsp.solvers.memetic.general.choices import energy_change, on_machine
from hfsp.solvers.memetic.general.retiming import is_pinned

SHIFT_MANY, SHIFT, REASSIGN, JUMP, SWAP, INSERT, MOVE_RUN, MOVE_JOB, SWAP_JOBS = range(9)
AT_THE_TIME, LEFT, RIGHT, ANCHOR = range(4)  # where a placed operation goes between its new neighbours
# Moves are drawn about as often as they are taken for their cost. In one stage no route ties a job to a time.
_FREQUENCIES = {SHIFT: 10, REASSIGN: 6, JUMP: 1, SWAP: 8, INSERT: 6, MOVE_RUN: 1, MOVE_JOB: 2, SWAP_JOBS: 2}
_FREQUENCIES_IN_ONE_STAGE = {SHIFT: 4, REASSIGN: 2, JUMP: 4, SWAP: 8, INSERT: 4, MOVE_RUN: 1}
_FAR, _FAR_IN_ONE_STAGE = 10, 2
# How a move is timed: where a placed operation goes, whether predecessors give way, and from which kind of
# clinging on operations close up to the left, and to the right.
SIDE, LEFTWARDS, FOLLOWERS_LEFT, FOLLOWERS_RIGHT = range(4)
_STYLES = {
    (LEFT, False, EAGER, FORCED): 4,
    (LEFT, False, TIGHT, FORCED): 4,
    (AT_THE_TIME, False, FORCED, FORCED): 2,
    (AT_THE_TIME, True, TIGHT, FORCED): 1,
    (LEFT, True, TIGHT, TIGHT): 1,
    (RIGHT, True, FORCED, TIGHT): 1,
}
_OPERATIONS_A_SHIFT_OF_MANY = 30  # it touches them all, so larger shops draw it less often
_LONGEST_RUN = 8

wide: Any = np.int64  # one type for all numbers, so that each helper is compiled once
_PLACEMENT = np.dtype([(name, np.int64) for name in ("number", "choice", "time", "near")])


class Moves(NamedTuple):
    by_time: NDArray[np.uint32]  # [stage, place]: the stage's operations, about in the order of their starts
    visitors: Ints  # [stage]
    placements: NDArray[np.void]  # `near` is a card of the machine, from which its place is looked for
    styles: Ints  # [style, SIDE | LEFTWARDS | FOLLOWERS_LEFT | FOLLOWERS_RIGHT], likewise
    kinds: Ints  # each kind of move, as often as it is to be drawn
    one_far_in: int  # so many partners; the others start at about the same time


def new_moves(shop: ScaledShop) -> Moves:
    frequencies = _FREQUENCIES_IN_ONE_STAGE if shop.stages == 1 else _FREQUENCIES
    kinds = np.repeat(list(frequencies), list(frequencies.values())).astype(np.int64)
    return Moves(
        by_time=np.zeros(shop.visits.shape, np.uint32),
        visitors=shop.visits.sum(axis=1, dtype=np.int64),
        placements=np.zeros(max(2 * shop.stages, _LONGEST_RUN), _PLACEMENT),
        styles=np.repeat(np.array(list(_STYLES), np.int64), list(_STYLES.values()), axis=0),
        kinds=np.append(np.tile(kinds, 1 + shop.operations // _OPERATIONS_A_SHIFT_OF_MANY), SHIFT_MANY),
        one_far_in=_FAR_IN_ONE_STAGE if shop.stages == 1 else _FAR,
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


@inlined
def change_of_rate(shop: Any, rng: Rng, time: int) -> int:
    """One of the nearest times at which the rate changes."""
    step = step_at(shop.rates, time) + below(rng, 4) - 1
    return shop.rates.step[min(max(0, step), len(shop.rates.step) - 2), SINCE]  # type: ignore[no-any-return]


@inner
def propose(
    shop: Any,
    board: Board,
    moves: Moves,
    rng: Rng,
    kind: int,
    stage: int,
    place: int,
    most: float,
    latest: int,
) -> tuple[int, int]:
    """Fill in the placements. Returns how many they are, and the change in processing energy.

    Jobs that swap places also trade machines in the stages where that adds no more energy than `most`.
    """
    cards, count, first = board.cards, moves.visitors[stage], shop.first_machine[stage]
    machines = shop.first_machine[stage + 1] - first
    if below(rng, moves.one_far_in):
        other_place = nearby(rng, place, (machines + 1) << below(rng, 2 if kind >= MOVE_JOB else 3))
    else:
        other_place = below(rng, count)
    number = wide(moves.by_time[stage, place])
    card, placed = cards[number], 0
    if kind == REASSIGN:
        choice = first + below(rng, machines) + (below(rng, shop.works.shape[2]) << MODE_BITS)
        if choice != card.choice:
            near = _near(shop, board, moves, stage, place, choice & MACHINE_MASK)
            placed = _add(moves, placed, number, choice, card.start, near)
    elif kind == JUMP:
        machine = first + below(rng, machines) if below(rng, 2) else card.machine
        time = int(uniform(rng) * latest)
        if not shop.rates.flat and below(rng, 4):
            time = max(0, change_of_rate(shop, rng, time) - card.duration * below(rng, 2))
        placed = _add(moves, placed, number, _on(card, machine), time, head_of(shop, machine))
    elif 0 <= other_place < count and other_place != place:
        other_number = wide(moves.by_time[stage, other_place])
        other = cards[other_number]
        if kind == SWAP:
            placed = _add(moves, placed, number, _on(card, other.machine), other.start, other_number)
            placed = _add(moves, placed, other_number, _on(other, card.machine), card.start, number)
        elif kind < MOVE_JOB:
            time, family = other.start if below(rng, 2) else other.end, shop.family[card.job]
            for _ in range(1 if kind == INSERT else 2 + below(rng, _LONGEST_RUN - 1)):
                if (
                    cards[number].job == NOBODY
                    or number == other_number
                    or shop.family[cards[number].job] != family
                ):
                    break
                placed = _add(moves, placed, number, _on(cards[number], other.machine), time, other_number)
                number = wide(cards[number].after)
        else:
            placed = _job_placements(shop, board, moves, rng, kind, card.job, other.job, stage, most)
    change = 0
    for index in range(placed):
        card = cards[moves.placements[index].number]
        change += energy_change(shop, card.job, card.choice, moves.placements[index].choice)
        if change > NEVER // 2:
            return 0, 0
    return placed, change


@inlined
def _on(card: Any, machine: int) -> int:
    return on_machine(card.choice, machine)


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
    time = -1
    for stage in range(pivot if extent == 0 else 0, pivot + 1 if extent == 1 else len(moves.visitors)):
        number, other_number = stage * jobs + job, stage * jobs + other_job
        card, other = board.cards[number], board.cards[other_number]
        if other.machine != NOBODY:
            time = other.end if behind and kind == MOVE_JOB else other.start
        if card.machine == NOBODY or is_pinned(shop, card):
            continue
        if kind == MOVE_JOB or other.machine == NOBODY or is_pinned(shop, other):
            placed = _add(moves, placed, number, wide(card.choice), card.start if time < 0 else time, number)
            continue
        choice, other_choice = _on(card, other.machine), _on(other, card.machine)
        change = energy_change(shop, job, card.choice, choice) + energy_change(
            shop, other_job, other.choice, other_choice
        )
        near, other_near = other_number, number
        if not trades or change > most:
            choice, other_choice, near, other_near = card.choice, other.choice, number, other_number
        placed = _add(moves, placed, number, choice, other.start, near)
        placed = _add(moves, placed, other_number, other_choice, card.start, other_near)
    return placed


@inlined
def _near(shop: ShopArrays, board: Board, moves: Moves, stage: int, place: int, machine: int) -> int:
    """The machine's last operation before a place in the stage's order."""
    while place:
        place -= 1
        if board.cards[moves.by_time[stage, place]].machine == machine:
            return wide(moves.by_time[stage, place])  # type: ignore[no-any-return]
    return head_of(shop, machine)


@inlined
def _add(moves: Moves, placed: int, number: int, choice: int, time: int, near: int) -> int:
    placement = moves.placements[placed]
    placement.number, placement.choice, placement.time, placement.near = number, choice, time, near
    return placed + 1
