"""`validate` and `bench` with tardiness first, and with shops that have no schedule."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import hfsp
from hfsp import Instance, Job, Machine, Operation, Processing, Stage
from hfsp.shop.result import checked_point
from hfsp.shop.rules import Rule
from hfsp.validation import indicators
from hfsp.validation.findings import End
from tests.campaigns import shaft_on
from tests.fronts import tiny_mix
from tests.shops import demo_shop


def due_at(time, **more):
    """The demo shop. Due at 24 with weight 2, its front is (0, 151) and (4, 142)."""
    shop = demo_shop()
    return replace(shop, jobs=[replace(shop.jobs[0], due=time, weight=2, **more)], objectives="tardiness")


def test_pairs_are_judged_in_the_shops_objectives():
    pairs = [(0, 151), (4, 142), (6, 150), (0, 140), (2, 147), (2, 143)]
    validation = hfsp.validate(pairs, due_at(24), threads=1)
    statuses = [point.status for point in validation.points]
    assert statuses == ["optimal", "optimal", "dominated", "impossible", "off-grid", "impossible"]
    assert validation.points[2].beaten_by_amount._asdict() == {"tardiness": 2, "energy": 8}
    assert validation.figures.ends["tardiness"] == End(0, 0, 0)
    assert "a schedule that has a tardiness of at most 0 uses at least 151" in validation.faults[0]


def test_a_misstated_tardiness_and_a_false_claim_are_found():
    shop = due_at(24)
    point = checked_point(shop, shaft_on("T1"))
    assert hfsp.validate(replace(point, tardiness=0), shop).faults == [
        "point 1: it claims tardiness 0, but has 4"
    ]
    assert hfsp.validate(hfsp.Result(shop, (point,), complete=True)).faults == [
        "the front is called complete, but misses (0, 151)"
    ]


def test_the_command_names_the_objectives(cli):
    hfsp.write_instance(due_at(24), "shop.json")
    Path("pairs.csv").write_text("tardiness,energy\n6,300/2\n")
    out = cli("validate", "pairs.csv", "--instance", "shop.json").out
    assert "(4, 142) has 2 less tardiness and uses 8 less" in out
    assert "Least tardiness    6, 6 above the exact 0" in out
    report = json.loads(cli("validate", "pairs.csv", "--instance", "shop.json", "--json").out)
    assert (report["points"][0]["tardiness"], list(report["ends"])) == (6, ["tardiness", "energy"])


def test_any_pair_is_impossible_in_a_shop_without_a_schedule(cli):
    hfsp.write_instance(due_at(24, deadline=20), "shop.json")
    Path("pairs.csv").write_text("0,151\n")
    status, out, _ = cli("validate", "pairs.csv", "--instance", "shop.json")
    assert status == 1
    assert "The shop has no schedule at all." in out and "needs at least 23" in out


@pytest.mark.parametrize("seed", range(16))
def test_it_finds_the_front_of_brute_force_with_any_mix_of_rules(seed):
    shop, front = tiny_mix(seed, always=[Rule.TARDINESS] * (seed % 2))
    validation = hfsp.validate([*front, (10**4, 10**4)], shop, threads=1)
    assert validation.exact and list(validation.found) == front and not validation.missed
    last = "dominated" if front else "impossible"
    assert [point.status for point in validation.points] == ["optimal"] * len(front) + [last]


def test_indicators_do_not_depend_on_the_sign_of_the_objectives():
    front, reference = [(1, 9), (4, 5)], [(0, 8), (2, 6), (4, 2)]
    below_zero = [[(first, second - 20) for first, second in side] for side in (front, reference)]
    for indicator in (indicators.hypervolume_ratio, indicators.igd_plus, indicators.epsilon):
        assert indicator(*below_zero) == pytest.approx(indicator(front, reference))
    assert End(-4, -5, -6).gap is None


def as_listed(shop):
    time, schedule = 0, []
    for job in shop.jobs:
        schedule.append(Operation(job.name, "M", time, time := time + job.processing["M"].time))
    return [schedule]


def test_bench_sums_tardiness_above_the_best_known_and_counts_zeros(cli):
    Path("shops").mkdir()
    for name, dues in {"met": (2, 5), "missed": (5, 3), "late": (0, 0)}.items():
        jobs = [Job(f"J{n}", {"M": Processing(2 + n)}, due=due) for n, due in enumerate(dues)]
        hfsp.write_instance(Instance([Stage("S", [Machine("M")])], jobs), f"shops/{name}.json")
    Path("shops/SOURCE.txt").write_text("Where these come from.")
    Path("shops/known.csv").write_text(
        "file,best_known_total_tardiness,kind\nmet.json,0,optimal\nmissed.json,0,\nlate.json,7,upper bound\n"
    )
    (row,) = hfsp.bench("shops", as_listed, seeds=1, out="out")["summary"]
    assert (row["zeros"], row["zeros_reached"], row["sum_above_%"]) == (2, 1, pytest.approx(100 * 2 / 7))
    assert {path.name for path in Path("out").glob("*.png")} == {"quality.png", "progress.png"}


def test_bench_reads_a_reference_front_with_fractions(cli):
    hfsp.write_instance(due_at(24), "shop.json")
    Path("shop.front.csv").write_text("tardiness,energy\n0,453/3\n4,142\n")
    (run,) = hfsp.bench("shop.json", lambda shop: map(shaft_on, ("T1", "T2")), seeds=1, out="out")["runs"]
    assert (run["hypervolume"], run["reference_found"], run["least_tardiness"]) == (1, 2, 0)
    assert (run["its_tardiness"], run["least_makespan"]) == (4, None)


def test_a_run_without_a_schedule_is_counted_and_is_no_failure(cli):
    hfsp.write_instance(due_at(24, deadline=20), "shop.json")
    status, out, _ = cli("bench", "shop.json", "-m", "nsga2", "--generations", 1, "--seeds", 2)
    assert status == 0
    assert ["without_schedule", "2"] in map(str.split, out.splitlines())
