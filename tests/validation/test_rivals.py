"""The rivals and peers obey every rule, repeat themselves, and search."""

import numpy as np
import pytest

import hfsp
from hfsp.shop.rules import Rule
from hfsp.shop.scaling import scale
from hfsp.solvers.nsga2.evaluation import new_evaluator
from hfsp.solvers.nsga2.shifts import NO_SHIFT
from hfsp.validation.rivals.catalogue import RIVALS
from hfsp.validation.rivals.compiled.evaluation import evaluate_keys
from hfsp.validation.rivals.plain_decoder import PlainDecoder
from tests.campaigns import untimed
from tests.fronts import holds, tiny_mix
from tests.random_shops import random_shop
from tests.shops import DATA, demo_shop, plain_shop

SEARCHES = ["nsga2-bare", "niw-pso", "ea-moa", "pymoo:population=10", "pymoo-compiled:population=10"]


@pytest.mark.parametrize("method", SEARCHES)
def test_a_search_passes_the_checker_on_plain_shops(method):
    shops = [plain_shop(seed, 1 + seed % 6, 3, 3, decimals=seed % 2) for seed in range(20)]
    tables = hfsp.bench(shops, method, seeds=1, generations=3)
    assert tables["failures"] == []
    assert all(run["points"] for run in tables["runs"])


@pytest.mark.parametrize("method", SEARCHES)
def test_a_search_repeats_itself_and_gains_from_more_generations(method):
    def tables(generations):
        return untimed(hfsp.bench("j15c5a1", method, seeds=[7], generations=generations))

    first, later = tables(0)["runs"][0], tables(60)
    assert later == tables(60)
    assert later["runs"][0]["least_makespan"] < first["least_makespan"]
    assert later["runs"][0]["evaluations"] > first["evaluations"]


def test_a_time_limit_ends_every_search():
    tables = hfsp.bench("j15c5a1", SEARCHES, seeds=1, time_limit=0.05)
    assert len(tables["runs"]) == len(SEARCHES)


def test_the_python_decoder_agrees_with_the_compiled_one():
    """All machines can do all jobs here: the two differ in what they make of one that cannot."""
    shop = scale(hfsp.read("j20c5a2"))
    decoder, evaluator = PlainDecoder(shop), new_evaluator(shop, NO_SHIFT)
    for keys in np.random.default_rng(0).random((50, 120)):
        assert evaluate_keys(evaluator, keys, np.zeros(120, np.uint16)) == decoder.decode(keys.tolist())[:2]


def test_the_plain_sweep_proves_the_exact_front():
    shops = [DATA / "exact" / "j4c3.json", DATA / "exact" / "j4c3-rules.json"]
    runs = hfsp.bench(shops, "plain-sweep", seeds=1)["runs"]
    assert [run["complete"] for run in runs] == [True, True]
    assert all(run["points"] == run["reference_found"] == run["reference_points"] for run in runs)


def test_a_rival_out_of_time_has_a_run_without_a_schedule():
    (row,) = hfsp.bench(DATA / "exact" / "j8c5.json", "plain-sweep", seeds=1, time_limit=0)["summary"]
    assert (row["without_schedule"], row["hypervolume"], row["complete"]) == (1, 0, 0)


def test_pyjobshop_finds_the_least_makespan_or_refuses_the_shop():
    shops = [demo_shop(), *(plain_shop(seed, 4) for seed in range(30))]
    tables = hfsp.bench(shops, "pyjobshop", seeds=1, threads=1)
    refused = {shop.name for shop in shops if any(machine.available_from for machine in shop.machines)}
    assert {failure["instance"] for failure in tables["failures"]} == refused
    assert all("machines that are available late" in failure["cause"] for failure in tables["failures"])
    taken = [shop for shop in shops if shop.name not in refused]
    assert any(machine.setups for shop in taken for machine in shop.machines)
    least = [hfsp.solve(shop, "cpsat", max_points=2, threads=1).points[0].makespan for shop in taken]
    assert [run["least_makespan"] for run in tables["runs"]] == least


@pytest.mark.parametrize("name", RIVALS)
def test_a_rival_passes_the_checker_on_its_rules_and_is_refused_any_other(name):
    rival = RIVALS[name]
    options = {"seeds": 1, "threads": 1, "generations": 1 if rival.has_generations else None}
    drawn = [tiny_mix(seed, rival.honours) for seed in range(20)]
    tables = hfsp.bench([shop for shop, _ in drawn], name, **options)
    assert tables["failures"] == []
    for run, (shop, front) in zip(tables["runs"], drawn, strict=True):
        least = run[f"least_{shop.axes[0]}"]
        if rival.has_generations:
            assert least is None or holds(front, [(least, float("inf"))])
        else:
            assert least == (front[0][0] if front else None)
    for rule in set(Rule) - rival.honours:
        (failure,) = hfsp.bench(random_shop(0, (), [rule]), name, **options)["failures"]
        assert rule.value in failure["cause"]


def test_pyjobshop_proves_least_weighted_tardiness_also_where_a_job_is_overdue():
    jobs = [
        hfsp.Job(name, {"M": hfsp.Processing(time)}, due=due, weight=weight)
        for name, time, due, weight in (("A", 4, -3, 1), ("B", 2, 1, 2.5), ("C", 9, None, 1))
    ]
    shop = hfsp.Instance([hfsp.Stage("S", [hfsp.Machine("M")])], jobs, objectives="tardiness")
    (run,) = hfsp.bench(shop, "pyjobshop", seeds=1, threads=1)["runs"]
    assert (run["least_tardiness"], run["complete"]) == (2.5 * 1 + 9, True)


@pytest.mark.parametrize("always", [[Rule.MAX_WAIT], [Rule.BLOCKING], [Rule.MAX_WAIT, Rule.BLOCKING]])
def test_pyjobshop_finds_the_least_makespan_under_waiting_limits_and_blocking(always):
    drawn = [
        tiny_mix(seed, [Rule.TRANSPORT, Rule.CHANGEOVERS], always) for seed in range(20) if seed % 7 != 3
    ]
    tables = hfsp.bench([shop for shop, _ in drawn], "pyjobshop", seeds=1, threads=1)
    assert tables["failures"] == []
    assert [run["least_makespan"] for run in tables["runs"]] == [front[0][0] for _, front in drawn]
