"""An argument of the wrong type gets a message of ours."""

import pytest

import hfsp
from tests.plans import oven_result

RESULT = oven_result()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: hfsp.generate(5, seed=[1]), "seed must be a whole number"),
        (lambda: hfsp.Nsga2Options(decoder_mix=1), "three shares"),
        (lambda: hfsp.replan(RESULT.instance, RESULT, 1, cancel=2.5), "unknown job '2.5'"),
        (lambda: hfsp.MilpModel(hfsp.generate(1, 1)).write(None), "the path of a file"),
        (lambda: hfsp.solve(RESULT.instance, target_gap=[2]), "the target gap must be a number"),
    ],
)
def test_it_names_the_cause(call, cause):
    with pytest.raises(hfsp.InputError, match=cause):
        call()
