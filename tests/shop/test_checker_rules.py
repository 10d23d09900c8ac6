"""The checker on calendars, setups, pins and dates, by example."""

import pytest

from hfsp import EnergyTerms, Instance, Job, Machine, Operation, Processing, Setup, Stage, check
from hfsp.shop.instance import Pin, Shifts

DAYS = Shifts([(0, 8)], 24)


def verdict_on(times, machine=None, job=None, own_setup=0, **shop):
    """Jobs A, B, ... that each take 3 on one machine, at these starts and ends."""
    names = "AB"[: len(times)]
    jobs = [Job(name, {"M": Processing(3, 1, own_setup)}, **job or {}) for name in names]
    instance = Instance([Stage("S", [Machine("M", **machine or {})])], jobs, **shop)
    return check(instance, [Operation(name, "M", *own) for name, own in zip(names, times, strict=True)])


@pytest.mark.parametrize(
    ("rules", "good", "bad", "violation"),
    [
        ({"machine": {"shifts": DAYS}}, [(5, 8)], [(8, 11)], "(8 to 11) starts while the machine is closed"),
        (
            {"machine": {"shifts": DAYS}},
            [(6, 25)],
            [(6, 9)],
            "takes 3, and pauses while the machine is closed",
        ),
        ({"machine": {"shifts": Shifts([(0, 8)])}}, [(5, 8)], [(6, 25)], "has the wrong length"),
        ({"machine": {"shifts": Shifts([(22, 30)], 24)}}, [(23, 26)], [(1, 4)], "machine is closed"),
        ({"machine": {"downtime": [(2, 4)]}}, [(1, 6)], [(3, 7)], "starts while the machine is down"),
        (
            {"machine": {"shifts": Shifts([(0, 4), (4, 8)], 24), "at_breaks": "fit"}},
            [(2, 5)],
            [(6, 25)],
            "must fit between two breaks, but one begins at 8",
        ),
        (
            {"machine": {"shifts": DAYS, "downtime": [(9, 12)], "at_breaks": "run"}},
            [(6, 9)],
            [(7, 10)],
            "runs into the downtime that begins at 9",
        ),
        ({"own_setup": 2}, [(2, 5)], [(1, 4)], "A on M (1 to 4) leaves no room for its setup of 2"),
        (
            {"own_setup": 2, "machine": {"setups": [Setup("A", "B", 1)], "shifts": DAYS}},
            [(3, 6), (25, 28)],
            [(3, 6), (24, 27)],
            "A on M (3 to 6) and B on M (24 to 27) leave no room for their setup of 3",
        ),
        (
            {"machine": {"setups": [Setup("X", "A", 2)], "initial_family": "X", "available_from": 1}},
            [(3, 6)],
            [(2, 5)],
            "has a setup that begins before the machine is available at 1",
        ),
        (
            {"machine": {"setups": [Setup("A", "B", None)]}},
            [(3, 6), (0, 3)],
            [(0, 3), (90, 93)],
            "follows A on M (0 to 3), but the changeover from A to B is forbidden",
        ),
        (
            {"machine": {"setups": [Setup("X", "A", None)], "initial_family": "X"}},
            [(3, 6), (0, 3)],
            [(0, 3), (3, 6)],
            "follows the machine's initial family, but the changeover from X to A is forbidden",
        ),
        ({"job": {"deadline": 5}}, [(2, 5)], [(3, 6)], "A on M (3 to 6) ends after its deadline, 5"),
        ({"horizon": 5}, [(2, 5)], [(3, 6)], "A on M (3 to 6) ends after the horizon, 5"),
        ({"now": 4}, [(4, 7)], [(3, 6)], "is not pinned, and starts before now, 4"),
        ({"now": 4, "own_setup": 1}, [(5, 8)], [(4, 7)], "has a setup that begins before now, 4"),
        (
            {"now": 4, "own_setup": 1, "pinned": [Pin("A", "M", 1)]},
            [(1, 4)],
            [(5, 8)],
            "A is pinned to start on M at 1, but does not",
        ),
        (
            {"job": {"deadline": "2027-01-04 11:00"}, "start": "2027-01-04 06:00", "time_unit": "h"},
            [(2, 5)],
            [(3, 6)],
            "(2027-01-04 09:00 to 2027-01-04 12:00) ends after its deadline, 2027-01-04 11:00",
        ),
    ],
)
def test_a_rule_lets_one_plan_pass_and_names_the_fault_of_its_neighbour(rules, good, bad, violation):
    assert verdict_on(good, **rules).violations == ()
    (fault,) = verdict_on(bad, **rules).violations
    assert violation in fault


def test_a_night_in_mid_operation_is_a_gap_unless_the_machine_runs_on():
    machine = {"shifts": DAYS, "standby_power": 2}
    assert verdict_on([(6, 25)], machine).energy_terms == EnergyTerms(3, standby=32)
    assert verdict_on([(6, 25)], machine | {"switch_energy": 5}).energy_terms == EnergyTerms(3, switching=5)
    assert verdict_on([(6, 9)], machine | {"at_breaks": "run"}).energy_terms == EnergyTerms(3)


def test_a_setup_on_the_evening_before_makes_the_night_a_gap():
    verdict = verdict_on([(24, 27)], {"shifts": DAYS, "standby_power": 1, "setup_power": 5}, own_setup=2)
    assert verdict.energy_terms == EnergyTerms(3, standby=16, setup=10)


def test_tardiness_is_weighted_and_is_no_fault():
    verdict = verdict_on([(0, 3), (3.5, 6.5)], job={"due": 3, "weight": 0.2})
    assert (verdict.feasible, verdict.tardiness, verdict.late) == (True, 0.7, {"B": 3.5})
    assert verdict_on([(0, 3)], job={"due": -2}).tardiness == 5
    assert verdict_on([(0, 3)]).tardiness is None


def test_a_far_off_time_is_checked_without_walking_there():
    far = 24 * 10**12
    assert verdict_on([(far + 6, far + 25)], {"shifts": DAYS}, own_setup=7)
    assert not verdict_on([(6, far)], {"shifts": DAYS})
