"""A known schedule is a complete, feasible assignment of either model, at its true cost."""

import random
from dataclasses import replace
from functools import cache

import numpy as np
import pyomo.environ as pyo
import pytest
from ortools.sat.python import cp_model

from hfsp import Crew, Instance, Job, Machine, Pin, Processing, Rates, Setup, Shifts, Stage
from hfsp.models.cpsat import CpSatFormulation
from hfsp.models.milp import MilpFormulation
from hfsp.models.symmetry import canonical, identical_machines
from hfsp.models.ways import ways_of
from hfsp.shop.scaling import SKIPPED, scale
from hfsp.shop.scaling.arrays import MODE_BITS
from hfsp.solvers.methods.honoured import HONOURED
from hfsp.solvers.run.solutions import solution_of
from hfsp.solvers.starts.dispatch import dispatch
from hfsp.validation.brute_force import brute_force_front
from tests.fronts import NEED_ARCS, tiny, with_twin_machine
from tests.random_shops import random_shop
from tests.shops import plain_shop


def any_choice(shop, stage, job, rng):
    ways = [(machine, way) for machine in shop.machines_of(stage) for way in ways_of(shop, job, machine)]
    return rng.choice([m + (way.mode << MODE_BITS) for m, way in ways if way.duration] or [SKIPPED])


@cache
def random_schedule(seed, method, without=frozenset()):
    """A shop with any mix of the method's rules, and a schedule that keeps them."""
    rng = random.Random(seed)
    while True:
        instance = random_shop(
            rng.randrange(10**6),
            HONOURED[method] - without,
            jobs=5,
            stages=3,
            longest=6,
            decimals=seed % 4 == 3,
        )
        shop = scale(with_twin_machine(instance, seed % 3))
        machine = [[any_choice(shop, stage, job, rng) for job in range(5)] for stage in range(3)]
        priority = [rng.sample(range(5), 5) for _ in range(3)]
        known = dispatch(shop, np.array(machine), np.array(priority))
        if not known.overrun:
            return shop, canonical(shop, known)


def limits_for(known, seed):
    """The tightest that hold the schedule, or looser ones."""
    return known.first + seed % 2 * 9, known.second if seed % 3 else None


@pytest.mark.parametrize("seed", range(80))
def test_a_cpsat_hint_is_complete_and_feasible(seed):
    shop, known = random_schedule(seed, "cpsat")
    formulation = CpSatFormulation(shop, shop.horizon, known, True, limits_for(known, seed), seed % 7 > 1)
    proto = formulation.model.proto
    assert sorted(proto.solution_hint.vars) == list(range(len(proto.variables)))
    solver = cp_model.CpSolver()
    solver.parameters.catch_sigint_signal = False
    solver.parameters.num_workers = 1
    solver.parameters.fix_variables_to_their_hinted_value = True
    assert solver.solve(formulation.model) == cp_model.OPTIMAL
    assert (solver.value(formulation.first), solver.value(formulation.second)) == known.pair


@pytest.mark.parametrize("with_arcs", [True, False])
@pytest.mark.parametrize("seed", range(40))
def test_a_mip_start_is_complete_and_feasible(seed, with_arcs):
    shop, known = random_schedule(seed, "milp", frozenset() if with_arcs else NEED_ARCS)
    formulation = MilpFormulation(shop, shop.horizon, True, limits_for(known, seed), with_arcs)
    assert hasattr(formulation.model, "follows") == with_arcs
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
    shop = plain_shop(0)
    assert identical_machines(scale(shop)) == []
    assert identical_machines(scale(with_twin_machine(shop, 0))) == [[0, len(shop.stages[0].machines)]]


def test_calendars_first_setups_and_pins_tell_machines_apart():
    def twins(pinned=(), setup_time=0, **traits):
        machine = Machine("A", setups=[Setup("X", "J", 2)])
        job = Job("J", {"A": Processing(1), "B": Processing(1, setup_time=setup_time)})
        stage = Stage("S", [machine, replace(machine, name="B", **traits)])
        return identical_machines(scale(Instance([stage], [job], pinned=pinned)))

    assert twins() == [[0, 1]]
    assert twins(shifts=Shifts([(0, 4)], 8)) == twins(downtime=[(0, 1)]) == []
    assert twins(initial_family="X") == twins(setup_time=1) == twins(pinned=[Pin("J", "B", 0)]) == []


def test_the_size_of_a_model_follows_the_breaks_and_not_the_ticks():
    def sizes(hour):
        machine = Machine("M", 1, shifts=Shifts([(0, 8 * hour)], 24 * hour))
        jobs = [Job(name, {"M": Processing(5 * hour, setup_time=hour)}) for name in "AB"]
        shop = scale(Instance([Stage("S", [machine])], jobs, horizon=100 * hour))
        cpsat, milp = (kind(shop, shop.horizon).model for kind in (CpSatFormulation, MilpFormulation))
        return len(cpsat.proto.variables), len(cpsat.proto.constraints), milp.nvariables()

    assert sizes(3600) == sizes(60)


def test_modes_and_crews_tell_machines_apart():
    def twins(slow=3, crew=None):
        works = {
            name: [Processing(1, 9, mode="fast"), Processing(time, 6 / time, mode="slow")]
            for name, time in (("A", 3), ("B", slow))
        }
        stage = Stage("S", [Machine("A", crew="C"), Machine("B", crew=crew)])
        return identical_machines(scale(Instance([stage], [Job("J", works)], crews=[Crew("C", 1)])))

    assert twins(crew="C") == [[0, 1]]
    assert twins() == twins(slow=2, crew="C") == []


def test_the_size_of_a_model_follows_the_changes_of_the_rate_and_not_the_ticks():
    def size(hour):
        jobs = [Job(name, {"M": Processing(5 * hour, 2)}) for name in "AB"]
        tariff = Rates([(0, 1), (8 * hour, -2)], 24 * hour)
        shop = scale(Instance([Stage("S", [Machine("M", 1, 3)])], jobs, horizon=99 * hour, tariff=tariff))
        return len(CpSatFormulation(shop, shop.horizon).model.proto.variables)

    assert size(3600) == size(60)
