import pytest

import hfsp
from tests.solvers.test_replanning import PLAN, line

QUICK = "--method", "cpsat", "--time-limit", 0


@pytest.fixture
def cli(cli):
    shop = line(start="2027-01-04 06:00")
    hfsp.write_instance(shop, "shop.json")
    for suffix in ("csv", "xlsx", "json"):
        hfsp.write_plan(shop, PLAN, f"plan.{suffix}")
    return cli


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_a_breakdown_is_replanned_and_the_moves_are_named(cli, suffix):
    change = "--now", "2027-01-04 06:12", "--down", "Saw=1h"
    status, out, err = cli("replan", "shop.json", f"plan.{suffix}", *change, *QUICK, "--out", "new.json")
    assert status == 0, err
    assert "Operations that move in plan 1: 4 later." in out
    assert "C: from Saw at 2027-01-04 06:20 to Saw at 2027-01-04 07:20" in out
    assert "B on Saw, until 2027-01-04 07:20" in err
    shop = hfsp.read_result("new.json").instance
    assert (shop.now, len(shop.pinned), shop.machines[0].downtime) == (12, 3, ((12, 72),))


def test_one_plan_of_a_result_is_chosen(cli):
    cli("generate", "--jobs", 4, "--seed", 1, "--out", "small.json")
    cli("solve", "small.json", *QUICK, "--out", "old.json")
    points = hfsp.read_result("old.json").points
    assert "--plan chooses another" in cli("replan", "small.json", "old.json", "--now", 9, *QUICK).err
    status, out, _ = cli(
        "replan", "small.json", "old.json", "--now", 9999, "--plan", 2, *QUICK, "-o", "new.json"
    )
    assert status == 0 and "Nothing moves in plan 1." in out
    assert hfsp.read_result("new.json").points[0].operations == points[1].operations


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["--now", 12, "--down", "Saw"], 2, "--down takes a machine and a time"),
        (["--now", 12, "--down", "Saw=1", "--down", "Saw=2"], 2, "gives 'Saw' twice"),
        (["--now", "6:30"], 2, "may be a time of day"),
        (["--now", "2027-01-03 12:00"], 2, "before the shop's start"),
        (["--now", 12, "--out", "plan.json"], 2, "an input"),
        (["--now", 12, "--down", "Saw=15..2h", "--horizon", "1h"], 1, "it is impossible"),
    ],
)
def test_what_cannot_be_done_is_explained(cli, arguments, status, words):
    ended = cli("replan", "shop.json", "plan.json", *arguments, *QUICK)
    assert ended.status == status and words in ended.err
