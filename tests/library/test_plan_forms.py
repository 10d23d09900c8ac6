"""Every function that takes a plan or a front takes it in every form, and refuses the rest in our words."""

from dataclasses import replace
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import hfsp
from hfsp import InputError, Operation, report
from tests.shops import demo_shop

SHOP = demo_shop()
PLAN = (Operation("Shaft", "T2", 0, 9), Operation("Shaft", "G1", 9, 23))
POINT = hfsp.Point(23, 151, PLAN)
FRONT = [(23, 151), (26, 142)]


def saved(name):
    hfsp.write_plan(SHOP, PLAN, name)
    return name


FORMS = {
    "point": lambda: POINT,
    "operations": lambda: PLAN,
    "generator": lambda: (operation for operation in PLAN),
    "tuples": lambda: [tuple(operation) for operation in PLAN],
    "lists without ends": lambda: [list(operation[:3]) for operation in PLAN],
    "dicts": lambda: POINT.to_frame().to_dict("records"),
    "numpy and decimals": lambda: [Operation(j, m, np.int64(s), Decimal(e)) for j, m, s, e in PLAN],
    "numbers": lambda: np.array([[1, 2, 0, 9], [1, 3, 9, 23]]),
    "frame": POINT.to_frame,
    "frame with an index": lambda: POINT.to_frame().set_index("job"),
    "frame in other words": lambda: POINT.to_frame().rename(columns={"start": "Begin", "end": "Finish"}),
    "itertuples": lambda: POINT.to_frame().itertuples(),
    "array": lambda: POINT.to_frame().to_numpy(),
    **{name: lambda name=name: saved(name) for name in ("plan.csv", "plan.xlsx", "plan.json")},
}
NO_PLANS = [None, 5, b"plan", {"job": "Shaft"}, PLAN[0], SHOP, [1, 2], [None], [("Shaft", "T2")], "no.csv"]
NO_PLANS += [[("Shaft", "T2", "soon", 9)], [Operation("Shaft", "T2", float("nan"), 9)], [(1.5, "T2", 0, 9)]]
NO_PLANS += [pd.DataFrame(), pd.DataFrame({"a": [1]}), pd.Series([1, 2, 3]), np.array(3)]


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def result():
    return hfsp.solve(SHOP, "cpsat")


@pytest.mark.parametrize("form", FORMS)
def test_a_plan_is_taken_in_any_form(form):
    make = FORMS[form]
    assert hfsp.read_plan(make(), SHOP) == PLAN
    assert hfsp.check(SHOP, make()).energy == 151
    assert [(p.makespan, p.energy) for p in hfsp.validate(make(), SHOP, time_limit=0).points] == FRONT[:1]
    assert len(hfsp.validate([make(), make()], SHOP, time_limit=0).points) == 2
    hfsp.write_plan(SHOP, make(), "again.csv")
    assert hfsp.read_plan("again.csv", SHOP) == PLAN


@pytest.mark.parametrize("form", ["tuples", "frame", "plan.csv"])
def test_charts_and_warm_starts_take_the_same(form, result):
    make = FORMS[form]
    for plot in (report.plot_gantt, report.plot_power, report.plot_energy):
        assert plot(SHOP, make()).has_data()
    assert "makespan 23" in report.plot_overview(result, make()).axes[1].get_title("left")


@pytest.mark.parametrize("as_frame", [False, True])
def test_a_warm_start_of_tuples_is_used(as_frame, caplog):
    plan = POINT.to_frame()[:1] if as_frame else [tuple(PLAN[0])]
    assert hfsp.solve(SHOP, "cpsat", warm_start=plan).front == FRONT
    assert "1 schedule repaired" in caplog.text


@pytest.mark.parametrize("given", NO_PLANS, ids=lambda given: repr(given)[:30])
def test_anything_else_gets_our_own_error(given):
    calls = [hfsp.check, report.plot_gantt, lambda shop, plan: hfsp.write_plan(shop, plan, "plan.csv")]
    for call in (*calls, lambda shop, plan: hfsp.validate(plan, shop, time_limit=0)):
        with pytest.raises(InputError):
            call(SHOP, given)
    with pytest.raises(InputError):
        report.plot_front(given)


def test_a_whole_result_and_swapped_arguments_are_told_apart(result):
    hfsp.write_result(result, "result.json")
    for given in (result, "result.json"):
        with pytest.raises(InputError, match=r"a result with 2 plans; choose one with hfsp\.pick"):
            hfsp.check(SHOP, given)
    with pytest.raises(InputError, match="the shop must be an Instance"):
        hfsp.check(PLAN, SHOP)
    for write in (hfsp.write_result, hfsp.write_front, report.write_html):
        with pytest.raises(InputError, match="takes a Result first"):
            write("out.csv", result)


def test_a_message_names_the_keyword_in_python_and_the_flag_in_the_command(cli):
    with pytest.raises(InputError, match=r"name one with instance=hfsp\.read"):
        hfsp.validate(saved("plan.csv"))
    assert "name one with --instance" in cli("validate", "plan.csv").err


def test_a_front_is_taken_in_any_form(result):
    hfsp.write_front(result, "front.csv")
    hfsp.write_result(result, "result.json")
    for front in (FRONT, np.array(FRONT), result.points, result.to_frame(), "front.csv", "result.json"):
        assert report.plot_front(front).collections[0].get_offsets().tolist() == [list(p) for p in FRONT]
        assert hfsp.validate(front, against=result).found == tuple(FRONT)


def test_plain_pairs_stand_beside_a_result_and_the_line_skips_dominated_ones(result):
    ax = report.plot_front({"mine": [(30, 150), (25, 160), (31, 170)], "exact": result}, chosen=(25, 160))
    assert ax.lines[0].get_xydata().tolist() == [[25, 160], [30, 150]]
    assert len(ax.collections[0].get_offsets()) == 3
    assert [text.get_text() for text in ax.get_legend().get_texts()][:2] == ["mine", "exact"]


def test_a_frame_is_read_in_the_objectives_of_the_shop():
    shop = replace(SHOP, jobs=[replace(SHOP.jobs[0], due=20)], objectives="tardiness")
    point = replace(POINT, tardiness=3)
    result = hfsp.Result(shop, (point,))
    ax = report.plot_front({"frame": result.to_frame(), "result": result})
    assert ax.get_xlabel() == "tardiness" and ax.collections[0].get_offsets().tolist() == [[3, 151]]


def test_a_chart_shows_at_the_end_of_a_cell():
    assert report.plot_front(FRONT)._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(AttributeError, match=r"charts are in hfsp\.report"):
        hfsp.plot_front(FRONT)
