"""Annealing on the board. It can reach every schedule: any order on any machine, and any wait."""

from typing import Any, NamedTuple

import numpy as np

from hfsp.shop.scaling import NEVER, NOBODY, Ints, ShopArrays
from hfsp.solvers.compiled.annealing import threshold
from hfsp.solvers.compiled.archive import OVERRUN, Archive, offer, second_to_beat
from hfsp.solvers.compiled.jit import inlined, inner, kernel
from hfsp.solvers.compiled.rng import Rng, below
from hfsp.solvers.compiled.timetable import Ids
from hfsp.solvers.compiled.timing import base_cost, missed_deadline, missed_pin, overhead, tardiness
from hfsp.solvers.memetic.general.board import (
    EAGER,
    FLOATS,
    FORCED,
    NONE,
    TIGHT,
    TOUCHED,
    Board,
    head_of,
    link,
    take_back,
    touch,
)
from hfsp.solvers.memetic.general.goal import Goal, penalty
from hfsp.solvers.memetic.general.moves import (
    AT_THE_TIME,
    LEFT,
    MOVE_RUN,
    RIGHT,
    SHIFT,
    Moves,
    place_all,
    propose,
    shift,
    sort_by_time,
)
from hfsp.solvers.memetic.general.retiming import is_pinned, retime_leftwards, retime_rightwards, settle

# How a move is timed: where a placed operation goes, whether predecessors give way, and from which kind of
# clinging on operations close up to the left, and to the right.
_STYLES = np.array(
    [
        *[(LEFT, False, EAGER, FORCED), (LEFT, False, TIGHT, FORCED)] * 2,
        (AT_THE_TIME, False, FORCED, FORCED),
        (AT_THE_TIME, True, TIGHT, FORCED),
        (LEFT, True, TIGHT, TIGHT),
        (RIGHT, True, FORCED, TIGHT),
    ],
    np.int64,
)


class Grids(NamedTuple):
    """A schedule as it comes and goes."""

    machine: Ids  # [stage, job]
    start: Ints  # [stage, job]


@kernel
def anneal_board(
    shop: ShopArrays,
    board: Board,
    moves: Moves,
    grids: Grids,
    archive: Archive,
    rng: Rng,
    goal: Goal,
    effort: int,
    stop: Ints,
) -> int:
    """Anneal the schedule in `grids` until so many cards have been touched. Returns the moves timed.

    `moves.by_time` must hold its order.
    """
    _lay_out(shop, board, moves, grids)
    cards, spent, timed, next_sort = board.cards, 0, 0, 0
    change = cost = lateness = overrun = makespan = 0
    temperature, limit, followers, leftwards = goal.hot, np.inf, FORCED, False
    while spent <= effort and not stop[0]:
        if spent >= next_sort:
            next_sort = spent + 20 * len(cards)
            temperature = goal.hot * (goal.cold / goal.hot) ** (spent / effort)
            sort_by_time(board, moves)
        if timed:
            spent += 1
            stage, kind = below(rng, len(moves.visitors)), moves.kinds[below(rng, len(moves.kinds))]
            place = below(rng, moves.visitors[stage])
            if moves.visitors[stage] == 0 or is_pinned(shop, cards[moves.by_time[stage, place]]):
                continue
            limit = penalty(goal, lateness, overrun) + threshold(rng, temperature)
            style = _STYLES[below(rng, len(_STYLES))]
            side, leftwards, followers = style[0], style[1] > 0, style[2]
            if kind == SHIFT:
                if not shift(shop, board, rng, moves.by_time[stage, place]):
                    continue
                leftwards, change = True, 0
            else:
                placed, change = propose(shop, board, moves, rng, kind, stage, place, 2 * temperature)
                if not placed or change > limit + goal.margin:
                    continue
                place_all(shop, board, moves, placed, side, kind == MOVE_RUN)
            if leftwards:
                retime_leftwards(shop, board, style[3])
        retime_rightwards(shop, board, followers, leftwards)
        spent += board.counts[TOUCHED]
        late, over, last = _lateness_after(shop, board, lateness, overrun, makespan, timed == 0)
        timed += 1
        rest = limit - penalty(goal, late, over) - (base_cost(shop, last) - base_cost(shop, makespan))
        change = _reprice(shop, board) if rest > change - goal.margin else NEVER
        if change > rest:
            take_back(board)
            continue
        settle(shop, board)
        cost, lateness, overrun, makespan = cost + change, late, over, last
        first, second = _objectives(shop, shop.commitments, cost, lateness, overrun, makespan)
        if second < second_to_beat(archive, first):
            _read_off(board, grids)
            offer(archive, first, second, grids.machine, grids.start)
    _read_off(board, grids)
    return timed


@inner
def _lay_out(shop: ShopArrays, board: Board, moves: Moves, grids: Grids) -> None:
    """Put the schedule on the board, as a move that touches everything."""
    for machine in range(len(shop.available_from)):
        link(shop, board, head_of(shop, machine), head_of(shop, machine))
    for stage in range(len(moves.visitors)):
        for place in range(moves.visitors[stage]):
            number = moves.by_time[stage, place]
            card = touch(board, number)
            card.machine, card.start = grids.machine[stage, card.job], grids.start[stage, card.job]
            card.duration, card.cost, card.clings_left = shop.duration[card.job, card.machine], 0, FLOATS
            head = head_of(shop, card.machine)
            link(shop, board, board.cards[head].before, number)
            link(shop, board, number, head)


@inlined
def _lateness_after(
    shop: Any, board: Board, lateness: int, overrun: int, makespan: int, afresh: bool
) -> tuple[int, int, int]:
    """Lateness, overrun and makespan with the move on the board, from those before it."""
    commitments, ends_moved = shop.commitments, afresh
    for place in range(board.counts[TOUCHED]):
        card, old = board.cards[board.touched[place]], board.saved[place]
        if card.job == NOBODY:
            continue
        overrun += missed_pin(commitments, card.stage, card.job, card.start)
        overrun -= 0 if afresh else missed_pin(commitments, card.stage, card.job, old.start)
        if card.job_after == NONE:
            lateness += tardiness(commitments, card.job, card.end)
            overrun += missed_deadline(commitments, card.job, card.end)
            if not afresh:
                lateness -= tardiness(commitments, card.job, old.end)
                overrun -= missed_deadline(commitments, card.job, old.end)
            ends_moved |= max(card.end, old.end) >= makespan
    if ends_moved:
        makespan = 0
        for machine in range(len(shop.available_from)):
            makespan = max(makespan, board.cards[board.cards[head_of(shop, machine)].before].end)
    return lateness, overrun, makespan


@inlined
def _reprice(shop: ShopArrays, board: Board) -> int:
    """Price the touched operations, and return the change."""
    change = 0
    for place in range(board.counts[TOUCHED]):
        card = board.cards[board.touched[place]]
        if card.job != NOBODY:
            previous_end, old = board.cards[card.before].end, card.cost
            card.cost = shop.work_energy[card.job, card.machine]
            card.cost += overhead(
                shop, shop.calendars, card.machine, previous_end, card.setup, card.start, card.end
            )
            change += card.cost - old
    return change


@inlined
def _objectives(
    shop: ShopArrays, commitments: Any, cost: int, lateness: int, overrun: int, makespan: int
) -> tuple[int, int]:
    if overrun:
        return OVERRUN + overrun, OVERRUN + overrun
    return lateness if commitments.by_tardiness else makespan, cost + base_cost(shop, makespan)


@inner
def _read_off(board: Board, grids: Grids) -> None:
    stages, jobs = grids.start.shape
    for stage in range(stages):
        for job in range(jobs):
            card = board.cards[stage * jobs + job]
            grids.machine[stage, job], grids.start[stage, job] = card.machine, card.start
