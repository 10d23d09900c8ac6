"""How the method auto shares its time."""

import math

import pytest

import hfsp
from hfsp.solvers.methods import phases as methods


@pytest.mark.parametrize(
    ("proof_needs", "phases", "reason"),
    [(10, ["search", "proof"], "request answered"), (math.inf, ["search", "proof", "search"], "time limit")],
)
def test_the_search_goes_on_only_after_a_proof_that_ran_out_of_time(monkeypatch, proof_needs, phases, reason):
    taken = []

    def phase(name, needs):
        def spend(run, _, seconds, cluster):
            assert run.remaining() > 100
            taken.append(name)
            run.time_limit -= min(needs, seconds, run.remaining())

        return spend

    monkeypatch.setattr(methods, "_memetic", phase("search", math.inf))
    monkeypatch.setattr(methods, "_prove", phase("proof", proof_needs))
    result = hfsp.solve(hfsp.read("machining"), time_limit=1000)
    assert (taken, result.stop_reason) == (phases, reason)
