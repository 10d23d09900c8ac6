"""How the method auto shares its time."""

import math

import pytest

import hfsp
from hfsp.solvers.methods import phases as methods


@pytest.mark.parametrize(
    ("doubtful_gap", "proof_needs", "phases", "reason"),
    [
        (1, 10, ["search", "proof"], "request answered"),
        (1, math.inf, ["search", "proof", "search"], "time limit"),
        (0.1, math.inf, ["search", "proof", "bound", "proof", "search"], "time limit"),
    ],
)
def test_the_search_goes_on_only_after_a_proof_that_ran_out_of_time(
    monkeypatch, doubtful_gap, proof_needs, phases, reason
):
    taken = []

    def phase(name, needs):
        def spend(run, _, seconds, cluster):
            assert run.remaining() > 100
            taken.append(name)
            run.time_limit -= min(needs, seconds, run.remaining())

        return spend

    monkeypatch.setattr(methods, "_memetic", phase("search", math.inf))
    monkeypatch.setattr(methods, "_prove", phase("proof", proof_needs))
    monkeypatch.setattr(methods.Turns, "take", lambda *_: taken.append("bound"))
    monkeypatch.setattr(methods, "_DOUBTFUL_GAP", doubtful_gap)
    result = hfsp.solve(hfsp.read("machining"), time_limit=1000)
    assert (taken, result.stop_reason) == (phases, reason)
