"""The indicators, against figures worked out by hand."""

import math

import pytest

from hfsp import InputError
from hfsp.validation.indicators import epsilon, hypervolume_ratio, igd_plus, reference_point

REFERENCE = [(10, 300), (15, 200), (20, 100)]


def test_a_front_is_perfect_against_itself():
    figures = [measure(REFERENCE, REFERENCE) for measure in (hypervolume_ratio, igd_plus, epsilon)]
    assert figures == [1, 0, 0]


def test_a_missed_middle_point():
    ends = [REFERENCE[0], REFERENCE[2]]
    assert hypervolume_ratio(ends, REFERENCE) == pytest.approx(0.21 / 0.46)
    assert igd_plus(ends, REFERENCE) == pytest.approx(0.5 / 3)
    assert epsilon(ends, REFERENCE) == pytest.approx(0.5)
    assert reference_point(REFERENCE) == pytest.approx((21, 320))


def test_a_front_beyond_the_reference_point_has_no_volume():
    assert hypervolume_ratio([(22, 100)], REFERENCE) == 0


def test_a_front_can_beat_its_reference():
    assert hypervolume_ratio([(9, 90)], REFERENCE) > 1
    assert epsilon([(9, 90)], REFERENCE) < 0


def test_a_reference_of_one_point_keeps_its_units():
    assert hypervolume_ratio([(11, 5)], [(10, 5)]) == pytest.approx(0.1 / 1.1)
    assert igd_plus([(13, 9)], [(10, 5)]) == pytest.approx(5)


@pytest.mark.parametrize("front", [[], [(1, math.nan)], [(1, 2, 3)]])
def test_what_is_no_front_is_refused(front):
    with pytest.raises(InputError, match="pairs"):
        hypervolume_ratio(front, REFERENCE)
