"""The public models, and their LP and MPS files."""

from dataclasses import replace

import highspy
import pyomo.environ as pyo
import pytest
from ortools.sat.python import cp_model

import hfsp
from hfsp import CpSatModel, InputError, MilpModel, NoScheduleError
from tests.fronts import LADDER, SPECIAL, ladder_shop, tiny
from tests.shops import demo_shop

on_both_models = pytest.mark.parametrize("kind", [CpSatModel, MilpModel])


def require(model, constraint):
    if isinstance(model, CpSatModel):
        model.model.add(constraint)
    else:
        model.model.add_component(f"own{model.model.nconstraints()}", pyo.Constraint(expr=constraint))


@on_both_models
@pytest.mark.parametrize("seed", range(8))
def test_without_constraints_it_gives_the_front_but_claims_no_proof(kind, seed):
    shop, front = tiny(seed)
    result = kind(shop).solve()
    assert result.front == front and result.stop_reason == "solved"
    assert not (result.complete or result.lower_bound or any(point.proven for point in result.points))


@on_both_models
def test_constraints_add_up_and_solving_leaves_the_model_as_it_was(kind):
    model = kind(ladder_shop())
    assert model.solve(deadline=5).front == [(5, 50)]
    assert model.solve(energy_budget=15).front == [(9, 10)]
    assert model.solve(max_points=2).front == [LADDER[0], LADDER[-1]]
    require(model, model.assigned("J", "slow0") == 1)
    assert model.solve().front == LADDER[1::2]
    require(model, model.end("J", "S1") <= 3)
    assert model.solve().front == [(4, 60), (8, 20)]


@on_both_models
def test_either_of_two_identical_machines_can_be_asked_for(kind):
    model = kind(SPECIAL["identical machines"][0])
    require(model, model.assigned("A", "Z") == 1)
    assert model.solve().front == SPECIAL["identical machines"][1]


@on_both_models
def test_a_late_start_needs_a_longer_horizon(kind):
    short, long = kind(demo_shop()), kind(demo_shop(), horizon=200)
    for model in (short, long):
        require(model, model.start("Shaft", "Grinding") >= 100)
    with pytest.raises(NoScheduleError, match="ends by the horizon 26"):
        short.solve()
    assert long.solve().front == [(114, 142)]


@on_both_models
def test_no_time_is_not_read_as_no_schedule(kind):
    with pytest.raises(NoScheduleError, match="one may exist"):
        kind(demo_shop()).solve(time_limit=0)


def test_times_and_energies_are_the_users():
    shop, _ = SPECIAL["decimals and units"]
    milp, cpsat = MilpModel(shop, 9), CpSatModel(shop, 9)
    require(milp, milp.start("J", "S") >= 0.3)
    require(milp, milp.energy <= 0.235)
    require(cpsat, cpsat.start("J", "S") >= cpsat.ticks(0.3))
    require(cpsat, cpsat.energy <= cpsat.energy_units(0.235))
    assert milp.solve().front == cpsat.solve().front == [(2.55, 0.235)]
    with pytest.raises(InputError, match=r"grid of 0\.01"):
        cpsat.ticks(0.001)


def test_a_solver_of_ones_own_gives_a_checked_point():
    cpsat, solver = CpSatModel(demo_shop()), cp_model.CpSolver()
    solver.parameters.catch_sigint_signal = False
    milp = MilpModel(demo_shop())
    for unsolved in (lambda: cpsat.point(solver), milp.point):
        with pytest.raises(NoScheduleError):
            unsolved()
    cpsat.model.minimize(cpsat.energy)
    solver.solve(cpsat.model)
    milp.model.goal = pyo.Objective(expr=milp.energy)
    pyo.SolverFactory("highs").solve(milp.model)
    assert cpsat.point(solver) == milp.point() and milp.point().energy == 142
    assert cpsat.solve().front == milp.solve().front == [(23, 151), (26, 142)]


@on_both_models
def test_wrong_names_are_explained(kind):
    model = kind(SPECIAL["a stage and a machine that no job uses"][0])
    with pytest.raises(InputError, match="no machine 'spear'; did you mean 'spare'"):
        model.assigned("J", "spear")
    with pytest.raises(InputError, match="cannot do the job"):
        model.assigned("J", "spare")
    with pytest.raises(InputError, match="skips the stage"):
        model.start("J", "S")


@pytest.mark.parametrize(
    ("constraint", "words"),
    [
        (lambda model: model.makespan * model.energy <= 5000, "nonlinear"),
        (lambda model: model.makespan <= 1e16 * model.assigned("Shaft", "T1"), "coefficients"),
    ],
)
def test_what_highs_cannot_solve_safely_is_refused(constraint, words):
    model = MilpModel(demo_shop())
    require(model, constraint(model))
    with pytest.raises(InputError, match=words):
        model.solve()


def test_a_loose_big_m_never_yields_a_schedule_that_breaks_it():
    model = MilpModel(demo_shop(), horizon=60)
    model.model.early = pyo.Var(domain=pyo.Binary)
    require(model, model.start("Shaft", "Grinding") >= 20 - 5e7 * model.model.early)
    require(model, model.start("Shaft", "Turning") >= 30 - 5e7 * (1 - model.model.early))
    assert model.solve().front == [(34, 142)]


def optimum_of(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getInfo().objective_function_value if solved else None


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
@pytest.mark.parametrize("seed", [0, 3, 4, 7])
def test_exported_files_give_the_front_in_highs(cli, name, seed):
    shop, front = tiny(seed)
    hfsp.write_instance(shop, "shop.json")
    makespan, energy = front[len(front) // 2]
    for options, optimum in (
        ((), front[0][0]),
        (("--objective", "energy"), front[-1][1]),
        (("--objective", "energy", "--deadline", makespan), energy),
        (("--energy-budget", energy), makespan),
        (("--deadline", front[0][0] / 2), None),
    ):
        assert cli("export", "shop.json", name, *options).status == 0
        assert optimum_of(name) == pytest.approx(optimum)


def test_a_written_file_holds_own_constraints_and_names(tmp_path):
    model = MilpModel(demo_shop())
    require(model, model.assigned("Shaft", "T1") == 1)
    model.write(tmp_path / "own.lp")
    assert optimum_of(tmp_path / "own.lp") == pytest.approx(26)
    assert '\\ machine 2: "G1"' in (tmp_path / "own.lp").read_text()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["model.txt"], "model.txt: the name of a model's file must end in .lp or .mps"),
        (["model.lp", "--objective", "cost"], "not 'cost'"),
        (["model.lp", "--deadline", "-1"], "deadline must be at least 0"),
        (["missing/model.lp"], "its folder does not exist"),
    ],
)
def test_a_wrong_export_gets_one_message(cli, arguments, words):
    ended = cli("export", "machining", *arguments)
    assert ended.status == 2 and words in ended.err


def dated_shop(**fields):
    shop = ladder_shop()
    return replace(shop, jobs=[replace(shop.jobs[0], due=5, weight=1.5)], **fields)


@on_both_models
def test_tardiness_can_be_limited_whatever_the_objectives(kind):
    for objectives, front in ((None, LADDER[:5]), (("tardiness", "energy"), [(0, 50), (1.5, 40), (3, 30)])):
        model = kind(dated_shop(objectives=objectives))
        require(model, model.tardiness <= (model.tardiness_units(4) if kind is CpSatModel else 4))
        assert model.solve().front == front
    with pytest.raises(InputError, match="needs due dates"):
        _ = kind(demo_shop()).tardiness


@on_both_models
def test_with_tardiness_first_a_deadline_still_limits_the_makespan(kind):
    assert kind(dated_shop(objectives=("tardiness", "energy"))).solve(deadline=6).front == [
        (0, 50),
        (1.5, 40),
    ]


def test_an_export_minimises_tardiness_if_asked_and_else_says_how(cli):
    hfsp.write_instance(dated_shop(objectives=("tardiness", "energy")), "shop.json")
    for options, optimum in ((("--objective", "tardiness"), 4.5), ((), 8)):
        ended = cli("export", "shop.json", "model.lp", "--energy-budget", 20, *options)
        assert ended.status == 0 and ("--objective tardiness" in ended.err) == (not options)
        assert optimum_of("model.lp") == pytest.approx(optimum)
