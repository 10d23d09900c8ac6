"""Speeds, crews and limits on flow in tables."""

import pytest

from hfsp.shop.instance import Crew
from tests.io.kept import refusal, route

TIMES = "job,stage,machine,time / A,Turn,L1,5 / A,Turn,L2,5 / A,Wash,W,2"


@pytest.mark.parametrize(
    "content",
    [
        "job,stage,machine,speed,time,power / A,Turn,L,slow,10,3 / A,Turn,L,fast,6,8 / A,Wash,W,,2,1",
        "job,stage,machine,Mode,time,power / A,Turn,L,slow,10,3 / A,Wash,W,,2,1 / A,Turn,L,fast,6,8",
        "Job,Operation,Speed level,Power,M1,M2 / A,1,slow,3,10,- / A,1,fast,8,6,- / A,2,,1,-,2",
        {
            "Orders": "Order,Product,Qty / A,Pin,2",
            "Routing": (
                "Product,Stage,Mode,min/pc,Power / Pin,Turn,slow,5,3 / Pin,Turn,fast,3,8 / Pin,Wash,,1,1"
            ),
        },
    ],
)
def test_a_machine_may_have_a_row_for_each_speed(content, kept):
    shop = kept(content)()
    works = [(work.mode, work.time, work.power) for _, work in shop.jobs[0].works()]
    assert (sorted(works, key=lambda work: -work[1]), len(route(shop))) == (
        [("slow", 10, 3), ("fast", 6, 8), (None, 2, 1)],
        2,
    )


@pytest.mark.parametrize(
    ("sheets", "size"),
    [
        ({"Machines": "machine,stage,operator / L1,Turn,Ann / L2,Turn,Ann / W,Wash,-"}, 1),
        ({"Stages": "stage,team,team size / Turn,Ann,2 / Wash,,"}, 2),
        ({"Machines": "machine,crew / L1,Ann / L2,Ann", "Sheet3": "crew,people / Ann,2"}, 2),
        ({"Staff": "name,machine / Ann,L1 / Ann,L2"}, 1),
        ({"Operators": [["Operator", "Machines", "Count"], ["Ann", "L1, L2", 2]]}, 2),
    ],
)
def test_crews_as_people_list_them(sheets, size, kept):
    shop = kept({"Times": TIMES, **sheets})()
    assert (shop.crews, [machine.crew for machine in shop.machines]) == (
        (Crew("Ann", size),),
        ["Ann", "Ann", None],
    )


@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        ({"Crews": "crew,size / Ann,2"}, "no machine has one of these crews"),
        ({"Crews": "crew,size,machine / Ann,1.5,L1"}, "row 2, column B ('size')"),
        ({"Crews": "crew,size / Ann,2", "Machines": "machine,crew / L1,An"}, "did you mean 'Ann'?"),
        ({"Machines": "machine,operator / L1,Ann or Bob / L2,Ann"}, "seems to name several"),
        ({"Staff": "name,machine / Ann,L1 / Bob,L1"}, "the crew of machine 'L1' is 'Bob' here"),
        ({"Stages": "stage,blocking / Turn,maybe"}, "blocking must be yes or no"),
        ({"Jobs": "job,max wait / A,0"}, "does not say whose"),
    ],
)
def test_limits_in_doubt_are_refused(sheets, expected, kept):
    assert expected in refusal(kept({"Times": TIMES, **sheets}))


def test_waiting_limits_blocking_and_a_power_limit(kept):
    sheets = {"Stages": "Stage,Max. wait,No buffer / Turn,,x / Wash,0,no", "Settings": "Max power (W),5000"}
    shop = kept({"Times": TIMES, **sheets})()
    assert ([(s.max_wait, s.blocking) for s in shop.stages], shop.power_limit) == (
        [(None, True), (0, False)],
        5,
    )


def test_speeds_are_rounded_like_other_times(kept):
    (job,) = kept(f"job,stage,mode,time / A,Turn,slow,{95 / 60} / A,Turn,fast,1 / A,Wash,,2")().jobs
    assert [work.time for _, work in job.works()] == [1.5833, 1, 2]
    assert job.processing["Wash"].time == 2
