"""The sweep under time-outs, interruptions and solvers that err."""

import math
import random
from dataclasses import replace

import pytest

import hfsp
from hfsp import Instance, Job, Machine, Processing, Stage
from hfsp.shop.scaling import scale
from hfsp.solvers.exact.backends import backend
from hfsp.solvers.exact.query import Answer, Query
from hfsp.solvers.exact.sweep import Sweep
from hfsp.solvers.methods import phases
from hfsp.solvers.run.outcome import result_of
from hfsp.solvers.run.settings import Settings
from hfsp.solvers.run.solutions import schedule_of, solution_of
from hfsp.solvers.run.state import Run
from hfsp.solvers.starts.dispatch import dispatch
from tests.fronts import LADDER, assert_honest, exactly, ladder_shop, on_both_back_ends, stored, tiny

TIMED_OUT = Answer((), 0, False)
cpsat = backend("cpsat")


def swept(shop, answer, queries=math.inf, threads=1, **settings):
    """The result and the queries of a sweep with no bound to begin with, stopped after so many queries."""
    run, asked = phases.new_run(scale(shop), Settings(method="cpsat", **settings)), []

    def counting(scaled, query, stopped):
        asked.append(query)
        found = answer(scaled, query, stopped)
        if len(asked) >= queries:
            run.stop()
        return found

    Sweep(run, counting).work(threads)
    return result_of(run, "time limit"), asked


def test_a_time_out_is_never_read_as_infeasible():
    result, _ = swept(ladder_shop(), lambda *_: TIMED_OUT, queries=20)
    assert result.points and result.lower_bound == ((0, 0),)
    assert not result.complete and not any(point.proven for point in result.points)


@pytest.mark.parametrize("queries", range(1, 14))
def test_a_sweep_is_honest_wherever_it_is_cut(queries):
    assert_honest(swept(ladder_shop(), cpsat, queries)[0], LADDER)


@pytest.mark.parametrize("seed", range(15))
def test_answers_cut_short_at_random_still_add_up_to_the_front(seed):
    shop, front = tiny(seed)
    chance = random.Random(seed)

    def unreliable(*question):
        whole = cpsat(*question)
        if chance.random() < 0.4:
            return whole
        return Answer(whole.solutions[:-1], (whole.bound or 0) - chance.randint(0, 3), False)

    assert_honest(swept(shop, unreliable, queries=4)[0], front)
    result, _ = swept(shop, unreliable, threads=1 + seed % 3)
    assert result.complete and result.front == front


def test_the_ends_come_first_and_then_the_middle():
    def proven(queries):
        result, _ = swept(ladder_shop(), cpsat, queries)
        return [(point.makespan, point.energy) for point in result.points if point.proven]

    by_count = {len(points): points for points in map(proven, range(1, 8))}
    assert by_count[2] == [LADDER[0], LADDER[-1]]
    assert by_count[3][1] in LADDER[3:5]


def test_a_dense_front_takes_little_more_than_a_query_a_point():
    stages = [Stage(f"S{n}", [Machine(f"fast{n}"), Machine(f"slow{n}")]) for n in range(5)]
    work = {f"fast{n}": Processing(1, 2**n) for n in range(5)}
    work |= {f"slow{n}": Processing(1 + 2**n, 0) for n in range(5)}
    result, asked = swept(Instance(stages, [Job("J", work)]), cpsat)
    assert result.complete and result.front == [(5 + n, 31 - n) for n in range(32)]
    assert len(asked) <= 40


def test_a_plateau_is_not_walked_a_tick_at_a_time():
    times = {"fast": Processing(1, 900), "middling": Processing(2, 400), "slow": Processing(150, 0)}
    shop = Instance([Stage("S", [Machine(name) for name in times])], [Job("J", times)])

    def dawdling(scaled, query, stopped):
        """Ends each schedule as late as the cap allows."""
        found = cpsat(scaled, query, stopped)
        if query.objective == "first" or query.first is None:
            return found
        best = found.solutions[-1]
        late = solution_of(scaled, best.choice, best.start + query.first - best.first)
        return replace(found, solutions=(late,))

    result, asked = swept(shop, dawdling)
    assert result.complete and result.front == [(1, 900), (2, 800), (150, 0)] and len(asked) < 16


def test_a_query_gets_more_time_than_one_that_finished(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(Run, "elapsed", lambda _: clock[0])

    def slow_at_first(*question):
        clock[0] += 1 if clock[0] else 90
        return cpsat(*question)

    _, asked = swept(ladder_shop(), slow_at_first, time_limit=600)
    assert (asked[0].seconds, asked[-1].seconds) == (100, 180)


def test_one_hard_step_does_not_starve_the_others():
    def stuck_on_the_fastest(shop, query, stopped):
        return TIMED_OUT if query.second is None else cpsat(shop, query, stopped)

    result, asked = swept(ladder_shop(), stuck_on_the_fastest, queries=40, time_limit=600)
    assert result.front == LADDER and all(point.proven for point in result.points[1:])
    tries = [query.seconds for query in asked if query.second is None]
    assert tries[0] <= 100 < tries[1]


def test_a_solver_that_finishes_without_deciding_does_not_loop():
    result, _ = swept(ladder_shop(), lambda *_: Answer((), 0, True))
    assert not result.complete and "undecided" in result.notices[0]


def test_a_proof_that_a_schedule_contradicts_withdraws_all():
    result, _ = swept(ladder_shop(), lambda *_: Answer((), None, True))
    assert result.lower_bound == ((0, 0),) and not any(point.proven for point in result.points)
    assert sum("withdrawn" in notice for notice in result.notices) == 1


def test_a_contradiction_counts_even_if_its_schedule_is_not_reported():
    run = phases.new_run(scale(ladder_shop()), Settings(method="cpsat", max_points=1))
    run.tighten([run.pairs[0]])
    result = result_of(run, "request answered")
    assert not result.complete and not result.points[0].proven


def test_a_run_continues_from_its_file_without_proving_anything_twice(tmp_path, monkeypatch):
    shop, front = stored("j5c3")
    unfinished, _ = swept(shop, cpsat, queries=8)
    assert not unfinished.complete and any(point.proven for point in unfinished.points)
    hfsp.write_result(unfinished, tmp_path / "so-far.json")
    asked = []

    def recording(scaled, query, stopped):
        asked.append(query)
        return cpsat(scaled, query, stopped)

    monkeypatch.setattr(phases, "backend", lambda *_: recording)
    result = exactly(shop, warm_start=tmp_path / "so-far.json")
    assert result.complete and result.front == front and asked
    for query in asked:
        within = [
            corner
            for corner in unfinished.lower_bound
            if (query.first is None or corner.makespan <= query.first)
            and (query.second is None or corner.energy <= query.second)
        ]
        assert query.at_least >= min(corner[query.objective == "second"] for corner in within)
        assert query.at_least < query.hint.pair[query.objective == "second"]
    asked.clear()
    assert exactly(shop, warm_start=result).complete and not asked


@on_both_back_ends
@pytest.mark.parametrize("objective", ["first", "second"])
def test_a_solver_that_is_stopped_or_out_of_time_gives_a_valid_bound(method, objective):
    instance, front = stored("j10c3")
    shop = scale(instance)
    query = Query(objective, None, None, 0, None, 0.0)
    least = front[0][0] if objective == "first" else front[-1][1]
    for seconds, stopped in ((0.0, False), (0.15, False), (math.inf, True)):
        answer = backend(method)(shop, replace(query, seconds=seconds), lambda now=stopped: now)
        assert answer.bound is not None and answer.bound <= least


def test_neighbourhood_search_on_a_large_shop_proves_nothing_false():
    instance, front = stored("j15c5", "best-known")
    shop = scale(instance)
    hint = dispatch(shop)
    answer = cpsat(shop, Query("first", hint.first, None, 0, hint, 1.3), lambda: False)
    assert answer.bound is not None and answer.bound <= front[0][0]
    assert all(hfsp.check(instance, schedule_of(shop, found)).feasible for found in answer.solutions)


@on_both_back_ends
def test_an_interrupted_run_keeps_its_schedules_and_stays_honest(method):
    shop, front = stored("j15c5", "best-known")

    def interrupt(progress):
        if progress.phase == method:
            raise KeyboardInterrupt

    result = exactly(shop, method, progress=interrupt)
    assert result.stop_reason == "interrupted" and result.points and not result.complete
    assert_honest(result, front)
