"""Files that a release stored open, whole."""

import json

import pytest

import hfsp
from hfsp.io.results import read_pairs
from tests.promises.files import SUFFIXES, released_shop, stored_shop
from tests.shops import DATA

FOLDER = DATA / "released"
RESULT = json.loads((FOLDER / "result.json").read_text(encoding="utf-8"))
FRONT = [(point["makespan"], point["energy"]) for point in RESULT["points"]]


def operations_of(point):
    return tuple(hfsp.Operation(**operation) for operation in point["operations"])


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_shop_opens_without_a_question_or_a_notice(suffix, caplog):
    shop, stored = hfsp.read(FOLDER / f"shop.{suffix}"), stored_shop(suffix)
    assert (shop, shop.description) == (stored, stored.description)
    assert not caplog.messages


def test_the_template_opens_as_it_did(caplog):
    assert hfsp.read(FOLDER / "template.xlsx") == hfsp.read(FOLDER / "template.json")
    assert not caplog.messages


def test_a_result_opens_with_every_field():
    result = hfsp.read_result(FOLDER / "result.json")
    assert result.instance == released_shop()
    for point, stored in zip(result.points, RESULT["points"], strict=True):
        assert (point.makespan, point.energy, point.proven) == (stored["makespan"], stored["energy"], True)
        assert point.operations == operations_of(stored)
        assert point.energy_terms._asdict() == stored["energy_terms"]
    assert [corner._asdict() for corner in result.lower_bound] == RESULT["lower_bound"]
    for key in RESULT.keys() - {"format", "instance", "points", "lower_bound"}:
        assert json.loads(json.dumps(getattr(result, key))) == RESULT[key], key


def test_the_shop_still_has_the_stored_front():
    result = hfsp.solve(released_shop(), "cpsat")
    assert result.complete and result.front == FRONT


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("name", ["plan", "plan-clock"])
def test_a_plan_opens(name, suffix, caplog):
    plan = hfsp.read_plan(FOLDER / f"{name}.{suffix}", released_shop())
    assert sorted(plan) == sorted(operations_of(RESULT["points"][0]))
    assert not caplog.messages


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_front_table_opens(suffix):
    assert read_pairs(FOLDER / f"front.{suffix}", "min") == [
        (time, round(energy, 6)) for time, energy in FRONT
    ]
