"""The order of the stages, routes that are no flow shop, and names that are nearly the same."""

import pytest

from tests.io.kept import followed, hints, refusal, route, times

LONG = "job,stage,machine,time / "
ROUTED = "job,machine,time / A,Saw,4 / A,Mill,6 / A,Booth,3 / B,Saw,9 / B,Mill,2 / B,Booth,1"
FLOW = [["Saw"], ["Mill"], ["Booth"]]


@pytest.mark.parametrize(
    "content",
    [
        {"Times": ROUTED, "Machines": "machine,stage / Booth,Paint / Mill,Shape / Saw,Cut"},
        {"Times": ROUTED, "Machines": "stage,machine / Cut,Saw / Paint,Booth / Shape,Mill"},
        {"a": "job,Saw,Mill,Booth / A,4,6,3", "b": "machine,stage / Booth,Paint / Mill,Shape / Saw,Cut"},
        LONG + "A,Cut,Saw,4 / A,Paint,Booth,3 / B,Cut,Saw,9 / B,Shape,Mill,2 / B,Paint,Booth,1",
        "job,step,work centre,machine,time / A,30,Paint,Booth,3 / A,10,Cut,Saw,4 / A,20,Shape,Mill,6",
        "job,operation,machine,time / A,1,Saw,4 / A,2,Booth,3 / B,1,Saw,9 / B,2,Mill,2 / B,3,Booth,1",
        LONG
        + "A,Cut,Saw,4 / A,Paint,Booth,3 / B,Cut,Saw,9 / B,Shape,Mill,2 / B,Paint,Booth,1 / A,Shape,Mill,6",
        {
            "Times": "job,machine,time / A,Booth,3 / B,Booth,1 / A,Mill,6 / B,Mill,2 / A,Saw,4 / B,Saw,9",
            "Machines": "machine,stage / Saw,Cut / Mill,Shape / Booth,Paint",
        },
    ],
)
def test_the_order_of_the_stages_comes_from_the_route(content, kept):
    assert route(kept(content)()) == FLOW


def test_two_orders_that_may_both_be_meant_are_both_offered(kept):
    read = kept({"Times": ROUTED, "Machines": "machine,stage / Mill,Shape / Booth,Paint / Saw,Cut"})
    assert [route(shop) for shop in followed(read)] == [FLOW, [["Mill"], ["Booth"], ["Saw"]]]


def test_the_user_can_give_the_route_by_stages_or_machines(kept):
    read = kept(LONG + "A,Paint,Booth,3 / A,Cut,Saw,4 / B,Shape,Mill,2 / B,Cut,Saw,9 / B,Paint,Booth,1")
    assert route(read(route=["Cut", "Mill", "Paint"])) == FLOW
    assert "leaves out 'Shape'" in refusal(read, route=["Cut", "Paint"])
    assert "did you mean 'Paint'" in refusal(read, route=["Cut", "Shape", "Pain"])


@pytest.mark.parametrize(
    ("content", "layout", "expected"),
    [
        (LONG + "A,Paint,Booth,3 / A,Dry,Oven,8 / A,Paint,Booth,3", {}, "job 'A' comes to 'Booth' again"),
        (LONG + "A,Paint,Booth,3 / A,Dry,Oven,8 / A,Paint,Spray,2", {}, "job 'A' comes to 'Paint' again"),
        ("job,step,stage,time / A,1,Paint,3 / A,2,Paint,4", {}, "job 'A' comes to 'Paint' again"),
        (LONG + "A,Coat 1,Booth,3 / A,Dry,Oven,8 / A,Coat 2,Booth,3", {}, "job 'A' comes to 'Booth' again"),
        ("job,Paint,Dry,Paint / A,3,8,3", {}, "job 'A' comes to 'Paint' again"),
        (
            LONG + "A,Cut,Saw,4 / A,Weld,W,6 / B,Weld,W,2 / B,Cut,Saw,9",
            {},
            "job 'B' goes from 'Weld' to 'Cut'",
        ),
        ("job,machine,time / A,M1,4 / A,M2,6 / B,M2,2 / B,M1,9", {}, "job 'B' goes from 'M2' to 'M1'"),
        ("job,machine,time / A,M1,4 / A,M2,6 / B,M2,2 / B,M1,9", {"stages": [1, 1]}, "job 'B' goes from"),
        ("job,operation,machine,time / A,1,X,4 / A,2,Y,6 / B,1,Y,2 / B,2,X,9", {}, "job 'B' goes from 'Y'"),
        ("job,operation,machine,time / 1,1,1,4 / 1,2,2,6 / 2,1,2,2 / 2,2,1,9", {}, "job '2' goes from"),
        ("job,stage,machine,time / 1,1,1,4 / 1,2,2,6 / 2,1,2,2 / 2,2,1,9", {}, "job '2' goes from"),
        ("Job,Operation,M1,M2 / A,1,4,- / A,2,-,6 / B,1,-,2 / B,2,9,-", {}, "job 'B' goes from 'M2'"),
        (
            LONG + "A,P,p,1 / A,Q,q,1 / B,Q,q,1 / B,R,r,1 / C,R,r,1 / C,P,p,1",
            {},
            "job 'C' goes from 'R' to 'P'",
        ),
        (
            {
                "Machine order": "job,O1,O2 / J1,1,2 / J2,2,1",
                "Processing time": "job,O1,O2 / J1,5,4 / J2,5,4",
            },
            {"stages": [1, 1]},
            "job 'J2' goes from",
        ),
        (
            {"Times": ",1,2 / J1,5,4 / J2,5,4", "Machines Sequence": ",1,2 / J1,M1,M2 / J2,M2,M1"},
            {},
            "job 'J2' goes from 'M2' to 'M1'",
        ),
        (
            "job,M1,M2,Route / A,4,6,M1-M2 / B,9,2,M2-M1",
            {"flow_shop": True},
            "job 'B' goes from 'M2' to 'M1'",
        ),
    ],
)
def test_a_route_that_is_no_flow_shop_is_refused_with_the_job(content, layout, expected, kept):
    message = refusal(kept(content), **layout)
    assert expected in message and "no flow shop" in message
    assert not hints(message)


def test_a_sheet_of_machine_orders_that_agree_gives_the_route(kept):
    shop = kept({"Machine order": "job,O1,O2 / J1,2,1 / J2,2,1", "Times": "job,O1,O2 / J1,5,4 / J2,7,3"})()
    assert (route(shop), times(shop)) == ([["M2"], ["M1"]], [[5, 4], [7, 3]])


@pytest.mark.parametrize(
    ("rows", "first", "second"),
    [
        ("A,Bend,Press,1 / B,Bend,Pres,1", "Press", "Pres"),
        ("A,Cut,Laser A,1 / B,Cut,Lazer A,1", "Laser A", "Lazer A"),
        ("A,Cut,Lathe 1,1 / B,Cut,lathe1,1", "Lathe 1", "lathe1"),
        ("Gate,Cut,Saw,1 / Gate.,Dry,Oven,1", "Gate", "Gate."),
        ("Gate,Cut,Saw,1 / Gaet,Dry,Oven,1", "Gate", "Gaet"),
        ("Bracket,Cut,Saw,1 / Brackett,Cut,Saw,2", "Bracket", "Brackett"),
        ("A,Welding,X,1 / B,Weldimg,Y,1", "Welding", "Weldimg"),
    ],
)
def test_names_that_are_nearly_the_same_get_a_warning(rows, first, second, kept, caplog):
    kept(LONG + rows)()
    assert f"{second!r} and {first!r} are read as two" in caplog.text


@pytest.mark.parametrize(
    "rows",
    [
        "Order 11,Cut,M1,1 / Order 12,Cut,M2,1",
        "Panel L,Cut,Laser A,1 / Panel R,Cut,Laser B,1",
        "A,Cut,PressA,1 / B,Cut,PressB,1 / C,Cut,Press,1 / D,Cut,Press2,1",
        "Bolt,Milling,X,1 / Bolt,Filling,Y,1 / Belt,Milling,X,1",
        "A,Cut,Line I,1 / B,Cut,Line II,1 / C,Cut,Line III,1",
    ],
)
def test_names_that_differ_on_purpose_get_none(rows, kept, caplog):
    kept(LONG + rows)()
    assert not caplog.text


@pytest.mark.parametrize("typo", ["Shaf", "shaft", "Shatf"])
def test_a_job_that_the_list_lacks_but_nearly_has_is_asked_about(typo, kept):
    read = kept({"Times": f"{LONG}Shaft,Cut,Saw,1 / {typo},Dry,Oven,1", "Jobs": "job,release / Shaft,3"})
    assert f"{typo!r} is not in sheet 'Jobs', but 'Shaft' is" in refusal(read)


@pytest.mark.parametrize("family", ["Mild Steel", "mildsteel", "MILD  STEEL"])
def test_a_family_keeps_its_setups_in_any_case(family, kept, caplog):
    book = {
        "Times": f"job,stage,machine,time,family / A,Cut,Saw,1,{family} / B,Cut,Saw,1,brass",
        "Setups": "machine,from,to,time / Saw,mild steel,brass,7",
    }
    shop = kept(book)()
    assert shop.machines[0].setup_time(*shop.jobs) == 7
    assert f"{family!r} is taken to mean 'mild steel'" in caplog.text
