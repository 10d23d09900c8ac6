"""The flow shop's matrix of times, in the shapes in which people keep it."""

import pandas as pd
import pytest

import hfsp
from tests.io.kept import followed, hints, refusal, route, times

TIMES = [[6, 2, 9], [8, 4, 5]]

ONE_MACHINE_A_STAGE = {
    "names on both edges": "job,M1,M2,M3 / Gate,6,2,9 / Rail,8,4,5",
    "named machines": "Part,Saw,Drill,Booth / Gate,6,2,9 / Rail,8,4,5",
    "blank corner": ",M1,M2,M3 / J1,6,2,9 / J2,8,4,5",
    "machines down": "machine,Gate,Rail / Saw,6,8 / Drill,2,4 / Booth,9,5",
    "the corner names the jobs across": "Job,A,B / Machine 1,6,8 / Machine 2,2,4 / Machine 3,9,5",
    "numbered jobs across": "Jobs,J1,J2 / Saw,6,8 / Drill,2,4 / Booth,9,5",
    "the corner names the machines across": "Machine,M1,M2,M3 / Gate,6,2,9 / Rail,8,4,5",
    "no job column": "Machine 1,Machine 2,Machine 3 / 6,2,9 / 8,4,5",
    "no header": "J1,6,2,9 / J2,8,4,5",
    "no header, machines down": "M1,6,8 / M2,2,4 / M3,9,5",
    "numbers as names of jobs": "No.,M1,M2,M3 / 4711,6,2,9 / 4203,8,4,5",
    "the corner names both edges": "Machine/Job,1,2 / 1,6,8 / 2,2,4 / 3,9,5",
    "names on the right": "M1,M2,M3,Job / 6,2,9,Gate / 8,4,5,Rail",
    "a row of totals": "Job,M1,M2,M3 / Gate,6,2,9 / Rail,8,4,5 / Total load,14,6,14",
    "a total": "Job,M1,M2,M3,Sum of times / Gate,6,2,9,17 / Rail,8,4,5,17",
    "a customer": "Job,Customer,M1,M2,M3 / Gate,Acme,6,2,9 / Rail,Bolt & Co,8,4,5",
}


@pytest.mark.parametrize("form", ONE_MACHINE_A_STAGE)
def test_the_only_hint_for_a_plain_matrix_is_one_machine_a_stage(form, kept):
    read = kept(ONE_MACHINE_A_STAGE[form])
    (shop,) = followed(read)
    assert (times(shop), len(shop.stages)) == (TIMES, 3)
    assert times(read(stages=[1, 1, 1])) == TIMES
    assert "3" in refusal(read, stages=[1, 1])


@pytest.mark.parametrize(
    "text",
    [
        "Job,Stage 1,Stage 2,Stage 3 / Gate,6,2,9 / Rail,8,4,5",
        "Job,1,2 / Sawing (min),6,8 / Sanding (min),2,4 / Painting (min),9,5",
        "Order,A,B / Step 1,6,8 / Step 2,2,4 / Step 3,9,5",
        "Job,Cutting,Welding,Assembly / Gate,6,2,9 / Rail,8,4,5",
        "Cutting,Welding,Painting / 6,2,9 / 8,4,5",
        "Job,Stage 1,Stage 2,Packing,Total time / Gate,6,2,9,17 / Rail,8,4,5,17",
    ],
)
def test_a_matrix_by_stage_needs_no_option(text, kept):
    shop = kept(text)()
    assert (times(shop), len(shop.stages)) == (TIMES, 3)


@pytest.mark.parametrize(
    "text",
    [
        "Job,Stage 1,Stage 2,Stage 3,Priority / Gate,6,2,9,30 / Rail,8,4,5,10",
        "Job,Rush,S1,S2,S3 / Gate,1,6,2,9 / Rail,3,8,4,5",
        "Job,Step 1,Step 2,Step 3,Zeta / Gate,6,2,9,7 / Rail,8,4,5,3",
        "Job,Cutting,Welding,Painting,Score / Gate,6,2,9,7 / Rail,8,4,5,3",
        "Job,Cutting,Welding,Painting,Workers needed / Gate,6,2,9,2 / Rail,8,4,5,1",
        "Job,Cutting,Welding,Painting,Overall / Gate,6,2,9,17 / Rail,8,4,5,17",
        "Job,S1,S2,S3,Cost,Length (mm),Margin / Gate,6,2,9,7,70,1 / Rail,8,4,5,3,30,2",
        "Job,Cutting setup,Cutting,Welding,Painting / Gate,1,6,2,9 / Rail,1,8,4,5",
        "Stage,J1,J2 / Stage 1,6,8 / Stage 2,2,4 / Stage 3,9,5 / Priority,2,1",
    ],
)
def test_a_column_that_is_no_stage_never_becomes_one(text, kept):
    assert [times(shop) for shop in followed(kept(text))] == [TIMES]


def test_a_count_of_stages_confirms_an_odd_name(kept):
    assert len(kept("Job,S1,S2,Zeta / Gate,6,2,9 / Rail,8,4,5")(stages=[1, 1, 1]).stages) == 3


def test_a_foreign_word_for_the_total_is_found_by_its_numbers(kept):
    read = kept("Job,Saw,Drill,Booth,Yhteensä / Gate,6,2,9,17 / Rail,8,4,5,17")
    assert times(*followed(read, flow_shop=True)) == TIMES


@pytest.mark.parametrize("text", ["6,2,9 / 8,4,5", "6;2;9 / 8;4;5", "0,1,2 / 6,2,9 / 8,4,5"])
def test_bare_numbers_are_read_either_way_round(text, kept):
    read = kept(text)
    assert [times(shop) for shop in followed(read)] == [TIMES, [[6, 8], [2, 4], [9, 5]]]
    assert times(read(stages=[1, 1, 1])) == TIMES
    assert "3 machines" in refusal(read, stages=[1, 1], matrix_rows="jobs")


def test_a_first_column_that_counts_up_may_be_names(kept):
    read = kept("1,6,2 / 2,8,4 / 3,3,7")
    assert [len(shop.stages) for shop in followed(read, matrix_rows="jobs", flow_shop=True)] == [2, 3]


@pytest.mark.parametrize("columns", [["M1", "M2", "M3"], ["Saw", "Drill", "Booth"], None])
def test_a_frame_with_the_default_index_keeps_its_first_column(columns):
    frame = pd.DataFrame(TIMES, columns=columns)
    assert times(hfsp.read(frame, hfsp.Layout(stages=[1, 1, 1], matrix_rows="jobs"))) == TIMES
    assert refusal(lambda: hfsp.read(frame, hfsp.Layout(stages=[1, 1], matrix_rows="jobs")))


def test_numbers_on_both_edges_may_be_jobs_either_way(kept):
    offered = hints(refusal(kept("Job,1,2,3 / Gate,6,2,9 / Rail,8,4,5")))
    assert offered == [{"flow_shop": True}, {"matrix_rows": "machines", "flow_shop": True}]


HYBRID = [[4, 5, 6], [9, 7, 2]]


@pytest.mark.parametrize(
    "content",
    [
        "Job,Operation,M1,M2,M3 / 1,1,4,5,- / 1,2,-,-,6 / 2,1,9,7,- / 2,2,-,-,2",
        "Order,Process,Saw A,Saw B,Booth / A,Cut,4,5, / A,Paint,,,6 / B,Cut,9,7, / B,Paint,,,2",
        "job,op,M1,M2,M3 / J1,O11,4,5,0 / J1,O12,0,0,6 / J2,O21,9,7,0 / J2,O22,0,0,2",
        "Job,Operation,M1,M2,M3 / 1,1,4,5,- / ,2,-,-,6 / 2,1,9,7,- / ,2,-,-,2",
        "Job,Stage,M1,M2 / A,Cut,4,5 / A,Paint,6,- / B,Cut,9,7 / B,Paint,2,-",
        "job,stage,machine,time / A,1,1,4 / A,1,2,5 / A,2,1,6 / B,1,1,9 / B,1,2,7 / B,2,1,2",
        "job,stage,machine,time / A,Cut,M1,4 / A,Cut,M2,5 / A,Dry,M1,6 / B,Cut,M1,9 / B,Cut,M2,7 / "
        "B,Dry,M1,2",
        "stage,machine,J1,J2 / Cut,A,4,9 / Cut,B,5,7 / Paint,A,6,2",
        ",Cut,,Paint / Job,M1,M2,M1 / A,4,5,6 / B,9,7,2",
        "job,seq,machine,time / A,20,C,6 / A,10,X,4 / A,10,Y,5 / B,10,X,9 / B,10,Y,7 / B,30,C,2",
        {
            "Cut": "job,Saw A,Saw B / A,4,5 / B,9,7",
            "Paint": "job,Booth / A,6 / B,2",
            "M": "machine,stage / Saw A,Cut / Saw B,Cut / Booth,Paint",
        },
    ],
)
def test_parallel_machines_as_people_list_them(content, kept):
    shop = kept(content)()
    assert (times(shop), list(map(len, route(shop)))) == (HYBRID, [2, 1])


MATRIX = "job,M1,M2,M3 / J1,4,5,6 / J2,9,7,2"


@pytest.mark.parametrize(
    "content",
    [
        {
            "Times": MATRIX,
            "Machines": "machine,M1,M2,M3 / stage,Cut,Cut,Paint / power,5,8,3 / idle power,1,2,1",
        },
        {"a": MATRIX, "b": ",M1,M2,M3 / Work centre,1,1,2 / Standby,1,2,1 / Working power,5,8,3"},
        "machine,M1,M2,M3 / stage,Cut,Cut,Paint / J1,4,5,6 / J2,9,7,2 / power,5,8,3 / standby,1,2,1",
        ",Cut,,Paint / " + MATRIX + " / Power,5,8,3 / Idle power,1,2,1",
    ],
)
def test_machines_may_be_listed_sideways(content, kept):
    shop = kept(content)()
    assert (times(shop), route(shop)) == (HYBRID, [["M1", "M2"], ["M3"]])
    assert [work.power for work in shop.jobs[1].processing.values()] == [5, 8, 3]
    assert [machine.standby_power for machine in shop.machines] == [1, 2, 1]


def test_a_row_below_the_matrix_may_count_the_machines_or_give_due_dates(kept):
    shop = kept("Job,Stage 1,Stage 2 / A,4,6 / B,9,2 / Machines,2,1")()
    assert (len(shop.jobs), list(map(len, route(shop)))) == (2, [2, 1])
    shop = kept("Stage,A,B / Cut,4,9 / Paint,6,2 / Due date,30,11")()
    assert (times(shop), [job.due for job in shop.jobs]) == ([[4, 6], [9, 2]], [30, 11])


def test_a_bad_cell_of_a_sideways_table_is_placed_as_the_user_sees_it(kept):
    read = kept({"Times": MATRIX, "Machines": "machine,M1,M2,M3 / stage,Cut,Cut,Paint / power,5,much,3"})
    assert "sheet 'Machines', column C, row 3 ('power'): 'much' is not a number" in refusal(read)


@pytest.mark.parametrize("machines", ['"M1, M2"', "M1/M2", "M1 or M2"])
def test_a_cell_may_list_machines_that_stand_in_for_each_other(machines, kept):
    shop = kept(f"job,stage,machine,time / A,Cut,{machines},3 / B,Cut,M1,4")()
    assert (route(shop), times(shop)) == ([["M1", "M2"]], [[3, 3], [4, 0]])
    assert "several machines at once" in refusal(kept("job,stage,machine,time / A,Cut,M1 + M2,3"))


def test_a_machine_that_its_sheet_lacks_is_not_dropped(kept, caplog):
    machines = "machine,stage / M1,Cut / M2,Cut"
    assert "'M3' is in no stage" in refusal(kept({"Times": MATRIX, "Machines": machines}))
    assert len(kept({"Times": MATRIX.replace("M3", "Value"), "Machines": machines})().machines) == 2
    assert "('Value') is not used" in caplog.text


def test_times_by_stage_serve_machines_that_are_counted_into_the_stages(kept):
    read = kept({"Times": "job,S1,S2 / A,4,6", "Machines": "machine,power / M1,5 / M2,8 / M3,3"})
    assert times(read(stages=[2, 1])) == [[4, 4, 6]]
    assert "not which stage each is in" in refusal(read)
