from datetime import timedelta

import pytest

import hfsp
from hfsp import InputError, Instance, Job, Machine, Processing, Stage
from hfsp.cli.main import run
from hfsp.shop.durations import duration_of, time_in

SHOP = Instance(
    [Stage("Cut", [Machine("Fast"), Machine("Slow")])],
    [Job("Gate", {"Fast": Processing(60, 9), "Slow": Processing(90, 1)})],
    time_unit="min",
)


@pytest.mark.parametrize(
    "given",
    [
        "90",
        90,
        "1:30",
        "1:30:00",
        "1.5h",
        "1,5 H",
        "1h30",
        "1h30m",
        "1 hour and 30 minutes",
        "5400s",
        "90:00 min",
        "1:30 h",
        "0.0625 d",
        "１：３０",
        timedelta(minutes=90),
    ],
)
def test_ninety_minutes_in_any_spelling(given):
    assert time_in(given, "min", "the deadline") == 90


@pytest.mark.parametrize(
    "text",
    [
        "",
        "h",
        "5 m",
        "5 kW",
        "30min 1h",
        "1h 1h",
        "1:5",
        "1:60",
        "-2h",
        "1:30 pm",
        "2h 1:30",
        "1,200 s",
        "9" * 99 + "h",
    ],
)
def test_other_text_is_no_duration(text):
    assert duration_of(text) is None


@pytest.mark.parametrize(
    ("given", "unit", "expected"),
    [("soon", "h", "such as 84h"), ("2h", None, "no time unit"), ("1:30", "s", "1h30min or 1min30s")],
)
def test_an_option_that_cannot_be_converted_says_why(given, unit, expected):
    with pytest.raises(InputError, match=expected):
        time_in(given, unit, "the deadline")


def test_the_library_takes_durations():
    assert hfsp.solve(SHOP, "cpsat", deadline="1:29", time_limit="1min").points[0].makespan == 60
    front = hfsp.solve(SHOP, "cpsat", time_limit=timedelta(minutes=1))
    assert [hfsp.pick(front, deadline=span).makespan for span in ("1h", timedelta(hours=2))] == [60, 90]


def test_the_commands_take_durations(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    hfsp.write_instance(SHOP, "shop.json")
    assert run(["solve", "shop.json", "--method", "cpsat", "--time-limit", "1min", "-o", "front.json"]) == 0
    for command in ("solve shop.json --method cpsat", "pick front.json"):
        assert run([*command.split(), "--deadline", "1h"]) == 0
        assert run([*command.split(), "--deadline", "0:59"]) == 1
    for name, deadline in (("a.lp", "1h15min"), ("b.lp", "75")):
        assert run(["export", "shop.json", name, "--deadline", deadline]) == 0
    assert (tmp_path / "a.lp").read_text() == (tmp_path / "b.lp").read_text()


def test_a_long_plan_in_hours_is_also_told_in_days(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("job,stage,time (days)\nStout,Brew,1\nStout,Ferment,15\n")
    assert run(["solve", str(tmp_path / "a.csv"), "--method", "cpsat"]) == 0
    assert "384 h, which is 16 days" in capsys.readouterr().out
