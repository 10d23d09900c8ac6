import json
from datetime import datetime

import pytest
from openpyxl import load_workbook

import hfsp
from hfsp.shop.clock import Clock
from hfsp.shop.instance import Shifts
from tests.plans import (
    AWKWARD_NAMES,
    awkward_result,
    night_result,
    oven_result,
    random_results,
    result_with_front,
)

START = "2027-01-04 22:00"


def write_knee(result, path, **options):
    hfsp.write_plan(result.instance, hfsp.pick(result), path, **options)
    return path


def lines(path):
    return path.read_text("utf-8-sig").splitlines()


def test_a_plan_has_one_row_an_operation_with_units_and_clock_times(tmp_path):
    assert lines(write_knee(oven_result(), tmp_path / "plan.csv", start=START)) == [
        "job,stage,machine,start (min),end (min),start clock,end clock",
        "Rye,Baking,Oven,0,30,2027-01-04 22:00:00,2027-01-04 22:30:00",
        "Spelt,Baking,Oven,40,70,2027-01-04 22:40:00,2027-01-04 23:10:00",
        "Tart,Baking,Oven,180,210,2027-01-05 01:00:00,2027-01-05 01:30:00",
    ]


def test_the_machine_lists_say_when_to_set_up_and_to_switch(tmp_path):
    assert lines(write_knee(oven_result(), tmp_path / "lists.csv", by_machine=True)) == [
        "machine,action,job,from (min),until (min)",
        "Oven,switch on,,0,",
        "Oven,work,Rye,0,30",
        "Oven,standby,,30,40",
        "Oven,work,Spelt,40,70",
        "Oven,switch off,,70,160",
        "Oven,switch on,,160,",
        "Oven,setup,Tart,160,180",
        "Oven,work,Tart,180,210",
        "Oven,switch off,,210,",
        "Grill,not used,,,",
        "Solar,not used,,,",
    ]


def test_a_workbook_holds_the_plan_a_summary_and_a_sheet_for_each_machine(tmp_path):
    book = load_workbook(write_knee(oven_result(), tmp_path / "plan.xlsx", start=datetime(2027, 1, 4, 22)))
    assert book.sheetnames == [
        "Plan",
        "Summary",
        "1 Oven",
        "2 Grill",
        "3 Solar",
        "Jobs",
        "Chart",
        "As exported",
    ]
    summary = dict(book["Summary"].values)
    assert (summary["energy (kWh)"], summary["end clock"]) == (25.21, datetime(2027, 1, 5, 1, 30))
    assert list(book["1 Oven"].values)[-1][:4] == ("Oven", "switch off", None, 210)


def test_names_are_text_in_a_workbook_and_a_machine_named_plan_keeps_its_sheet(tmp_path):
    book = load_workbook(write_knee(awkward_result(), tmp_path / "plan.xlsx"))
    assert len(book.sheetnames) == 8
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert {cell.value for cell in book["Plan"]["A"]} >= set(AWKWARD_NAMES[:6])


def test_a_plan_as_json_has_its_figures_and_clock_times(tmp_path):
    plan = json.loads(write_knee(oven_result(), tmp_path / "plan.json", start=START).read_text("utf-8"))
    assert (plan["makespan"], plan["energy"], plan["proven"]) == (210, 25.21, False)
    assert plan["operations"][2]["end_clock"] == "2027-01-05T01:30:00"


@pytest.mark.parametrize(
    ("result", "name", "start", "message"),
    [
        (oven_result(), "plan.txt", None, r"plan\.txt: the name of a plan must end in"),
        (oven_result(), "plan.csv", "Monday", "start must be a date and time"),
        (oven_result(), "plan.csv", "9999-12-31 23:00", "past the year 9999"),
        (result_with_front([(1, 1)]), "plan.csv", START, "clock times need a time unit"),
    ],
)
def test_a_bad_request_writes_nothing(tmp_path, result, name, start, message):
    with pytest.raises(hfsp.InputError, match=message):
        write_knee(result, tmp_path / name, start=start)
    assert not list(tmp_path.iterdir())


def test_a_front_exports_as_a_table(tmp_path):
    hfsp.write_front(result_with_front([(10, 100), (11.5, 50)], proven=[1]), tmp_path / "front.csv")
    assert lines(tmp_path / "front.csv") == [
        "plan,makespan,energy,processing,standby,switching,startup,setup,base,proven",
        "1,10,100,0,0,0,100,0,0,no",
        "2,11.5,50,0,0,0,50,0,0,yes",
    ]


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx", "plan.json"])
@pytest.mark.parametrize("start", [None, START])
def test_awkward_names_survive_export_and_check(cli, tmp_path, name, start):
    result = awkward_result()
    hfsp.write_instance(result.instance, "shop.json")
    write_knee(result, tmp_path / name, start=start)
    status, out, err = cli("check", "shop.json", name)
    assert (status, err) == (0, "")
    assert "Makespan 28.7 h, energy 151.3 kWh" in out


@pytest.mark.parametrize(
    ("row", "status", "verdict"),
    [
        ("Tart,Baking,Oven,90,120", 0, "Makespan 120 min, energy 22.12"),
        ("Tart,Baking,Oven,80,110", 1, "setup"),
    ],
)
def test_an_edited_csv_plan_gets_its_new_figures_or_its_violations(cli, tmp_path, row, status, verdict):
    hfsp.write_result(oven_result(), "result.json")
    path = write_knee(oven_result(), tmp_path / "plan.csv")
    path.write_text("\n".join([*lines(path)[:-1], row]), "utf-8")
    ended = cli("check", "result.json", path)
    assert ended.status == status
    assert verdict in ended.out


def test_an_edited_workbook_names_the_job_that_breaks_a_rule(cli, tmp_path):
    hfsp.write_result(awkward_result(), "result.json")
    book = load_workbook(write_knee(awkward_result(), tmp_path / "plan.xlsx"))
    book["Plan"]["D3"], book["Plan"]["E3"] = 0, 1.2
    book.save("plan.xlsx")
    status, out, _ = cli("check", "result.json", "plan.xlsx")
    assert status == 1
    assert "=1+1 on 007 (0 to 1.2) starts before it arrives" in out


def write_night(path, **options):
    result = night_result()
    hfsp.write_plan(result.instance, result.points[1], path, **options)
    return path


def test_an_operation_that_pauses_is_one_row_with_its_jobs_dates_lateness_and_details(tmp_path):
    assert lines(write_night(tmp_path / "plan.csv")) == [
        "job,stage,machine,start (min),end (min),start clock,end clock,"
        "due,deadline,late by (min),Customer,Quantity,job's Start,Product",
        "A,Pressing,Press,40,430,2027-10-30 20:40:00,2027-10-31 02:10:00,"
        '2027-10-31 02:40:00,,30,"\'=Mill, Ltd",12.5,soon,lid',
        "B,Pressing,Press,430,730,2027-10-31 02:10:00,2027-10-31 07:10:00,"
        "2027-10-31 06:55:00,2027-10-31 08:20:00,15,,,,",
    ]


def test_a_machines_list_tells_of_the_first_setup_the_night_and_the_downtime(tmp_path):
    book = load_workbook(write_night(tmp_path / "plan.xlsx"))
    clock, (header, *rows) = Clock(night_result().instance), book["1 Press"].values
    assert header[:6] == ("machine", "action", "job", "from", "until", "remark")
    expected = [
        ("switch on", None, 0, None, None),
        ("setup", "A", 0, 40, "white to black, plus own setup of 10 min"),
        ("work", "A", 40, 120, "pinned, to be continued"),
        ("switch off", None, 120, 360, "closed"),
        ("switch on", None, 360, None, None),
        ("work", "A", 360, 430, "pinned, resumed"),
        ("work", "B", 430, 600, "to be continued"),
        ("switch off", None, 600, 660, "downtime 2027-10-31 05:00 to 2027-10-31 06:00"),
        ("switch on", None, 660, None, None),
        ("work", "B", 660, 730, "resumed"),
        ("switch off", None, 730, None, None),
    ]
    assert [row[1:6] for row in rows] == [
        (action, job, clock.at(start), end and clock.at(end), remark)
        for action, job, start, end, remark in expected
    ]
    assert [(row[0], row[5]) for row in book["Jobs"].values] == [
        ("job", "late by (min)"),
        ("A", 30),
        ("B", 15),
    ]
    assert dict(book["Summary"].values)["tardiness (min)"] == 75


def test_a_plan_as_json_names_the_late_jobs_and_tells_the_doubled_hour_apart(tmp_path):
    plan = json.loads(write_night(tmp_path / "plan.json").read_text("utf-8"))
    assert (plan["tardiness"], plan["late"], plan["details"]["A"]["Product"]) == (
        75,
        {"A": 30, "B": 15},
        "lid",
    )
    assert plan["operations"][0]["end_clock"] == "2027-10-31T02:10:00+01:00"


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx", "plan.json"])
def test_a_plan_with_pauses_and_details_reads_back_without_a_notice(cli, tmp_path, name):
    hfsp.write_result(night_result(), "result.json")
    status, out, err = cli("check", "result.json", write_night(tmp_path / name))
    assert (status, err) == (0, "")
    assert "Tardiness 75 min, with the jobs' weights. 2 of 2 jobs are late." in out
    assert " ".join(out.splitlines()[-1].split()) == "B 2027-10-31 06:55 2027-10-31 07:10 15 min"


def test_clock_times_that_all_miss_the_shops_start_get_a_notice(cli, tmp_path):
    hfsp.write_result(night_result(start="2027-10-23 20:00"), "earlier.json")
    assert "(4 such cells)" in cli("check", "earlier.json", write_night(tmp_path / "plan.csv")).err


def test_a_front_of_tardiness_exports_with_late_jobs_and_dates(tmp_path):
    hfsp.write_front(night_result(), tmp_path / "front.csv")
    assert [line.split(",")[:6] for line in lines(tmp_path / "front.csv")[::2]] == [
        ["plan", "tardiness (min)", "energy (kWh)", "makespan (min)", "late jobs", "end clock"],
        ["2", "75", "67", "730", "2", "2027-10-31 07:10:00"],
    ]


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx", "plan.json"])
def test_plans_of_shops_with_any_mix_of_rules_read_back_as_they_were(tmp_path, caplog, name):
    results = list(random_results(range(30)))
    assert len(results) > 10
    caplog.clear()
    for result in results:
        plan = hfsp.read_plan(write_knee(result, tmp_path / name), result.instance)
        assert sorted(plan) == sorted(result.points[0].operations)
    assert not caplog.messages


def test_a_machine_that_cannot_be_switched_off_stands_by_through_the_night(tmp_path):
    machine = hfsp.Machine("M", standby_power=1, shifts=Shifts([(0, 10)], period=24))
    jobs = [hfsp.Job(name, {"M": hfsp.Processing(4)}) for name in "AB"]
    shop = hfsp.Instance([hfsp.Stage("S", [machine])], jobs)
    hfsp.write_plan(shop, [("A", "M", 0), ("B", "M", 24)], tmp_path / "lists.csv", by_machine=True)
    assert lines(tmp_path / "lists.csv")[3] == "M,standby,,4,24,closed part of the time"
