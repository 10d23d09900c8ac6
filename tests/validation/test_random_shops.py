"""The random shops cover what is declared."""

from collections import Counter

import pytest

from hfsp.shop.rules import Rule
from hfsp.shop.survey import rules_of
from tests.fronts import tiny_mix
from tests.random_shops import random_shop


def test_every_rule_comes_up_in_shops_that_have_a_schedule_and_some_have_none():
    drawn = [tiny_mix(seed) for seed in range(100)]
    seen = Counter(rule for shop, front in drawn if front for rule in rules_of(shop))
    assert [rule for rule in Rule if seen[rule] < 5] == []
    assert 10 <= sum(not front for _, front in drawn) <= 40
    assert sum(len(front) > 1 for _, front in drawn) >= 20


@pytest.mark.parametrize("rule", Rule)
def test_the_caller_chooses_the_rules(rule):
    for seed in range(10):
        assert rule not in rules_of(random_shop(seed, set(Rule) - {rule}))
        assert rule in rules_of(random_shop(seed, (), always=[rule]))


def test_a_seed_gives_one_shop():
    assert random_shop(5) == random_shop(5) != random_shop(6)
