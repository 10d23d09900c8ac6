from dataclasses import replace
from fractions import Fraction

import pytest

from hfsp import EnergyTerms, Instance, Job, Machine, Operation, Processing, Setup, Stage, check
from tests.shops import demo_shop


def one_machine(gap, setup=0, time_unit=None, **machine):
    """The verdict on two jobs of 3, with `gap` between the first's end and the second's setup."""
    stage = Stage("S", [Machine("M", setups=[Setup("A", "B", setup)], **machine)])
    shop = Instance([stage], [Job(name, {"M": Processing(3)}) for name in "AB"], time_unit=time_unit)
    return check(shop, [Operation("A", "M", 0, 3), Operation("B", "M", 3 + gap + setup, 6 + gap + setup)])


def test_the_demo_costs_its_processing_alone():
    verdict = check(demo_shop(), [Operation("Shaft", "T2", 0, 9), Operation("Shaft", "G1", 9, 23)])
    assert (verdict.feasible, verdict.makespan, verdict.energy) == (True, 23, 151)


def test_standby_2_and_switch_10_idles_through_4_and_switches_off_for_6():
    assert one_machine(4, standby_power=2, switch_energy=10).energy_terms == EnergyTerms(standby=8)
    assert one_machine(6, standby_power=2, switch_energy=10).energy_terms == EnergyTerms(switching=10)


def test_a_machine_stays_on_without_a_switch_energy_or_below_its_minimum_off_time():
    assert one_machine(50, standby_power=2).energy == 100
    assert one_machine(6, standby_power=2, switch_energy=10, min_off_time=7).energy == 12
    assert one_machine(7, standby_power=2, switch_energy=10, min_off_time=7).energy == 10


def test_a_setup_is_no_part_of_the_gap():
    verdict = one_machine(1, setup=5, standby_power=2, setup_power=3, startup_energy=7)
    assert verdict.energy_terms == EnergyTerms(standby=2, startup=7, setup=15)


def test_with_a_time_unit_a_switch_in_kwh_is_weighed_against_standby_in_kw():
    assert one_machine(20, time_unit="min", standby_power=2, switch_energy=1).exact_energy == Fraction(2, 3)
    assert one_machine(40, time_unit="min", standby_power=2, switch_energy=1).exact_energy == 1


def test_2_5_minutes_at_0_75_kw_is_exact():
    shop = Instance([Stage("S", [Machine("M")])], [Job("J", {"M": Processing(2.5, 0.75)})], time_unit="min")
    assert check(shop, [Operation("J", "M", 0.1, 2.6)]).exact_energy == Fraction(1, 32)
    assert check(replace(shop, base_power=6), [Operation("J", "M", 0.1, 2.6)]).energy_terms.base == 0.26


SHOP = Instance(
    [
        Stage("Cut", [Machine("C", available_from=1, setups=[Setup("A", "B", 2)]), Machine("D")]),
        Stage("Weld", [Machine("W")], transport_time=2),
    ],
    [Job("A", {"C": Processing(3), "W": Processing(2)}), Job("B", {"C": Processing(1)}, release=5)],
)
GOOD = [Operation("A", "C", 1, 4), Operation("A", "W", 6, 8), Operation("B", "C", 6, 7)]


@pytest.mark.parametrize(
    ("place", "operation", "violation"),
    [
        (0, ("A", "C", 0, 3), "A on C (0 to 3) starts before the machine is available at 1"),
        (0, ("A", "C", 1, 3), "A on C (1 to 3) has the wrong length: it takes 3"),
        (0, ("A", "D", 1, 4), "A on D (1 to 4): D cannot do this job"),
        (1, ("A", "W", 5, 7), "A on W (5 to 7) starts before it arrives from C at 6"),
        (1, ("A", "X", 6, 8), "A on X (6 to 8): the shop has no machine 'X'"),
        (1, ("Z", "W", 6, 8), "A has no operation in stage Weld"),
        (1, ("A", "C", 9, 12), "A on C (1 to 4) and A on C (9 to 12) visit stage Cut twice"),
        (2, ("B", "C", 3, 4), "A on C (1 to 4) overlaps B on C (3 to 4)"),
        (2, ("B", "C", 4, 5), "B on C (4 to 5) starts before its release at 5"),
        (2, ("B", "C", 5, 6), "A on C (1 to 4) and B on C (5 to 6) leave no room for their setup of 2"),
    ],
)
def test_a_violation_names_jobs_machine_and_times(place, operation, violation):
    assert check(SHOP, GOOD).feasible
    assert violation in check(SHOP, [*GOOD[:place], Operation(*operation), *GOOD[place + 1 :]]).violations
