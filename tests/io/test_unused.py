"""Nothing that could change the plan is passed over in silence."""

import shlex
from pathlib import Path

import pytest

from hfsp.shop.survey import same_shop
from tests.io.kept import followed, hints, refusal

TIMES = "job,stage,machine,time / A,Turn,Lathe A,5 / A,Turn,Lathe B,5 / B,Turn,Lathe A,6"


def with_column(header, *values):
    return " / ".join(
        f"{row},{cell}" for row, cell in zip(TIMES.split(" / "), (header, *values), strict=True)
    )


@pytest.mark.parametrize(
    ("content", "rule"),
    [
        (with_column("Workers needed", 1, 1, 1), "crews"),
        (with_column("operator", 1, 1, 1), "crews"),
        (with_column("Speed", 1, 1.2, 1), "speeds"),
        (with_column("Shelf life", 9, 9, 3), "waiting limits"),
        ({"Times": TIMES, "Shop": "setting,value / name,shop / Contracted load,50"}, "power limit"),
        (with_column("Buffer size", 0, 0, 0), "buffers"),
        (with_column("Prio", 1, 1, 2), "priorities"),
        (with_column("Predecessor", "", "", "A"), "order between jobs"),
        (with_column("Shift", "early", "late", "early"), "shifts"),
        (with_column("Cleaning time", 3, 3, 4), "further times"),
        (with_column("Open qty", 3, 3, 4), "quantities"),
        (with_column("standby_pwr", 3, 2, 3), "standby_power"),
        ({"Times": TIMES, "Sheet2": "from,to,EUR/kWh / 0,3,0.3 / 3,24,0.1"}, "energy prices"),
        ({"Times": TIMES, "Rates": "hour,€ / 0,0.3 / 1,0.2"}, "energy prices"),
        (
            {"Times": TIMES, "Machines": "machine,stage,count / Lathe A,Turn,2 / Lathe B,Turn,1"},
            "count machines",
        ),
        ({"Times": TIMES, "Grid": "hour,g CO2 / 0,300 / 1,280"}, "carbon"),
        ({"Times": TIMES, "Transport": "from,to,time / Lathe A,Lathe B,3"}, "transport"),
        (
            {"Times": TIMES, "Machines": "machine,stage,Efficiency / Lathe A,Turn,0.8 / Lathe B,Turn,1"},
            "efficiency",
        ),
    ],
)
def test_what_could_change_the_plan_stops_the_reading_until_it_is_ignored(content, rule, kept):
    assert rule in refusal(kept(content))
    assert same_shop(kept(content)(**hints(refusal(kept(content)))[-1]), kept(TIMES)())


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (with_column("Delivery address", "a", "a", "b"), "column E ('Delivery address') is not used"),
        (with_column("Amount (EUR)", 90, 90, 70), "column E ('Amount (EUR)') is not used"),
        ({"Times": TIMES, "Machines": "machine,stage,Part no / Lathe A,Turn,7"}, "('Part no') is not used"),
        (with_column("Drawing", "d1", "d1", "d2"), "column E ('Drawing') is not used"),
        (with_column("operator", "", "", ""), "column E ('operator') is not used"),
        (with_column("operator", "Ann", "Bob", "Ann"), "column E ('operator') is not used"),
        (with_column("Priority", 1, 1, 1), "column E ('Priority') is not used"),
        ({"Times": TIMES, "Phones": "who,number / Ann,12"}, "sheet 'Phones' is not used"),
        ({"Times": TIMES, "Notes": "Ask Ann about Friday"}, "sheet 'Notes' is not used"),
        ("Shifts: 6 to 14 only / " + TIMES, "row 1: 'Shifts: 6 to 14 only' stands above the header"),
    ],
)
def test_what_cannot_is_named(content, named, kept, caplog):
    assert len(kept(content)().jobs) == 2
    assert named in caplog.text


def test_a_column_is_ignored_in_its_own_sheet_alone(kept):
    book = {"Times": with_column("release", 2, 2, 3), "Machines": "machine,stage,release / Lathe A,Turn,1"}
    (shop,) = followed(kept(book))
    assert [job.release for job in shop.jobs] == [2, 3]


def test_a_field_can_be_ignored_too_but_not_a_name_that_is_nowhere(kept):
    read = kept(with_column("Due date", 9, 9, 12))
    assert read(ignore=["due date"]).jobs[0].due is None
    assert "did you mean 'Due date'?" in refusal(read, ignore=["Due dat"])


def test_the_command_names_flags_that_work_as_typed(cli):
    Path("a.csv").write_text(with_column("Shelf life (min)", 0, 0, 0).replace(" / ", "\n"))
    message = cli("convert", "a.csv", "a.json").err
    assert "Layout" not in message
    assert cli("convert", "a.csv", "a.json", *shlex.split(message[message.index("--ignore") :])).status == 0
