"""Small files of the kinds that people bring. The values are known by arithmetic or by trying every order."""

from functools import partial

import pandas as pd
import pytest

import hfsp
from hfsp.shop.survey import same_shop
from hfsp.validation.brute_force.front import brute_force_front
from tests.io.kept import flow_makespan, followed, refusal, route
from tests.shops import DATA


def read(name, **layout):
    return hfsp.read(DATA / "tables" / name, hfsp.Layout(**layout))


@pytest.mark.parametrize(
    ("name", "layout", "makespan"),
    [
        ("total-time-column.csv", {}, 19),
        ("no-job-column.csv", {"stages": [1, 1, 1]}, 26),
        ("bare-numbers.csv", {"stages": [1, 1, 1], "matrix_rows": "jobs"}, 26),
        ("per-piece.csv", {}, 7200),
        ("typo-family.xlsx", {}, 110),
        ("jobs-across.csv", {}, 25),
        ("job-operation-rows.csv", {}, 12),
        ("machines-numbered-per-stage.csv", {}, 12),
    ],
)
def test_the_least_makespan(name, layout, makespan):
    assert hfsp.solve(read(name, **layout), "cpsat", threads=1).points[0].makespan == makespan


@pytest.mark.parametrize(
    ("name", "makespan"),
    [("setup-column.csv", 48), ("first-setup.xlsx", 27), ("forbidden-x.xlsx", 22), ("shifts.xlsx", 28)],
)
def test_the_least_makespan_with_further_rules(name, makespan):
    assert brute_force_front(read(name))[0][0] == makespan


@pytest.mark.parametrize(
    ("name", "makespan"), [("extra-column.csv", 19), ("plain-flow-shop.csv", 29), ("no-job-column.csv", 26)]
)
def test_the_only_hint_leads_to_the_shop_that_is_meant(name, makespan):
    assert list(map(flow_makespan, followed(partial(read, name)))) == [makespan]


@pytest.mark.parametrize(
    ("name", "layout", "expected"),
    [
        ("no-job-column.csv", {"stages": [1, 1]}, "found 3 machines"),
        ("bare-numbers.csv", {"stages": [1, 1], "matrix_rows": "jobs"}, "found 3 machines"),
        ("typo-job.xlsx", {}, "'Shaf' is not in sheet 'Jobs', but 'Shaft' is"),
        ("second-coat.csv", {}, "no flow shop"),
        ("other-route.csv", {}, "no flow shop"),
        ("route-sheet.xlsx", {"stages": [1, 1]}, "no flow shop"),
    ],
)
def test_what_is_refused(name, layout, expected):
    assert expected in refusal(partial(read, name), **layout)


def test_routes_slips_and_sideways_machines(caplog):
    assert route(read("sorted-machines.xlsx")) == [["Lathe 1", "Lathe 2"], ["Mill"], ["Grinder"]]
    read("typo-machine.csv")
    assert "'Pres' and 'Press'" in caplog.text
    assert brute_force_front(read("sideways-machines.xlsx")) == [(12, 100), (15, 89)]


def test_a_tariff():
    assert brute_force_front(read("tariff.xlsx", horizon=8)) == [(2, 30), (4, 20), (5, 10)]


def test_speeds_and_one_operator():
    assert brute_force_front(read("speeds.csv")) == [(6, 48), (10, 30)]
    assert brute_force_front(read("one-operator.xlsx"))[0][0] == 10


def test_due_dates_as_deadlines_cost_time():
    assert [job.due for job in read("due-dates.csv").jobs] == [30, 11]
    assert brute_force_front(read("due-dates.csv", columns={"deadline": "due date"}))[0][0] == 20


def test_a_planners_week_is_the_same_shop_as_its_plain_numbers(caplog):
    typed, plain = read("plant.xlsx"), read("plant.json")
    assert same_shop(typed, plain) and typed.start == plain.start
    assert typed.jobs[0].details == {"Product": "Frame", "Quantity": 32, "Customer": "Customer A"}
    assert not caplog.text


def test_a_week_in_a_planners_own_words_needs_only_its_start():
    own = partial(read, "own-words.xlsx", ignore=["Tariff"])
    assert "Layout(start=...)" in refusal(own)
    shop = own(start="2027-01-04 06:00")
    assert (len(shop.jobs), len(shop.stages), shop.machines[0].shifts) == (
        25,
        4,
        hfsp.Shifts([(0, 960)], 1440),
    )
    assert (shop.jobs[0].processing["CO2 laser"].time, shop.jobs[0].due) == (216, 3360)


def test_a_planners_week_reads_the_same_through_pandas():
    frames = pd.read_excel(DATA / "tables" / "plant.xlsx", sheet_name=None, engine="openpyxl")
    assert same_shop(hfsp.read(frames), read("plant.json"))
