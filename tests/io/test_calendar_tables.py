"""Changeovers, dates, shifts, downtime and pins in tables."""

from datetime import date, datetime, time

import pytest

import hfsp
from hfsp import Pin, Shifts
from hfsp.shop.clock import Clock
from tests.io.kept import followed, refusal

TIMES = "job,stage,machine,time (h),family / A,Cut,Saw,6,black / A,Dry,Oven,2,black / B,Cut,Saw,6,white"
MONDAY = "2027-01-04 06:00"
WEEKDAYS = Shifts([(24 * day, 24 * day + 8) for day in range(5)], 168)


@pytest.mark.parametrize("mark", ["x", "X", "×", "forbidden", "not allowed"])
def test_a_mark_forbids_a_changeover(mark, kept):
    for setups in (
        f",black,white / black,0,{mark} / white,7,0",
        f"from,to,time / black,white,{mark} / white,black,7",
    ):
        shop = kept({"Times": TIMES, "Setups": setups})()
        assert [shop.machines[0].setup_time(*pair) for pair in (shop.jobs, shop.jobs[::-1])] == [None, 7]


def test_a_crossed_out_diagonal_forbids_nothing(kept):
    shop = kept({"Times": TIMES, "Setups": ",black,white / black,x,3 / white,7,x"})()
    assert shop.machines[0].setup_time(shop.jobs[0], shop.jobs[0]) == 0


@pytest.mark.parametrize(
    "sheets",
    [
        {"Setups": ",black,white / Start,20,3 / black,0,7 / white,9,0"},
        {"Changeover Saw": "from \\ to,black,white / black,0,7 / white,9,0 / (empty),20,3"},
        {"Setups": "machine,from,to,minutes / Saw,initial,black,1200 / Saw,initial,white,180"},
        {"Setups": ",black,white / red,20,3", "Machines": "machine,stage,Currently set up for / Saw,Cut,red"},
    ],
)
def test_the_first_job_may_need_a_changeover(sheets, kept):
    shop = kept({"Times": TIMES, **sheets})()
    assert [shop.machines[0].setup_time(None, job) for job in shop.jobs] == [20, 3]


@pytest.mark.parametrize(
    "content",
    [
        "job,stage,machine,Set-up,time / A,Cut,Saw,10,4 / A,Dry,Oven,20,6",
        {"Times": "job,S1,S2 / A,4,6", "Setup times": "job,S1,S2 / A,10,20"},
        {
            "Times": "job,machine,time / A,Saw,4 / A,Oven,6",
            "M": "machine,stage,setup time / Saw,Cut,10 / Oven,Dry,20",
        },
        {"Times": "job,stage,time / A,Cut,4 / A,Dry,6", "Setups": "job,stage,time / A,Cut,10 / A,Dry,20"},
    ],
)
def test_an_operation_may_have_a_setup_of_its_own(content, kept):
    (job,) = kept(content)().jobs
    assert [(work.time, work.setup_time) for work in job.processing.values()] == [(4, 10), (6, 20)]


def orders(*dues):
    return {"Times": TIMES, "Orders": [["Order", "Due date"], *map(list, zip("AB", dues, strict=False))]}


@pytest.mark.parametrize(
    ("typed", "hours"),
    [
        *(
            (typed, 32)
            for typed in ("05.01.2027 14:00", "5.1.27 14:00", "2027/01/05 2:00 PM", "5 Jan 2027 14:00")
        ),
        *((typed, 32) for typed in ("Tue, January 5, 2027 2pm", "2027年1月5日 14:00", "Tue 14:00", 32)),
        *((typed, 42) for typed in ("2027-01-05", "05.01.2027", "5-Jan-27", date(2027, 1, 5), "Tuesday")),
        (datetime(2027, 1, 5, 14), 32),
        (datetime(2027, 1, 5), 42),
        ("5.1.2027 24:00", 42),
        ("1.1.2027 6:00", -72),
    ],
)
def test_a_due_date_as_people_type_it(typed, hours, kept):
    assert kept(orders(typed))(start="04.01.2027 6:00").jobs[0].due == hours


def test_day_and_month_are_asked_for_unless_another_date_tells(kept):
    assert [shop.jobs[0].due for shop in followed(kept(orders("01/02/2027")), start=MONDAY)] == [690, -30]
    assert kept(orders("01/05/2027", "01/13/2027"))(start=MONDAY).jobs[0].due == 42
    assert "day first" in refusal(kept(orders("13/01/2027", "01/13/2027")), start=MONDAY)


@pytest.mark.parametrize(
    ("typed", "layout", "expected"),
    [
        ("05.01.2027", {}, "Layout(start=...)"),
        ("31.02.2027", {"start": MONDAY}, "'31.02.2027' is no date"),
        ("soon", {"start": MONDAY}, "'soon' is neither"),
        ("Wed 5 Jan 2027", {"start": MONDAY}, "is a Tuesday"),
        (46392.5, {"start": MONDAY}, "2027-01-05"),
        (20270105, {"start": MONDAY}, "may be a date"),
        (46392, {"start": MONDAY}, "2027-01-05"),
        ("28.03.2027 2:30", {"start": MONDAY, "time_zone": "Europe/Berlin"}, "the clock skips it"),
    ],
)
def test_a_date_in_doubt_is_refused(typed, layout, expected, kept):
    assert expected in refusal(kept(orders(typed)), **layout)


@pytest.mark.parametrize(
    "shifts",
    [
        "Days,From,To / Mon-Fri,6:00,14:00",
        "Shift,Weekdays,Begins,Ends / Early,Monday to Friday,6 am,2 pm",
        "Day,Start,End / Mo–Mi,6,14 / Thu & Fri,06.00,14.00 / Sat,closed,",
        "days,hours / weekdays,06:00-14:00",
        "星期,开始,结束 / 周一至周五,6:00,14:00",
        "Mon,Tue,Wed,Thu,Fri,Sat / 6:00-14:00,6-14,6-14,6-14,6-14,-",
        "Shift,From,To,Mon,Tue,Wed,Thu,Fri,Sat / Early,6:00,14:00,x,x,x,x,x,",
        [["Days", "From", "To"], ["1-5", time(6), time(10)], ["Mon, Tue, Wed-Fri", time(10), time(14)]],
    ],
)
def test_shifts_as_people_type_them(shifts, kept):
    assert {m.shifts for m in kept({"Times": TIMES, "Shifts": shifts})(start=MONDAY).machines} == {WEEKDAYS}


@pytest.mark.parametrize(
    ("shifts", "start", "expected"),
    [
        ("From,To / 22:00,06:00", MONDAY, Shifts([(16, 24)], 24)),
        ("From,To / 22:00,06:00", "2027-01-04", Shifts([(0, 6), (22, 24)], 24)),
        ("Days,From,To / Sun,22:00,08:00", MONDAY, Shifts([(0, 2), (160, 168)], 168)),
        ("Shift,From,To / Day,6:00,16:00 / Lunch,12:00,12:30", MONDAY, Shifts([(0, 6), (6.5, 10)], 24)),
        ("From,To,Break from,Break to / 6:00,16:00,12:00,12:30", MONDAY, Shifts([(0, 6), (6.5, 10)], 24)),
        ("Date,From,To / 4.1.2027,5:00,14:00 / 5.1.2027,22:00,6:00", MONDAY, Shifts([(0, 8), (40, 48)])),
        ("From,To / Mon 6:00,Fri 22:00", MONDAY, Shifts([(0, 112)], 168)),
        ("from,to / 0,8 / 24,32", None, Shifts([(0, 8), (24, 32)])),
        ("from,to,period / 0,8,24", None, Shifts([(0, 8)], 24)),
    ],
)
def test_nights_breaks_and_single_shifts(shifts, start, expected, kept):
    assert kept({"Times": TIMES, "Shifts": shifts})(start=start).machines[0].shifts == expected


def test_a_machines_own_shifts_replace_the_shops(kept):
    shop = kept({"Times": TIMES, "Shifts": "Days,From,To,Stage / Mon-Fri,6:00,14:00, / Mon,6:00,8:00,Dry"})(
        start=MONDAY
    )
    assert [machine.shifts for machine in shop.machines] == [WEEKDAYS, Shifts([(0, 2)], 168)]


@pytest.mark.parametrize("start", ["2027-03-26 06:00", "2027-10-29 06:00"])
def test_shifts_follow_the_wall_clock_when_it_changes(start, kept):
    shop = kept({"Times": TIMES, "Shifts": "From,To / 6:00,14:00"})(start=start, time_zone="Europe/Berlin")
    shifts, clock = shop.machines[0].shifts, Clock(shop)
    assert shifts.period is None and shifts.open[2][0] == (47 if "03" in start else 49)
    assert {(clock.at(begin).hour, clock.at(end).hour) for begin, end in shifts.open} == {(6, 14)}


def test_shifts_repeat_if_the_horizon_comes_before_the_clock_changes(kept):
    settings = f"start,{MONDAY} / Time zone,Europe/Berlin / horizon,8.1.2027 / objectives,makespan"
    shop = kept({"Times": TIMES, "Shifts": "Days,From,To / Mon-Fri,6:00,14:00", "Shop": settings})()
    assert (shop.machines[0].shifts, shop.horizon, shop.time_zone) == (WEEKDAYS, 114, "Europe/Berlin")


@pytest.mark.parametrize("own_horizon", ["", " / horizon,8.1.2027", " / horizon,2.4.2027"])
def test_shifts_follow_the_horizon_of_the_options(own_horizon, kept, caplog):
    settings = f"start,{MONDAY} / Time zone,Europe/Berlin{own_horizon}"
    read = kept({"Times": TIMES, "Shifts": "Days,From,To / Mon-Fri,6:00,14:00", "Shop": settings})
    shop = read(horizon="2027-06-04")
    assert str(Clock(shop).at(shop.machines[0].shifts.open[-1][1])) == "2027-06-04 14:00:00"
    assert "horizon" not in caplog.text


@pytest.mark.parametrize(
    ("own_horizon", "words"),
    [("8.1.2027", "The clock changes before the horizon"), ("2.4.2027", "lies between 2027-04-02 14:00 and")],
)
def test_a_horizon_that_the_shifts_cannot_follow_gets_a_notice(own_horizon, words, kept, caplog, tmp_path):
    settings = f"start,{MONDAY} / Time zone,Europe/Berlin / horizon,{own_horizon}"
    shop = kept({"Times": TIMES, "Shifts": "Days,From,To / Mon-Fri,6:00,14:00", "Shop": settings})()
    hfsp.write_instance(shop, tmp_path / "shop.json")
    hfsp.read(tmp_path / "shop.json", hfsp.Layout(horizon=shop.horizon + 24))
    assert words not in caplog.text
    hfsp.read(tmp_path / "shop.json", hfsp.Layout(horizon="2027-06-04"))
    hfsp.solve(shop, "cpsat", horizon="2027-06-04", time_limit=0)
    assert caplog.text.count(words) == 2


@pytest.mark.parametrize(
    ("sheet", "rows", "saw", "oven"),
    [
        ("Downtime", "Machine,From,To / Saw,5.1.2027 8:00,5.1.2027 12:00", [(26, 30)], []),
        ("Maintenance", "Stage,Date,Start,End,Reason / Dry,5.1.2027,8:00,12:00,belt", [], [(26, 30)]),
        ("Holidays", "Date,Name / 6.1.2027,Epiphany / 1.1.2027,New Year", [(42, 66)], [(42, 66)]),
        ("Downtime", "from,to,machine / 5.1.2027,6.1.2027,all", [(18, 66)], [(18, 66)]),
        ("Downtime", "Machine,From,To / Saw,5.1.2027 22:00,2:00", [(40, 44)], []),
        (
            "Outages",
            "Start date,Start time,End date,End time / 5.1.27,8:00,6.1.27,7:00",
            [(26, 49)],
            [(26, 49)],
        ),
        ("Holidays", "Holidays / 6.1.2027", [(42, 66)], [(42, 66)]),
        ("Breakdowns", "machine,start,duration (min) / Oven,3,90", [], [(3, 4.5)]),
    ],
)
def test_downtime_as_people_type_it(sheet, rows, saw, oven, kept):
    shop = kept({"Times": TIMES, sheet: rows})(start=MONDAY)
    assert [list(machine.downtime) for machine in shop.machines] == [saw, oven]


def test_stretches_without_a_name_may_be_open_or_closed(kept):
    opened, closed, _ = followed(kept({"Times": TIMES, "Sheet2": "machine,from,to / Saw,0,8 / Saw,24,32"}))
    assert opened.machines[0].shifts.open == closed.machines[0].downtime == ((0, 8), (24, 32))


@pytest.mark.parametrize(
    ("sheet", "rows", "expected"),
    [
        ("Shifts", "Days,From,To / Mon-Fry,6:00,14:00", "'Mon-Fry' names no days"),
        ("Shifts", "Days,From,To / Mon,6:00,", "row 2, column C ('To')"),
        ("Shifts", "Days,From,To / Mon,6:00,25:30", "'25:30' is no time of day"),
        ("Shifts", "From,To,Break (min) / 6:00,14:00,30", "'Break (min)'"),
        ("Shifts", "From,To / 6,14", "6:00"),
        ("Shifts", "Days,From,To,Machine / Mon-Fri,6:00,14:00, / Sat,6:00,12:00,Saw", "in place of"),
        ("Downtime", "Machine,From,To / Sow,1,2", "did you mean 'Saw'?"),
        ("Shifts", "Days,From,To / Mon,6:00,14:00 / Sat,0:00,0:00", "all day or not at all"),
        ("Shifts", "From,To,Active / 6:00,14:00,yes / 14:00,22:00,no", "may say when a shift holds"),
        ("Downtime", "Days,From,To / Mon,12:00,13:00", "downtime comes once"),
        ("Downtime", "From,To / 12:00,13:00", "may be a time of day"),
        ("Downtime", "Date,Duration / 6.1.2027,4", "no time from which it counts"),
        ("Downtime", "From,To / 5,2", "must end after it begins"),
        ("Pinned", "job,machine,start / B,Oven,3", "no machine that can do 'B'"),
    ],
)
def test_a_calendar_in_doubt_is_refused(sheet, rows, expected, kept):
    assert expected in refusal(kept({"Times": TIMES, sheet: rows}), start=MONDAY)


def test_operations_are_pinned_in_a_sheet(kept):
    shop = kept({"Times": TIMES, "Pinned": "Order,Machine,Start / B,Saw,4.1.2027 8:00"})(start=MONDAY)
    assert shop.pinned == (Pin("B", "Saw", 2),)


def test_changeovers_find_their_families_or_ask(kept):
    setups = ",black,white / black,0,3 / white,7,0"
    shop = kept({"Times": TIMES.replace("family", "colour"), "Setups": setups})()
    assert shop.machines[0].setup_time(*shop.jobs) == 3
    shop, _ = followed(kept({"Times": TIMES, "Cleaning": setups}))
    assert shop.machines[0].setup_time(*shop.jobs) == 3
    assert "no job has a family" in refusal(kept({"Times": "job,stage,time / A,Cut,1", "Setups": setups}))
