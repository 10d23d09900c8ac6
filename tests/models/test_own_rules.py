"""The public models with speeds and rates."""

import highspy
import pyomo.environ as pyo
import pytest

import hfsp
from hfsp import InputError, Instance, Job, Machine, Processing, Rates, Stage
from tests.shops import DATA


def two_speeds(**fields):
    speeds = [Processing(1, 9, mode="fast"), Processing(3, 2, mode="slow")]
    return Instance([Stage("S", [Machine("M")])], [Job("J", {"M": speeds})], **fields)


def test_a_mode_can_be_ruled_out_in_either_model():
    cpsat, milp = hfsp.CpSatModel(two_speeds()), hfsp.MilpModel(two_speeds())
    assert cpsat.solve().front == milp.solve().front == [(1, 9), (3, 6)]
    cpsat.model.add(cpsat.assigned("J", "M", "fast") == 0)
    milp.model.gently = pyo.Constraint(expr=milp.assigned("J", "M", "fast") == 0)
    assert cpsat.solve().front == milp.solve().front == [(3, 6)]
    with pytest.raises(InputError, match="has no mode 'warp' on the machine 'M'"):
        cpsat.assigned("J", "M", "warp")


def test_a_model_with_prices_has_a_cost_and_no_energy():
    model = hfsp.CpSatModel(two_speeds(tariff=Rates([(0, 1), (2, -0.5)])), horizon=4)
    model.model.add(model.cost <= model.energy_units(0))
    assert model.solve().front == [(3, -4.5)]
    with pytest.raises(InputError, match="no energy, as the shop's second objective is cost"):
        _ = model.energy


def test_prices_without_a_horizon_are_refused_for_the_reason_that_counts():
    shop = two_speeds(tariff=Rates([(0, 1), (2, 3)]))
    with pytest.raises(InputError, match="needs a horizon"):
        hfsp.CpSatModel(shop)
    with pytest.raises(InputError, match="milp does not honour cost as an objective"):
        hfsp.MilpModel(shop)


def test_export_names_the_rule_that_the_milp_lacks(cli, tmp_path):
    ended = cli("export", DATA / "rules" / "crew.json", tmp_path / "model.lp")
    assert ended.status == 2 and "crew.json: the MILP cannot express crews" in ended.err
    assert not (tmp_path / "model.lp").exists()


def test_an_energy_budget_is_never_money():
    model = hfsp.CpSatModel(two_speeds(tariff=Rates([(0, 1), (2, -0.5)])), horizon=4)
    with pytest.raises(InputError, match=r"energy_budget is an energy, but .* is cost"):
        model.solve(energy_budget=7)
    result = model.solve(budget=-1)
    assert result.front == [(3, -4.5)] and result.settings["budget"] == -1


def test_export_of_a_priced_shop_limits_the_energy(cli):
    """The fast speed uses 9 for a cost of 0.9, and the slow one 6."""
    hfsp.write_instance(two_speeds(tariff=Rates([(0, 0.1)])), "shop.json")
    assert cli("export", "shop.json", "model.lp").status == 2
    ended = cli("export", "shop.json", "model.lp", "--energy-budget", 7)
    assert ended.status == 0 and "nothing of the shop's cost" in ended.err
    solver = highspy.Highs()
    solver.silent()
    solver.readModel("model.lp")
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(3)
