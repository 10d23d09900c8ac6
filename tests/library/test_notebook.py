"""What results look like in a notebook."""

from typing import get_args

import pytest

import hfsp
from hfsp.solvers.run.settings import METHODS
from tests.shops import demo_shop

PLAN = (hfsp.Operation("Shaft", "T2", 0, 9), hfsp.Operation("Shaft", "G1", 9, 23))


def test_a_verdict_is_true_only_if_feasible():
    assert hfsp.check(demo_shop(), PLAN)
    assert not hfsp.check(demo_shop(), PLAN[:1])


def test_fronts_and_plans_become_frames():
    result = hfsp.solve(demo_shop(), "cpsat")
    front = result.to_frame()
    assert front[["plan", "makespan", "energy", "processing", "proven"]].to_numpy().tolist() == [
        [1, 23, 151, 151, True],
        [2, 26, 142, 142, True],
    ]
    assert result.points[front.energy.idxmin()].energy == 142
    assert result.points[0].to_frame().to_dict("records") == [operation._asdict() for operation in PLAN]


def test_a_long_front_is_shown_in_short():
    points = tuple(hfsp.Point(100 + n, 900.5 - n, PLAN) for n in range(300))
    result = hfsp.Result(demo_shop(), points, method="auto")
    assert repr(result) == "<Result of auto on 'demo': 300 points, (100, 900.5) to (399, 601.5)>"
    html = result._repr_html_()
    assert html.count("<tr>") == 22 and "280 more" in html and "900.5" in html and "601.5" in html


def test_names_are_escaped_and_an_empty_result_shows():
    html = hfsp.Point(1, 1, (hfsp.Operation("<b>", "M", 0, 1),))._repr_html_()
    assert "&lt;b&gt;" in html and "<b>" not in html
    empty = hfsp.Result(demo_shop(), ())
    assert "0 points" in repr(empty) and "<table>" in empty._repr_html_() and empty.to_frame().empty


@pytest.mark.parametrize(
    ("slip", "expected"),
    [
        (lambda r: hfsp.solve(r.instance, progress=True), "progress takes a function"),
        (lambda r: hfsp.solve(r.instance, checkpoint="so-far.json"), "checkpoint takes a function"),
        (lambda r: hfsp.solve(r.instance, "nsga2", nsga2={"variant": 1}), "takes hfsp.Nsga2Options"),
        (lambda r: hfsp.read_result(r), "expected the path of a file"),
        (lambda r: hfsp.write_result(r, None), "expected the path of a file"),
        (lambda r: hfsp.write_front(r, None), "expected the path of a file"),
        (lambda r: hfsp.write_plan(PLAN, "plan.csv", r.instance), "expected the path of a file"),
        (lambda r: hfsp.write_instance(r, "shop.json"), "takes an Instance first"),
        (lambda r: hfsp.report.plot_front(r, "front.png"), "save_chart writes a chart"),
        (lambda r: hfsp.report.save_chart("front.png", r), "expected the path of a file"),
    ],
)
def test_a_beginners_slip_gets_our_own_message(slip, expected):
    with pytest.raises(hfsp.InputError, match=expected):
        slip(hfsp.Result(demo_shop(), (hfsp.Point(23, 151, PLAN),)))


def test_an_editor_can_list_the_methods():
    assert get_args(hfsp.solve.__annotations__["method"]) == METHODS
