"""Brute force against fronts worked out by hand."""

import pytest

import hfsp
from hfsp.validation.brute_force import brute_force_front
from tests.fronts import LADDER, ladder_shop
from tests.shops import demo_shop


def test_known_fronts():
    assert brute_force_front(demo_shop()) == [(23, 151), (26, 142)]
    assert brute_force_front(ladder_shop()) == LADDER


def test_a_shop_past_its_reach_is_refused():
    with pytest.raises(hfsp.InputError, match="too large for brute force"):
        brute_force_front(hfsp.generate(6, 3, seed=0))
