"""The objectives, each a variable of its name. At its least, it is the schedule's own figure."""

import pyomo.environ as pyo

from hfsp.models.milp.operations import Operations
from hfsp.models.milp.variables import Variables
from hfsp.models.scope import due_dates, most_tardiness
from hfsp.shop.scaling.arrays import Commitments


def add_energy(variables: Variables) -> None:
    """Base power × makespan + work + start-ups + standby + setups + switching + breaks."""
    model, arrays = variables.model, variables.scope.shop.arrays
    terms = [arrays.base_power * model.makespan]
    for job, machine in model.assigned:
        setups = variables.first_setup(job, machine) + variables.setup_after(job, machine)
        terms += [
            *(way.energy * taken for way, taken in variables.ways(job, machine)),
            int(arrays.startup_energy[machine]) * model.opens[job, machine],
            int(arrays.standby_power[machine]) * model.standby[job, machine],
            int(arrays.setup_power[machine]) * (setups + variables.extra_setup(job, machine)),
        ]
        if model.off[job, machine].ub:
            terms.append(int(arrays.switch_energy[machine]) * model.off[job, machine])
        for of_work in (True, False):
            terms += [piece.cost * taken for piece, taken in variables.chosen(job, machine, of_work)]
    model.total_energy = pyo.Constraint(expr=model.energy == pyo.quicksum(terms))


def add_tardiness(variables: Operations, commitments: Commitments | None) -> None:
    """The sum of weight × late, where late ≥ end - due and late ≥ 0."""
    model, rows, dates = variables.model, variables.rows("hfsp_lateness"), due_dates(commitments)
    most = most_tardiness(commitments, variables.scope.horizon)
    model.tardiness = pyo.Var(domain=pyo.Integers, bounds=(0, most))
    model.hfsp_late = pyo.Var([job for job, _, _ in dates], domain=pyo.NonNegativeReals)
    for job, due, _ in dates:
        rows.add(model.hfsp_late[job] >= variables.job_end(job) - due)
    rows.add(model.tardiness == sum(weight * model.hfsp_late[job] for job, _, weight in dates))
