"""`validate` and `bench` with cost and carbon, and the shops of the experiments on flow and long plans."""

from dataclasses import replace

import pytest

import hfsp
from hfsp import Instance, Job, Machine, Operation, Processing, Stage
from hfsp.shop.instance import Rates
from hfsp.shop.rules import Rule
from hfsp.shop.survey import rules_of
from hfsp.validation.bench import measurements, plants
from hfsp.validation.bench.cases import load_cases
from tests.fronts import by_brute_force

FRONT = [(2, 18), (3, 6), (4, -6)]


def priced(objective="cost", horizon=6):
    rates = {"tariff" if objective == "cost" else "carbon": Rates([(0, 3), (2, -1), (4, 5)])}
    jobs = [Job("J", {"M": Processing(2, 3)})]
    return Instance([Stage("S", [Machine("M")])], jobs, objectives=objective, horizon=horizon, **rates)


def from_(start):
    return [Operation("J", "M", start, start + 2)]


def each_start(shop):
    return map(from_, range(shop.horizon - 1))


@pytest.mark.parametrize("objective", ["cost", "carbon"])
def test_schedules_are_judged_by_the_second_objective(objective):
    shop = priced(objective)
    validation = hfsp.validate([from_(0), from_(2), from_(3)], shop, threads=1)
    assert validation.exact and validation.reference == by_brute_force(shop) == FRONT
    assert [point.status for point in validation.points] == ["optimal", "optimal", "dominated"]
    assert [point.energy for point in validation.points] == [6, 6, 6]
    assert validation.to_json()["points"][2]["beaten_by_amount"] == {"makespan": 1, objective: 18}
    assert 0 < validation.figures.hypervolume_ratio < 1


def test_a_table_of_pairs_may_have_negative_costs(cli, tmp_path):
    hfsp.write_instance(priced(), "shop.json")
    (tmp_path / "front.csv").write_text("makespan,cost (EUR)\n2,18\n3,7\n4,-6\n5,-7\n")
    status, out, _ = cli("validate", str(tmp_path / "front.csv"), "--instance", "shop.json", "--threads", "1")
    assert status == 1
    assert "(3, 6) is 0 sooner and costs 1 less" in out
    assert "point 4: impossible: a schedule that ends by 5 costs at least -6" in out


def test_a_shop_without_a_horizon_takes_that_of_its_result_or_one_that_fits_the_plans():
    shop = priced(horizon=None)
    result = hfsp.solve(shop, time_limit=0)
    assert hfsp.validate(result, shop, threads=1).instance.horizon == result.instance.horizon
    assert hfsp.validate([from_(0)], shop, against=result).instance.horizon == result.instance.horizon
    validation = hfsp.validate([from_(2), from_(50)], shop, threads=1)
    assert [point.status for point in validation.points] == ["optimal", "dominated"]
    assert "only plans that end by 52 are compared" in validation.notices[0]


def test_bench_scores_and_plots_negative_costs(tmp_path):
    hfsp.write_instance(priced(), tmp_path / "shop.json")
    (tmp_path / "shop.front.csv").write_text("makespan,cost\n2,18\n3,6\n4,-6\n")
    methods = {"all": each_start, "two": lambda shop: [from_(0), from_(1)]}
    best, worse = hfsp.bench(tmp_path / "shop.json", methods, seeds=1, out=tmp_path / "out")["runs"]
    assert (best["hypervolume"], best["least_cost"], best["reference_found"]) == (1, -6, 3)
    assert (worse["reference_found"], worse["thrifty_end_%"]) == (2, 200)
    assert (tmp_path / "out" / "fronts.png").exists()


def test_a_solver_of_ones_own_may_name_modes():
    shop = replace(priced(), jobs=[Job("J", {"M": [Processing(2, 3, mode="a"), Processing(1, 9, mode="b")]})])
    tables = hfsp.bench(shop, lambda _: [[("J", "M", 0, 1, "b")], [Operation("J", "M", 0, 2, "a")]], seeds=1)
    assert tables["runs"][0]["points"] == 2


def test_a_folder_of_priced_slots_gives_shops_with_their_exact_fronts(tmp_path):
    files = {"Data_p7.txt": "2\n1.000e+00\n", "Data_e7.txt": "1\n3\n", "Data_c7.txt": "4\n4\n1\n1\n2\n"}
    for name, text in {**files, "res_7.csv": "5 4.0\n4 5.0\n3 8.0\n2 20.0\n", "index.csv": "a,b\n"}.items():
        (tmp_path / name).write_text(text)
    (case,) = load_cases([tmp_path])
    assert (case.name, list(case.reference)) == ("7-j2m2", by_brute_force(case.instance))
    (tmp_path / "Data_e7.txt").write_text("1\nthree\n")
    with pytest.raises(hfsp.InputError, match=r"Data_e7.txt: line 2: expected 1 number, not 'three'"):
        load_cases([tmp_path])


def test_the_shops_of_the_experiments_have_their_rules():
    shop = plants.plant(4)
    limits = [rules_of(limited(shop)) for limited in plants.FLOW_LIMITS.values()]
    assert limits == [[Rule.MAX_WAIT], [Rule.BLOCKING], [Rule.POWER_LIMIT], [Rule.CREWS]]
    assert len(plants.with_a_year_of_shifts(shop).machines[0].shifts.open) == 261 * 3
    prices = [price for _, price in plants.with_a_year_of_prices(shop).tariff.rates]
    assert len(prices) == 35_040 and min(prices) < 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["j20c5a6", "--sweep-time-limit", "1"], "belongs to --experiment flow-limits"),
        (["-e", "rivals", "--sweep-time-limit", "1"], "takes no --sweep-time-limit"),
        (["-e", "flow-limits", "--sweep-time-limit", "0"], "a time limit above 0"),
    ],
)
def test_the_limit_for_the_sweep_is_checked(cli, arguments, cause):
    status, _, err = cli("bench", *arguments)
    assert status == 2 and cause in err


def test_the_experiment_on_flow_has_a_row_for_each_shop(monkeypatch):
    monkeypatch.setattr(measurements, "_FLOW_JOBS", (2,))
    monkeypatch.setattr(measurements, "FLOW_LIMITS", {"crews": plants.FLOW_LIMITS["crews"]})
    table = measurements.flow_limits(measurements.Runner(), 0, 0, 1)
    assert [(row["instance"], row["with_front"]) for row in table] == [
        ("j2-crews", 1),
        ("j2-crews-shifts", 1),
    ]
