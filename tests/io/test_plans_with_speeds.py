"""A plan keeps its modes in every format and form, and its lists tell of speeds and blocking."""

from dataclasses import replace

import pytest

import hfsp
from hfsp.io.plan_tables import machine_table
from hfsp.shop.rules import Rule
from hfsp.shop.timeline import timeline_of
from tests.plans import dispatched, oven_result, priced_result
from tests.random_shops import random_shop

RESULT = priced_result()
SHOP, PLAN = RESULT.instance, RESULT.points[0]
FORMS = {
    "frame": PLAN.to_frame(),
    "frame's tuples": list(PLAN.to_frame().itertuples()),
    "frame's rows": [row for _, row in PLAN.to_frame().iterrows()],
    "frame's dicts": PLAN.to_frame().to_dict("records"),
    "dicts": [op._asdict() for op in PLAN.operations],
    "dicts without ends": [op._asdict() | {"end": None} for op in PLAN.operations],
    "tuples": [(*op, op.mode) for op in PLAN.operations],
    "tuples whose times tell the mode": [tuple(op) for op in PLAN.operations],
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_keeps_the_modes(form):
    assert hfsp.read_plan(FORMS[form], SHOP) == PLAN.operations


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_every_format_keeps_the_modes(suffix, tmp_path, caplog):
    others = (
        dispatched(random_shop(seed, [Rule.OWN_SETUPS, Rule.SHIFTS], [Rule.MODES], decimals=seed % 2))
        for seed in range(4)
    )
    for result in (RESULT, *others):
        hfsp.write_plan(result.instance, result.points[0], tmp_path / f"plan{suffix}")
        read = hfsp.read_plan(tmp_path / f"plan{suffix}", result.instance)
        assert sorted(read) == sorted(result.points[0].operations)
    assert "mode" not in caplog.text


def test_a_mode_is_never_guessed_or_overruled():
    assert "mode" in hfsp.check(SHOP, [op[:3] for op in PLAN.operations]).violations[0]
    assert not hfsp.check(SHOP, [(*op, op.mode and "low") for op in PLAN.operations])


def test_a_detail_named_mode_is_not_taken_for_the_speed(tmp_path):
    shop = replace(SHOP, jobs=[replace(job, details={"Mode": "by rail"}) for job in SHOP.jobs])
    hfsp.write_plan(shop, PLAN, tmp_path / "plan.csv")
    assert sorted(hfsp.read_plan(tmp_path / "plan.csv", shop)) == sorted(PLAN.operations)


def test_without_speeds_a_column_named_mode_is_about_something_else():
    result = oven_result()
    frame = result.points[0].to_frame().assign(mode="manual")
    assert hfsp.check(result.instance, frame) and hfsp.check(result.instance, frame.to_dict("records"))


def test_a_machines_list_names_the_mode_and_the_blocking():
    header, *rows = machine_table(timeline_of(SHOP, PLAN), None)
    assert header[-2:] == ["remark", "mode"]
    assert rows[1:3] == [
        ["Oven", "work", "A", 0, 1, None, "hot"],
        ["Oven", "work", "B", 1, 2, "then blocks the machine until 3 h", "hot"],
    ]
