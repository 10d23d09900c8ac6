"""`hfsp.validate` and `hfsp validate`."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import hfsp
from hfsp import InputError, Objectives, Operation
from hfsp.shop.result import checked_point
from hfsp.solvers.exact.query import Answer
from hfsp.validation import validator
from tests.fronts import LADDER, SPECIAL, exactly, holds, ladder_shop, on_both_back_ends, stored, tiny
from tests.shops import demo_shop


def validate(front, instance=None, **options):
    return hfsp.validate(front, instance, threads=1, **options)


def statuses(validation):
    return [point.status for point in validation.points]


def delayed(shop, point, time):
    later = [
        op._replace(start=round(op.start + time, 9), end=round(op.end + time, 9)) for op in point.operations
    ]
    return checked_point(shop, later)


def without_claims(result, points):
    points = tuple(replace(point, proven=False) for point in points)
    return replace(result, points=points, complete=False, lower_bound=(), gap=None)


@pytest.fixture(scope="module")
def ladder():
    return exactly(ladder_shop())


@pytest.mark.parametrize("seed", range(20))
def test_an_exact_result_passes_and_planted_faults_do_not(seed):
    shop, front = tiny(seed)
    result = exactly(shop)
    clean = validate(result)
    assert clean.exact and list(clean.found) == front and not clean.faults and not clean.missed
    assert set(statuses(clean)) == {"optimal"} and clean.figures.hypervolume_ratio == 1

    *others, last = result.points
    late = validate(replace(result, points=(*others, replace(delayed(shop, last, 1), proven=True))))
    assert late.points[-1].beaten_by.energy == last.energy and late.points[-1].beaten_by_amount.makespan == 1
    assert "called proven" in late.refuted[0] and "called complete" in late.refuted[1]

    wrong = validate(replace(result, points=(*others, replace(last, energy=last.energy + 0.01))))
    assert "claims energy" in wrong.faults[0] and wrong.points[-1].energy == last.energy


def test_an_overlap_makes_a_point_infeasible():
    shop, _ = SPECIAL["no energy data"]
    validation = validate([Operation("A", "M", 0, 2), Operation("B", "M", 1, 3)], shop)
    assert statuses(validation) == ["infeasible"] and "overlaps" in validation.faults[0]
    assert validation.figures is None and validation.missed == ((4, 0),)


@on_both_back_ends
def test_missed_points_and_the_gap_at_each_end(ladder, method):
    validation = validate(without_claims(ladder, ladder.points[1:3]), method=method)
    assert validation.exact and not validation.faults
    assert list(validation.found) == LADDER[1:3] and validation.reference == LADDER
    figures = validation.figures
    assert figures.makespan_end.gap == pytest.approx(1 / 3) and figures.energy_end.gap is None
    assert figures.reference_point == (10.7, 77) and figures.epsilon == pytest.approx(5 / 7)


def test_a_forged_bound_is_refuted_and_not_believed(ladder):
    ends = ladder.points[0], ladder.points[-1]
    forged = replace(ladder, points=ends, lower_bound=(Objectives(3, 70), Objectives(10, 0)))
    validation = validate(forged)
    assert list(validation.missed) == LADDER[1:-1]
    assert validation.refuted == (
        "the front is called complete, but misses (4, 60)",
        "the lower bound is wrong: a schedule with (4, 60) lies below it",
    )
    assert "the gap is given as 0" in validate(replace(forged, complete=False)).refuted[0]


def test_with_no_time_nothing_is_called_proven_on_the_results_word():
    shop, front = stored("j4c3-rules")
    validation = validate(exactly(shop), time_limit=0)
    assert not validation.exact and set(statuses(validation)) == {"undecided"} and not validation.faults
    assert holds(validation.lower_bound, front) and validation.figures.gap > 0


def test_points_are_decided_one_by_one_where_the_whole_front_is_out_of_reach(monkeypatch):
    shop, front = stored("j4c3-rules")
    result = exactly(shop)
    monkeypatch.setattr(validator.Sweep, "work", lambda *_: None)
    points = [result.points[1], delayed(shop, result.points[3], 1)]
    validation = validate([*points, (front[4][0], front[4][1] - 1)], shop)
    assert not validation.exact and statuses(validation) == ["optimal", "dominated", "impossible"]


def test_a_large_shop_is_searched_for_better_schedules():
    shop, front = stored("j60c5", "best-known")
    validation = validate(exactly(shop, time_limit=0).points, shop, method="milp", time_limit=1.5)
    assert not validation.exact and not validation.faults and holds(validation.lower_bound, front)
    assert set(statuses(validation)) <= {"dominated", "undecided"}


def test_bare_pairs_of_every_kind():
    pairs = [(3, 70), (5, 55), (5, 49), (2, 900), (5.5, 45), (5.5, 39), (10**20, 10**20)]
    validation = validate(pairs, ladder_shop())
    expected = ["optimal", "dominated", "impossible", "impossible", "off-grid", "impossible", "dominated"]
    assert statuses(validation) == expected
    assert validation.faults[:2] == [
        "point 3: impossible: a schedule that ends by 5 uses at least 50",
        "point 4: impossible: no schedule ends before 3",
    ]


def test_a_bare_pair_is_not_optimal_until_a_schedule_reaches_it():
    shop, _ = stored("j4c3-rules")
    corner = validate([(999, 9999)], shop, time_limit=0).lower_bound[0]
    assert statuses(validate([corner], shop, time_limit=0)) == ["undecided"]


@pytest.mark.parametrize("seed", range(3, 40, 4))
def test_rounded_energies_stand_for_their_points(seed):
    shop, front = tiny(seed)
    validation = validate([(makespan, round(energy, 5)) for makespan, energy in front], shop)
    assert not validation.faults and not validation.missed


def test_a_schedule_off_the_grid_may_lie_between_two_exact_points():
    shop, front = SPECIAL["never switched off"]
    times = [("early", "M", 0.5, 1.5), ("early", "N", 1.5, 5.5), ("late", "M", 3, 4), ("late", "N", 5.5, 6.5)]
    validation = validate([Operation(*time) for time in times], shop)
    assert validation.points[0].energy == 14.5 and statuses(validation) == ["off-grid"]
    assert validation.reference == front and not validation.faults


def test_a_reference_saves_the_solving(monkeypatch):
    shop, front = stored("j4c3-rules")
    reference = exactly(shop)
    monkeypatch.setattr(validator, "backend", None)
    validation = validate(front[:2], against=reference)
    assert validation.exact and statuses(validation) == ["optimal"] * 2 and len(validation.missed) == 4


def test_a_reference_that_a_schedule_contradicts_loses_its_proofs(ladder):
    forged = replace(ladder, points=ladder.points[:1], lower_bound=ladder.lower_bound[:1])
    validation = validate(ladder, against=forged)
    assert "proofs are dropped" in validation.notices[0] and not validation.faults


def test_an_interruption_gives_what_is_known(monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(validator, "backend", lambda _: lambda *_: Answer((), 0, False))
    shop, front = stored("j4c3-rules")
    validation = validate([front[0], (1, 1)], shop, progress=interrupt)
    assert validation.stop_reason == "interrupted" and statuses(validation) == ["undecided", "impossible"]


@pytest.mark.parametrize(
    ("front", "words"),
    [([], "no points"), (7, "takes a result"), ([(1, 2, 3)], "point 1: expected"), ([(1, -2)], "negative")],
)
def test_what_is_no_front_is_refused(front, words):
    with pytest.raises(InputError, match=words):
        validate(front, demo_shop())


@pytest.fixture
def files(cli, ladder):
    hfsp.write_instance(ladder.instance, "shop.json")
    hfsp.write_result(ladder, "exact.json")
    hfsp.write_result(exactly(demo_shop()), "other.json")
    hfsp.write_result(
        without_claims(ladder, [ladder.points[0], delayed(ladder.instance, ladder.points[3], 1)]), "weak.json"
    )
    Path("pairs.csv").write_text("makespan,energy\n3,70\n4,55\n")
    Path("plan.csv").write_text("job,machine,start\nJ,fast0,0\nJ,fast1,1\nJ,fast2,2\n")
    Path("wrong.json").write_text(Path("exact.json").read_text().replace('"start": 0', '"start": 0.5'))


def test_the_report_names_what_beats_a_point(cli, files):
    ended = cli("validate", "weak.json")
    assert ended.status == 0
    for words in (
        "(7, 30) is 0 sooner and uses 10 less",
        "Found 1 of 8 exact points",
        "point (10.7, 77)",
        "IGD+",
    ):
        assert words in ended.out


def test_json_holds_the_beating_schedule(cli, files, ladder):
    report = json.loads(cli("validate", "weak.json", "--against", "exact.json", "--json").out)
    assert report["passed"] and report["exact"] and len(report["missed"]) == 7
    better = [Operation(**operation) for operation in report["points"][1]["beaten_by"]["operations"]]
    assert hfsp.check(ladder.instance, better).energy == 30


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("exact.json --min-hypervolume 1 --max-gap 0", 0, "OK"),
        ("weak.json --min-hypervolume 0.9", 1, "is below 0.9"),
        ("weak.json --max-gap 0.5", 1, "the proven gap is unknown"),
        ("pairs.csv --instance shop.json", 1, "point 2: impossible"),
        ("pairs.csv --against exact.json", 1, "point 2: impossible"),
        ("plan.csv plan.csv --instance shop.json", 0, "2 points: 2 optimal"),
        ("wrong.json", 1, "wrong length"),
        ("wrong.json --json", 1, '"hypervolume_ratio": null'),
        ("pairs.csv", 2, "pairs.csv: the file holds no shop; name one with --instance"),
        ("shop.json", 2, "shop.json: this is a shop"),
        ("missing.json", 2, "missing.json: cannot read"),
        ("exact.json --against other.json", 2, "exact.json is for a different shop"),
        ("exact.json --instance other.json", 2, "exact.json is for a different shop"),
        ("pairs.csv --instance shop.json --against other.json", 2, "other.json is for a different shop"),
        ("exact.json --against pairs.csv", 2, "pairs.csv: bare pairs prove nothing"),
        ("exact.json --against wrong.json", 2, "the reference is faulty: wrong.json"),
        ("exact.json --method nsga2", 2, "cpsat or milp"),
        ("exact.json --min-hypervolume 99", 2, "from 0 to 1"),
        ("exact.json --time-limit -1", 2, "at least 0"),
    ],
)
def test_exit_status_and_message(cli, files, arguments, status, words):
    ended = cli("validate", *arguments.split(), "--threads", 1)
    assert ended.status == status and words in (ended.err if status == 2 else ended.out)


def test_the_instance_takes_the_reading_options(cli):
    Path("shop.csv").write_text("job,stage,machine,time,draw\nJ,S,M,30,4\n")
    Path("pairs.csv").write_text("makespan,energy\n30,2\n")
    ended = cli(
        "validate", "pairs.csv", "--instance", "shop.csv", "--column", "power=draw", "--time-unit", "min"
    )
    assert ended.status == 0 and "Found 1 of 1 exact point." in ended.out
