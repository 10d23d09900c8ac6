"""The moves on the job order. Each changes the job at the cursor, and most also a partner after it."""

from typing import Any

import numpy as np

from hfsp.shop.rules import Rule
from hfsp.shop.scaling import Ints, ScaledShop
from hfsp.shop.scaling.arrays import MACHINE_MASK, MODE_BITS
from hfsp.solvers.compiled.jit import inlined
from hfsp.solvers.compiled.rng import Rng, below, uniform
from hfsp.solvers.memetic.tabled.timing import choose, index, single, time_of, wide

REASSIGN, WAIT, TRADE, PUSH, PULL, SWAP, SWAP_AND_TRADE = range(7)
NO_MOVE = -1
_FREQUENCIES = {REASSIGN: 12, TRADE: 10, PUSH: 3, PULL: 3, SWAP: 2, SWAP_AND_TRADE: 4}
_FREQUENCIES_IN_A_LINE = {PUSH: 3, PULL: 3, SWAP: 3}
_FOR_MODES, _FOR_RATES = {REASSIGN: 8}, {WAIT: 3}
_REACH_DOUBLINGS, _FAR = 4, 16  # one partner in _FAR may be anywhere


def kinds_for(shop: ScaledShop) -> Ints:
    """Each kind of move, as often as it is to be drawn."""
    parts = [_FREQUENCIES if shop.machines > shop.stages else _FREQUENCIES_IN_A_LINE]
    parts += [_FOR_MODES] * (Rule.MODES in shop.rules) + [_FOR_RATES] * (shop.is_priced and shop.is_trade_off)
    return np.array([kind for part in parts for kind, count in part.items() for _ in range(count)], np.int64)


@inlined
def propose(state: Any, rng: Rng, kind: int, cursor: int, most: float) -> tuple[int, int, int]:
    """Make a move that adds no more processing energy than `most`, and save the steps that it changes.

    Returns the last changed place or NO_MOVE, and from and up to which stage steps are saved.
    """
    order, stages = state.order, state.steps.shape[1]
    job, stage = wide(order[index(cursor)]), below(rng, stages)
    if kind <= WAIT:
        changed = _wait(state, rng, job, stage) if kind == WAIT else _reassign(state, rng, job, stage, most)
        return cursor if changed else NO_MOVE, stage, stage + 1
    after = len(order) - cursor - 1
    if not after:
        return NO_MOVE, 0, 0
    reach = min(2 << below(rng, _REACH_DOUBLINGS), after) if below(rng, _FAR) else after
    place = cursor + 1 + below(rng, reach)
    partner = wide(order[index(place)])
    if kind == TRADE:
        if not _can_trade(state, job, partner, stage, most):
            return NO_MOVE, 0, 0
        low, high = stage, stage + 1
    else:
        low, high = 0, stages
        _reorder(state, kind, cursor, place)
    for stage in range(low, high):
        _save(state, job, partner, stage)
        step, other = state.steps[index(job), index(stage)], state.steps[index(partner), index(stage)]
        if kind == PULL:  # a wait belongs to a place on a machine, rather than to a job
            other.wish = step.wish * (step.machine == other.machine)
            step.wish -= other.wish
        elif kind != PUSH and step.duration and other.duration:
            step.wish, other.wish = other.wish, step.wish
        if kind == TRADE or (kind == SWAP_AND_TRADE and _can_trade(state, job, partner, stage, most)):
            choice, other_choice = _on(step, other.machine), _on(other, step.machine)
            choose(state, job, stage, choice)
            choose(state, partner, stage, other_choice)
    return place, low, high


@inlined
def take_back(state: Any, cursor: int, place: int, low: int, high: int) -> None:
    for position in range(cursor, place + 1):
        state.trial_order[index(position)] = state.order[index(position)]
    for stage in range(low, high):
        state.steps[state.order[index(cursor)], index(stage)] = state.saved[0, index(stage)]
        state.steps[state.order[index(place)], index(stage)] = state.saved[1, index(stage)]


@inlined
def _save(state: Any, job: int, partner: int, stage: int) -> None:
    state.saved[0, index(stage)] = state.steps[index(job), index(stage)]
    state.saved[1, index(stage)] = state.steps[index(partner), index(stage)]


@inlined
def _reorder(state: Any, kind: int, cursor: int, place: int) -> None:
    order, trial = state.order, state.trial_order
    if kind <= PULL:
        target, source = cursor + (kind == PULL), cursor + (kind == PUSH)
        for offset in range(place - cursor):
            trial[index(target + offset)] = order[index(source + offset)]
    if kind != PUSH:
        trial[index(cursor)] = order[index(place)]
    if kind != PULL:
        trial[index(place)] = order[index(cursor)]


@inlined
def _reassign(state: Any, rng: Rng, job: int, stage: int, most: float) -> bool:
    step, first = state.steps[index(job), index(stage)], state.first_machine[index(stage)]
    choice = first + below(rng, state.first_machine[index(stage + 1)] - first)
    choice += below(rng, state.works.shape[2]) << MODE_BITS
    if choice == step.choice or _extra_energy(state, job, step, choice) > most:
        return False
    _save(state, job, job, stage)
    choose(state, job, stage, choice)
    step.wish *= below(rng, 2)
    return True


@inlined
def _wait(state: Any, rng: Rng, job: int, stage: int) -> bool:
    """End a wait, or move it a little; or wait until the rate changes as the step starts, or as it ends."""
    ticks, step, style = state.ticks, state.steps[index(job), index(stage)], below(rng, 8)
    start = time_of(state, step, step.start)
    if step.wish and style < 4:
        shift = int(step.duration ** uniform(rng))
        wish = 0 if style < 2 else min(max(0, start + shift if style & 1 else start - shift), ticks.length)
    elif style & 1:
        change = ticks.next_change[index(start)]
        wish = wide(change if below(rng, 4) else ticks.next_change[change])
    else:
        change = ticks.next_change[index(min(start + step.duration, ticks.length))]
        wish = time_of(state, step, wide(ticks.next_open[index(step.calendar + change)]) - step.duration)
    if wish == step.wish or not step.duration:
        return False
    _save(state, job, job, stage)
    step.wish = wish
    return True


@inlined
def _extra_energy(state: Any, job: int, step: Any, choice: int) -> float:
    work = state.works[index(job), index(choice & MACHINE_MASK), index(choice >> MODE_BITS)]
    extra: float = work.energy - step.energy if work.duration else single(np.inf)
    return extra


@inlined
def _on(step: Any, machine: int) -> int:
    """The same mode on another machine."""
    choice: int = wide(step.choice) - step.machine + machine
    return choice


@inlined
def _can_trade(state: Any, job: int, partner: int, stage: int, most: float) -> bool:
    step, other = state.steps[index(job), index(stage)], state.steps[index(partner), index(stage)]
    extra = _extra_energy(state, job, step, _on(step, other.machine))
    extra += _extra_energy(state, partner, other, _on(other, step.machine))
    return bool((step.machine != other.machine) & (extra <= most))
