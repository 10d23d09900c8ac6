"""Why a shop has no schedule: a small set of deadlines and pins, and the horizon, that cannot all hold."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from ortools.sat.python import cp_model

from hfsp.models.cpsat import CpSatFormulation
from hfsp.models.cpsat.promises import Promise, add_promises
from hfsp.shop.errors import UnsuitedShopError, counted
from hfsp.shop.instance import Instance, Job, Pin
from hfsp.shop.numbers import Number
from hfsp.shop.rules import Rule
from hfsp.shop.scaling import ScaledShop, scale
from hfsp.shop.survey import rules_of
from hfsp.shop.units import instant
from hfsp.solvers.exact.backends import refusal
from hfsp.solvers.exact.cpsat import new_solver, solve_until

_MOST_NAMED = 8  # a longer list is only counted
_FIRST_SHARE, _TRIAL_SHARE = 1 / 2, 1 / 4  # of the time left: for the first core, and to drop one promise


@dataclass(frozen=True)
class Conflict:
    """No schedule keeps all of these. With none, the shop's other rules alone leave no schedule."""

    deadlines: tuple[Job, ...]
    pins: tuple[Pin, ...]
    horizon: Number | None
    is_minimal: bool  # it is proven that without any one of them, the others can be kept

    def in_words(self, instance: Instance) -> str:
        deadlines = [f"{job.name} ends by {instant(instance, job.deadline or 0)}" for job in self.deadlines]
        pins = [f"{p.job} starts on {p.machine} at {instant(instance, p.start)} (pinned)" for p in self.pins]
        if len(deadlines) > _MOST_NAMED:
            deadlines = [f"{counted(len(deadlines), 'job')} meet their deadlines"]
        if len(pins) > _MOST_NAMED:
            pins = [f"{counted(len(pins), 'pinned operation')} stay in place"]
        horizon = [] if self.horizon is None else [f"all work ends by {instant(instance, self.horizon)}"]
        demands = deadlines + pins + horizon
        if len(demands) > 1:
            return f"these cannot {'both' if len(demands) == 2 else 'all'} hold: {'; '.join(demands)}"
        if demands:
            return f"there is no schedule in which {demands[0]}"
        blocking = {Rule.FORBIDDEN_CHANGEOVERS, Rule.SHIFTS}  # any other rule is kept by waiting
        causes = " and ".join(rule.value for rule in rules_of(instance) if rule in blocking)
        return f"its {causes or 'rules'} leave no way to do all jobs, however long that may take"


def conflict_in(shop: ScaledShop, seconds: float, stopped: Callable[[], bool] = lambda: False) -> Conflict:
    """For a shop that is proven impossible. If `seconds` are too few, the set is larger, but still true."""
    deadline, instance = time.perf_counter() + seconds, shop.instance
    promises: list[Promise] = [*instance.pinned, *(job for job in instance.jobs if job.deadline is not None)]
    horizon: list[Promise] = [] if instance.horizon is None else [instance.horizon]
    if not promises + horizon:
        return _conflict([], True)
    if free := _without_promises(shop, shop.reach.horizon):
        return _conflict(*_shrunk(free, instance, horizon + promises, deadline, stopped))
    # To look past the horizon would take too large a model, so it stays one of the causes.
    if free := _without_promises(shop, shop.horizon):
        core, _ = _shrunk(free, instance, promises, deadline, stopped)
        return _conflict([*core, shop.to_time(shop.horizon)], False)
    return _conflict(horizon + promises, False)


def _conflict(promises: Sequence[Promise], is_minimal: bool) -> Conflict:
    return Conflict(
        tuple(promise for promise in promises if isinstance(promise, Job)),
        tuple(promise for promise in promises if isinstance(promise, Pin)),
        next((promise for promise in promises if not isinstance(promise, Job | Pin)), None),
        is_minimal,
    )


def _without_promises(shop: ScaledShop, horizon: int) -> ScaledShop | None:
    """The shop on the same grid, without promises, now and standby. None if CP-SAT cannot take it."""
    instance, tick = shop.instance, shop.to_time(1)
    stages = [
        replace(stage, machines=[replace(machine, standby_power=0) for machine in stage.machines])
        for stage in instance.stages
    ]
    jobs = [replace(job, deadline=None, due=tick) for job in instance.jobs]  # the due date holds the grid
    free = replace(instance, stages=stages, jobs=jobs, pinned=(), now=0, horizon=None, objectives=None)
    with suppress(UnsuitedShopError):
        scaled = scale(free, shop.to_time(horizon))
        return None if scaled.horizon < horizon or refusal(scaled, "cpsat") else scaled
    return None


def _shrunk(
    free: ScaledShop,
    instance: Instance,
    promises: list[Promise],
    deadline: float,
    stopped: Callable[[], bool],
) -> tuple[list[Promise], bool]:
    """Take CP-SAT's core, then try to drop each promise in turn. Also says whether every try was decided."""
    formulation = CpSatFormulation(free, free.horizon)
    model, literals = formulation.model, add_promises(formulation.variables, instance, promises)

    def tried(assumed: list[int], share: float) -> tuple[list[int] | None, bool]:
        """The part of `assumed` that is proven to conflict, if any; and whether that was decided."""
        now = time.perf_counter()
        if now >= deadline or stopped():
            return None, False
        model.clear_assumptions()
        model.add_assumptions([literals[n] for n in assumed])
        solver = new_solver(0, now + share * (deadline - now))
        solver.parameters.cp_model_presolve = False  # it is known to say "infeasible" wrongly now and then
        status = solve_until(solver, model, None, stopped)
        if status != cp_model.INFEASIBLE:
            return None, status == cp_model.OPTIMAL
        needed = set(solver.sufficient_assumptions_for_infeasibility())
        return [n for n in assumed if literals[n].index in needed], True

    everything = list(range(len(promises)))
    first, is_minimal = tried(everything, _FIRST_SHARE)
    core = everything if first is None else first
    for dropped in tuple(core):
        if dropped in core:
            smaller, decided = tried([n for n in core if n != dropped], _TRIAL_SHARE)
            core, is_minimal = core if smaller is None else smaller, is_minimal and decided
    return [promises[n] for n in core], is_minimal
