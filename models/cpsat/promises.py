"""Deadlines, pins and the horizon, each behind a literal, so that a solver can assume any set of them."""

from ortools.sat.python.cp_model import IntVar

from hfsp.models.cpsat.pins import add_now
from hfsp.models.cpsat.variables import Variables
from hfsp.shop.instance import Instance, Job, Pin
from hfsp.shop.numbers import Number

Promise = Job | Pin | Number  # a job's deadline, a pin, or the time by which all work ends


def add_promises(variables: Variables, instance: Instance, promises: list[Promise]) -> list[IntVar]:
    """A literal for each promise of `instance`, in a model of that shop without promises and without now.

    An operation whose pin is not assumed may still begin before now. So dropping a promise never hurts.
    """
    model, ticks = variables.model, variables.scope.shop.to_ticks
    job_at = {job.name: n for n, job in enumerate(instance.jobs)}
    machine_at = {machine.name: n for n, machine in enumerate(instance.machines)}
    pinned = {(instance.stage_of[pin.machine], job_at[pin.job]) for pin in instance.pinned}
    add_now(variables, ticks(instance.now), pinned)
    literals = [model.new_bool_var("") for _ in promises]
    for promise, kept in zip(promises, literals, strict=True):
        if isinstance(promise, Pin):
            stage, job = instance.stage_of[promise.machine], job_at[promise.job]
            model.add(variables.start[stage, job] == ticks(promise.start)).only_enforce_if(kept)
            modes = instance.jobs[job].modes(promise.machine)
            ways = variables.ways.get((job, machine_at[promise.machine]), [])  # none above the power limit
            model.add_bool_or(
                [~kept, *(taken for way, taken in ways if modes[way.mode].mode == promise.mode)]
            )
        elif isinstance(promise, Job):
            end = variables.job_end(job_at[promise.name])
            model.add(end <= ticks(promise.deadline or 0)).only_enforce_if(kept)
        else:
            model.add(variables.makespan <= ticks(promise)).only_enforce_if(kept)
    return literals
