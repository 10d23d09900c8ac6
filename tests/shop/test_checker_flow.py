"""The checker on speeds, rates and limits on flow, by example; and the fields that declare them."""

import copy
import json
import pickle
from dataclasses import replace

import pytest

import hfsp
from hfsp import EnergyTerms, Instance, Job, Machine, Operation, Processing, Stage, check
from hfsp.shop.instance import Crew, Pin, Rates, Shifts
from hfsp.shop.survey import same_shop
from tests.plans import priced_result

SPEEDS = [Processing(1, 9, mode="fast"), Processing(3, 1, 2, mode="slow")]


def line(first=None, second=None, machine=None, setup=0, **shop):
    """Jobs A and B take 2 on M at a power of 4, and then 3 on N at a power of 5."""
    stages = [
        Stage("Oven", [Machine("M", **machine or {})], **first or {}),
        Stage("Press", [Machine("N", crew=(machine or {}).get("crew"))], **second or {}),
    ]
    return Instance(
        stages, [Job(n, {"M": Processing(2, 4, setup), "N": Processing(3, 5)}) for n in "AB"], **shop
    )


def starting(*starts):
    """Of A on M and N, and of B on M and N."""
    return [
        Operation(*names, at, at + (2 if names[1] == "M" else 3))
        for names, at in zip(("AM", "AN", "BM", "BN"), starts, strict=True)
    ]


@pytest.mark.parametrize(
    ("shop", "good", "bad", "violation"),
    [
        (
            line(second={"max_wait": 1, "transport_time": 2}),
            (0, 5, 3, 8),
            (0, 5, 2, 8),
            "B on N (8 to 11) arrives at 6 and waits 2, but the waiting limit of stage Press is 1",
        ),
        (
            line({"blocking": True}, {"transport_time": 1}),
            (0, 5, 4, 8),
            (0, 5, 3, 8),
            "B on M (3 to 5) starts while A blocks the machine: no buffer follows, and it leaves at 4",
        ),
        (
            line({"blocking": True}, setup=1),
            (1, 5, 6, 8),
            (1, 5, 5, 8),
            "B on M (5 to 7) has a setup that begins while A blocks the machine: no buffer follows, and it "
            "leaves at 5",
        ),
        (
            line(power_limit=8, time_unit="h", start="2027-01-04 06:00"),
            (0, 2, 5, 7),
            (0, 2, 4, 7),
            "at 2027-01-04 10:00, the work of A on N, B on M draws 9 kW, but the power limit is 8 kW",
        ),
        (
            line(machine={"crew": "Cooks"}, setup=1, crews=[Crew("Cooks", 1)]),
            (1, 3, 6, 8),
            (1, 3, 5, 8),
            "at 5, the work of A on N, B on M needs 2 of the crew Cooks, which has 1",
        ),
    ],
)
def test_a_limit_on_flow_names_the_jobs_the_moment_and_the_limit(shop, good, bad, violation):
    assert check(shop, starting(*good))
    assert check(shop, starting(*bad)).violations == (violation,)


def test_work_that_pauses_takes_no_power_and_no_crew_meanwhile():
    shop = line(machine={"crew": "Cooks", "downtime": [(3, 6)]}, crews=[Crew("Cooks", 1)], power_limit=5)
    a_on_m, a_on_n, _, b_on_n = starting(0, 3, 0, 7)
    assert check(shop, [a_on_m, a_on_n, Operation("B", "M", 2, 7), b_on_n])


def test_a_first_operation_has_no_waiting_limit_and_a_last_one_blocks_nothing():
    assert check(line({"max_wait": 0}, {"blocking": True}), starting(5, 7, 7, 10))


def one_job(work, machine=None, **shop):
    return Instance([Stage("S", [Machine("M", **machine or {})])], [Job("J", {"M": work})], **shop)


def test_a_mode_gives_the_time_the_power_and_the_setup():
    def verdict(*times, **shop):
        return check(one_job(SPEEDS, **shop), [Operation("J", "M", *times)])

    assert (verdict(0, 1, "fast").energy, verdict(2, 5, "slow").energy) == (9, 3)
    assert "wrong length" in verdict(2, 5, "fast").violations[0]
    assert "no room for its setup of 2" in verdict(0, 3, "slow").violations[0]
    assert "names no mode; its modes are fast, slow" in verdict(0, 1).violations[0]
    assert "has no mode 'quick'; its modes are fast, slow" in verdict(0, 1, "quick").violations[0]
    assert verdict(2, 5, "slow", pinned=[Pin("J", "M", 2, "fast")]).violations == (
        "J is pinned to start on M at 2 in the mode fast, but does not",
    )


def test_each_term_counts_at_the_rate_of_its_own_time():
    """Set up 0–1, work 1–2 and 5–6. The gap is standby in energy, and off in cost: that earns at time 5."""
    machine = {"standby_power": 1, "switch_energy": 4, "startup_energy": 3, "setup_power": 2}
    shop = one_job(
        Processing(2, 10, 1),
        {**machine, "shifts": Shifts([(0, 2)], 5)},
        base_power=1,
        tariff=Rates([(0, 7), (1, 2), (5, -1)]),
        carbon=Rates([(0, 1), (1, 0)], period=2),
    )
    plan = [Operation("J", "M", 1, 6)]
    verdict = check(shop, plan)
    assert verdict.accounts["cost"].terms == EnergyTerms(20 - 10, 0, -4, 21, 14, 7 + 8 - 1)
    assert (verdict.energy, verdict.cost, verdict.carbon) == (35, 55, 8)
    assert check(replace(shop, objectives="energy"), plan).cost == 55 + 4 + 6


def test_rates_may_be_given_by_dates_and_the_one_that_holds_at_the_start_comes_first():
    dated = [
        ("2027-03-27 12:00", 9),
        ("2027-03-27 23:00", 1),
        ("2027-03-28 01:00", 2),
        ("2027-03-28 04:00", -3),
    ]
    clock = {"time_unit": "h", "start": "2027-03-28 00:00", "time_zone": "Europe/Berlin"}
    assert one_job(SPEEDS, tariff=Rates(dated), **clock).tariff.rates == ((0, 1), (1, 2), (3, -3))
    with pytest.raises(hfsp.InputError, match="tariff: rates must begin at time 0, not at 1"):
        one_job(SPEEDS, tariff=Rates(dated[2:]), **clock)
    with pytest.raises(hfsp.InputError, match="must rise"):
        one_job(SPEEDS, tariff=Rates([dated[1], dated[0]]), **clock)
    with pytest.raises(hfsp.InputError, match="must not begin before the start"):
        one_job(SPEEDS, tariff=Rates(dated, period=48), **clock)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Rates([]), "rates must begin at time 0"),
        (lambda: Rates([(0, 1), (0, 2)]), "must rise, but 0 follows 0"),
        (lambda: Rates([(0, 1), (5, 2)], 5), "begins after the period of 5"),
        (lambda: Rates([1, 2]), r"a list of \[from, value\]"),
        (lambda: Rates([(0, float("nan"))]), "finite"),
        (lambda: Crew("A", 0), "a crew needs a member"),
        (lambda: Crew("A", 1.5), "whole number"),
        (lambda: line({"blocking": "no"}), "true or false"),
        (lambda: line(machine={"crew": "A"}), "unknown crew 'A'; the shop lists no crews"),
        (lambda: line(objectives="cost"), "needs the shop's tariff"),
        (lambda: one_job([SPEEDS[0], Processing(2)]), "needs a name"),
        (lambda: one_job(SPEEDS * 2), "two speeds are named 'fast'"),
        (lambda: one_job(SPEEDS, pinned=[Pin("J", "M", 0)]), "names no mode"),
    ],
)
def test_a_wrong_value_is_named(make, cause):
    with pytest.raises(hfsp.InputError, match=cause):
        make()


def test_an_operation_keeps_its_mode_and_still_unpacks_as_four():
    operation = Operation("J", "M", 0, 1, "fast")
    assert tuple(operation) == ("J", "M", 0, 1) == Operation("J", "M", 0, 1)
    assert operation not in (Operation("J", "M", 0, 1), Operation("J", "M", 0, 1, "slow"), tuple(operation))
    assert (
        pickle.loads(pickle.dumps(operation)) == copy.deepcopy(operation) == copy.copy(operation) == operation
    )
    assert operation._replace(end=2) == Operation("J", "M", 0, 2, "fast")
    assert operation._replace(mode=None)._asdict() == {"job": "J", "machine": "M", "start": 0, "end": 1}
    assert len({operation, operation._replace(), operation._replace(mode="slow")}) == 2
    assert repr(operation) == "Operation(job='J', machine='M', start=0, end=1, mode='fast')"


def test_a_result_with_every_such_field_survives_its_file_and_pickling(tmp_path):
    result, path = priced_result(), tmp_path / "result.json"
    hfsp.write_result(result, path)
    assert json.loads(path.read_text())["points"][0]["operations"][0]["mode"] == "hot"
    for again in hfsp.read_result(path), pickle.loads(pickle.dumps(result)):
        assert (again.instance, again.points, again.front) == (result.instance, result.points, result.front)


def test_the_order_of_the_speeds_and_the_name_of_the_money_make_no_other_shop():
    shop = one_job(SPEEDS, tariff=Rates([(0, 1)], unit="EUR"))
    assert same_shop(shop, one_job(SPEEDS[::-1], tariff=Rates([(0, 1)])))
    assert not same_shop(shop, one_job(SPEEDS, tariff=Rates([(0, 2)], unit="EUR")))
    assert not same_shop(shop, one_job(SPEEDS[:1], tariff=shop.tariff))
