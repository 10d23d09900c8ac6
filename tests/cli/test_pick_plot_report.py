from pathlib import Path

import pytest

import hfsp
from tests.plans import AWKWARD_NAMES, awkward_result, dispatched, oven_result

START = ("--start", "2027-01-04 06:00")


@pytest.fixture(autouse=True)
def stored_result(cli):
    hfsp.write_result(oven_result(), "oven.json")


def test_pick_prints_the_knee_its_trade_and_its_plan(cli):
    status, out, _ = cli("pick", "oven.json", *START)
    first, second, *table = out.splitlines()
    assert status == 0
    assert first == "Plan 2 of 3, the knee: makespan 210 min, energy 25.21 kWh, ends 2027-01-04 09:30."
    assert "195 min" in second
    assert " ".join(table[-1].split()) == "Tart Baking Oven 180 210 2027-01-04 09:00 2027-01-04 09:30"


@pytest.mark.parametrize(
    ("options", "plan"),
    [
        (("--deadline", 209), 1),
        (("--deadline", "2027-01-04 09:30", *START), 2),
        (("--deadline", "2027-01-04 09:29", *START), 1),
        (("--energy-budget", 25), 3),
        (("--plan", 3), 3),
    ],
)
def test_pick_follows_the_request(cli, options, plan):
    assert cli("pick", "oven.json", *options).out.startswith(f"Plan {plan} of 3")


def test_pick_fails_with_the_nearest_plan_if_none_fits(cli):
    status, _, err = cli("pick", "oven.json", "--deadline", 14, "--out", "plan.csv")
    assert (status, Path("plan.csv").exists()) == (1, False)
    assert "nearest is plan 1: makespan 15 min" in err


def test_pick_prints_the_machine_lists(cli):
    rows = [line.split() for line in cli("pick", "oven.json", "--by-machine").out.splitlines()]
    assert ["Oven", "switch", "off", "70", "160"] in rows


def test_pick_prints_names_as_written(cli):
    hfsp.write_result(awkward_result(), "names.json")
    out = cli("pick", "names.json").out
    assert [name for name in AWKWARD_NAMES if name not in out] == []


def test_pick_saves_several_files_at_once(cli):
    assert cli("pick", "oven.json", "-o", "a.xlsx", "-o", "a.SVG", "-o", "a.json").status == 0
    assert "Plan 2 of 3" in Path("a.SVG").read_text("utf-8")
    assert Path("a.xlsx").read_bytes().startswith(b"PK")
    assert "Makespan 210 min" in cli("check", "oven.json", "a.json").out


@pytest.mark.parametrize(
    ("chart", "text"),
    [
        ("overview", "3 plans from fastest"),
        ("front", "makespan (min)"),
        ("gantt", "switched off"),
        ("power", "power (kW)"),
        ("energy", "switching 3 kWh"),
    ],
)
def test_plot_draws_each_chart(cli, chart, text):
    assert cli("plot", "oven.json", "--chart", chart, *START, "--out", "chart.svg").status == 0
    assert text in Path("chart.svg").read_text("utf-8")


def test_plot_compares_fronts_under_their_file_names(cli):
    hfsp.write_result(dispatched(oven_result().instance), "quick.json")
    assert cli("plot", "oven.json", "quick.json", "--out", "both.svg").status == 0
    assert ">oven<" in (chart := Path("both.svg").read_text("utf-8")) and ">quick<" in chart


def test_plot_tells_results_of_the_same_name_apart(cli):
    Path("old").mkdir()
    hfsp.write_result(oven_result(), "old/oven.json")
    assert cli("plot", "oven.json", "old/oven.json", "--out", "both.svg").status == 0
    assert ">2: old/oven<" in Path("both.svg").read_text("utf-8")


def test_report_writes_a_page_or_the_front_as_a_table(cli):
    assert cli("report", "oven.json", "--out", "page.html").status == 0
    assert "<h1>bakery</h1>" in Path("page.html").read_text("utf-8")
    assert cli("report", "oven.json", "--out", "front.csv").status == 0
    assert "2,210,25.21," in Path("front.csv").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("pick", "--out", "oven.json"), "is an input of the command"),
        (("plot", "--out", "oven.json"), "is an input of the command"),
        (("report", "--out", "oven.json"), "is an input of the command"),
        (("pick", "--out", "a.csv", "--out", "a.doc"), "a.doc: the name must end in .csv"),
        (("report", "--out", "nowhere/a.html"), "its folder does not exist"),
        (("report", "--out", "a.csv", *START), "leave out --start"),
        (("pick", "--plan", 0), "the result has 3 plans"),
        (("pick", "--plan", 1, "--deadline", 300), "only one of"),
        (("pick", "--deadline", "2027-01-04 09:30"), "together with --start"),
        (("pick", "--deadline", "2027-01-03", *START), "is before --start"),
        (("pick", "--start", "6 am"), "such as '2027-01-04 06:00'"),
        (("plot", "oven.json", "--chart", "gantt", "--out", "a.png"), "only be compared as fronts"),
    ],
)
def test_bad_usage_gets_one_message_and_touches_no_file(cli, arguments, message):
    before = Path("oven.json").read_bytes()
    status, _, err = cli(arguments[0], "oven.json", *arguments[1:])
    assert (status, len(err.splitlines())) == (2, 1)
    assert message in err
    assert [path.read_bytes() for path in Path().iterdir()] == [before]


def test_a_result_that_was_tampered_with_is_not_shown(cli):
    text = Path("oven.json").read_text("utf-8")
    Path("oven.json").write_text(text.replace('"start": 40, "end": 70', '"start": 20, "end": 50'), "utf-8")
    status, out, err = cli("pick", "oven.json")
    assert (status, out) == (1, "")
    assert "overlaps" in err


def test_the_machining_example_says_that_it_is_made_up_and_can_be_planned(cli):
    shop = hfsp.read("machining")
    hfsp.write_result(dispatched(shop), "machining.json")
    assert "made-up" in shop.description
    assert "Furnace" in cli("pick", "machining.json", "--by-machine", *START).out
