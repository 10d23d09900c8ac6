"""A known schedule is a complete, feasible assignment of either model, at its true cost."""

import random

import numpy as np
import pyomo.environ as pyo
import pytest
from ortools.sat.python import cp_model

from hfsp.models.cpsat import CpSatFormulation
from hfsp.models.milp import MilpFormulation
from hfsp.models.symmetry import canonical, identical_machines
from hfsp.shop.scaling import scale
from hfsp.solvers.run.solutions import solution_of
from hfsp.solvers.starts.dispatch import dispatch
from hfsp.validation.brute_force import brute_force_front
from tests.fronts import tiny, with_twin_machine
from tests.shops import shop_with_every_rule


def random_schedule(seed):
    instance = shop_with_every_rule(seed, jobs=5, stages=3, longest=6, decimals=seed % 4 == 3)
    shop = scale(with_twin_machine(instance, seed % 3))
    chance = random.Random(seed)
    machine = [[chance.choice(shop.machines_of(stage)) for _ in range(5)] for stage in range(3)]
    priority = [chance.sample(range(5), 5) for _ in range(3)]
    return shop, canonical(shop, dispatch(shop, np.array(machine), np.array(priority)))


@pytest.mark.parametrize("seed", range(40))
def test_a_cpsat_hint_is_complete_and_feasible(seed):
    shop, known = random_schedule(seed)
    formulation = CpSatFormulation(shop, known.first + seed % 2 * 9, known, break_symmetry=True)
    proto = formulation.model.proto
    assert sorted(proto.solution_hint.vars) == list(range(len(proto.variables)))
    solver = cp_model.CpSolver()
    solver.parameters.catch_sigint_signal = False
    solver.parameters.num_workers = 1
    solver.parameters.fix_variables_to_their_hinted_value = True
    assert solver.solve(formulation.model) == cp_model.OPTIMAL
    assert (solver.value(formulation.makespan), solver.value(formulation.energy)) == known.pair


@pytest.mark.parametrize("seed", range(40))
def test_a_mip_start_is_complete_and_feasible(seed):
    shop, known = random_schedule(seed)
    formulation = MilpFormulation(shop, known.first + seed % 2 * 9, break_symmetry=True)
    formulation.load(known)
    for kind in (pyo.Var, pyo.Constraint):
        for part in formulation.model.component_data_objects(kind):
            value = part.value if kind is pyo.Var else pyo.value(part.body)
            assert (part.lb is None or part.lb <= value) and (part.ub is None or value <= part.ub), part.name
    assert solution_of(formulation.shop, *formulation.grids()).pair == known.pair


@pytest.mark.parametrize("seed", range(1, 60, 3))
def test_no_point_of_the_front_ends_after_the_horizon(seed):
    instance, _ = tiny(seed)
    shop = scale(instance)
    assert float(brute_force_front(instance, stretch=3)[-1][0]) <= shop.to_time(shop.horizon)


def test_machines_are_identical_only_if_all_their_data_are():
    shop = shop_with_every_rule(0)
    assert identical_machines(scale(shop)) == []
    assert identical_machines(scale(with_twin_machine(shop, 0))) == [[0, len(shop.stages[0].machines)]]
