"""Reading options that give a shop a waiting limit or blocking."""

import csv
from pathlib import Path

import pytest

import hfsp
from hfsp import Layout

# Blocking and no-wait each lengthen the shortest schedule of this line.
LINE = "4\n3\n10 100 10\n40 10 10\n40 10 10\n40 10 10\n"


@pytest.fixture
def line(tmp_path):
    (path := tmp_path / "line.txt").write_text(LINE)
    return path


def limits(shop):
    return [(stage.max_wait, stage.blocking) for stage in shop.stages]


def test_each_option_applies_between_all_stages(line):
    assert limits(hfsp.read(line, Layout(no_wait=True))) == [(None, False), (0, False), (0, False)]
    both = Layout(max_wait=2.5, blocking=True)
    assert limits(hfsp.read(line, both)) == [(None, True), (2.5, True), (2.5, False)]
    assert limits(hfsp.read("j15c5a1", Layout(max_wait=0)))[1:] == [(0, False)] * 4


def test_the_command_keeps_the_rule_in_the_shop_and_stops_asking_for_one(cli, line):
    assert "--no-wait or --blocking adds one" in cli("describe", line).err
    converted = cli("convert", line, "--max-wait", 3, "--blocking", "shop.json")
    assert "adds one" not in converted.err
    assert limits(hfsp.read("shop.json")) == [(None, True), (3, True), (3, False)]
    refused = cli("describe", "shop.json", "--no-wait")
    assert "shop.json: the waiting limit of stage 'S2' is 3, but --no-wait says 0" in refused.err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"max_wait": -1}, "the waiting limit"),
        ({"max_wait": float("nan")}, "the waiting limit"),
        ({"max_wait": "soon"}, "the waiting limit"),
        ({"max_wait": 1, "no_wait": True}, "not both"),
    ],
)
def test_a_bad_limit_is_refused(options, cause):
    with pytest.raises(hfsp.InputError, match=cause):
        Layout(**options)


@pytest.mark.parametrize("rule", ["no_wait", "blocking"])
def test_bench_compares_with_the_known_value_under_the_rule(cli, line, rule):
    least = hfsp.solve(hfsp.read(line, Layout(**{rule: True})), "memetic", generations=1).points[0].makespan
    assert least > hfsp.solve(hfsp.read(line), "cpsat").points[0].makespan
    line.with_name("known.csv").write_text(f"instance,best_known_makespan\nline,{least}\n")
    flag = "--" + rule.replace("_", "-")
    assert cli("bench", line, flag, "-m", "pyjobshop", "--seeds", 1, "--out", "out").status == 0
    (run,) = csv.DictReader(Path("out/runs.csv").read_text("utf-8-sig").splitlines())
    assert float(run["least_makespan"]) == least
    assert "its own shops" in cli("bench", "-e", "paper", flag).err
