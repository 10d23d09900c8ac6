import re
import subprocess
import sys
import zipfile
from datetime import datetime

import pandas as pd
import pytest

import hfsp
from hfsp import InputError, Processing, Setup
from hfsp.shop.survey import same_shop

MACHINES = [
    ["Machine", "Stage", "Power", "Idle"],
    ["T1", "Turn", 6, 2],
    ["T2", "Turn", 9, 3],
    ["G", "Grind", 5, 4],
]
MATRIX = [[None, "T1", "T2", "G"], ["Shaft", 12, 9, 14], ["Axle", "-", 7.5, 3]]
LONG = [
    ["job", "machine", "time"],
    *([r[0], m, t] for r in MATRIX[1:] for m, t in zip(MATRIX[0][1:], r[1:], strict=True)),
]
SHOP = hfsp.Instance(
    [
        hfsp.Stage("Turn", [hfsp.Machine("T1", 2), hfsp.Machine("T2", 3)]),
        hfsp.Stage("Grind", [hfsp.Machine("G", 4)]),
    ],
    [
        hfsp.Job("Shaft", {"T1": Processing(12, 6), "T2": Processing(9, 9), "G": Processing(14, 5)}),
        hfsp.Job("Axle", {"T2": Processing(7.5, 9), "G": Processing(3, 5)}),
    ],
)


def turned(rows):
    return list(map(list, zip(*rows, strict=True)))


def rewritten(path, change, part="xl/worksheets/sheet1.xml"):
    """A workbook with one of its parts changed."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in parts.items():
            archive.writestr(name, change(text) if name == part else text)
    return path


TIMES = {
    "long": LONG,
    "jobs down": MATRIX,
    "machines down": turned(MATRIX),
    "labelled corner": [["Job \\ Machine", *MATRIX[0][1:]], *MATRIX[1:]],
    "title and margins": [["Week 12"], [], *([None, *row] for row in MATRIX)],
    "numbers as text": [MATRIX[0], ["Shaft", " 12 ", "9", "14"], ["Axle", None, "7,5", 3.0000000000000004]],
}


@pytest.mark.parametrize("form", TIMES)
def test_sheets_are_recognised_by_their_content(form, read_book, caplog):
    assert read_book({"Sheet1": MACHINES, "Sheet2": TIMES[form], "Sheet3": []}) == SHOP
    assert not caplog.text


def test_one_sheet_may_hold_machines_and_their_times(read_book):
    rows = [[*machine, *times[1:]] for machine, times in zip(MACHINES, turned(MATRIX), strict=True)]
    assert read_book({"Sheet1": rows}) == SHOP


def test_merged_cells_hold_their_value_throughout(read_book):
    rows = [["Our shop"], ["job", "stage", "machine", "time"], ["A", "Cut", "C1", 4], [None, None, "C2"]]
    shop = read_book({"x": rows}, merged=["A1:D1", "A3:A4", "B3:B4", "D3:D4"])
    assert shop.jobs[0].processing == {"C1": Processing(4), "C2": Processing(4)}


@pytest.mark.parametrize("merged", [[], ["A1:A2", "B1:C1"]])
def test_stages_may_stand_above_their_machines(merged, read_book):
    rows = [["Job" if merged else None, "Turn", None, "Grind"], ["Job", *MATRIX[0][1:]], *MATRIX[1:]]
    assert read_book({"x": rows}, merged).stage_of == SHOP.stage_of


def test_options_open_a_workbook_of_unlabelled_matrices(read_book, caplog):
    book = {
        "Base": [[None, "Stage1", "Stage2"], ["J1", 1, 2]],
        "Real": [[None, "M1", "M2", "M3"], ["J1", 4, 5, 6]],
        "Watts": [[None, "on", "idle", "reset"], *([f"M{m}", 5.399999999999999, 2, 4] for m in (1, 2, 3))],
    }
    with pytest.raises(InputError, match="'Base', 'Real' may each hold the times; choose with Layout"):
        read_book(book)
    with pytest.raises(InputError, match=r"found 3 machines .* add up to 4"):
        read_book(book, sheets={"times": "Real"}, stages=[2, 2])
    columns = {"power": "on", "switch_energy": "reset"}
    shop = read_book(book, sheets={"times": "Real"}, stages=[2, 1], columns=columns)
    assert shop.stage_of == {"M1": 0, "M2": 0, "M3": 1}
    assert (shop.machines[2], shop.jobs[0].processing["M3"]) == (hfsp.Machine("M3", 2, 4), Processing(6, 5.4))
    assert "sheet 'Base' is not used" in caplog.text


def test_a_matrix_that_may_go_either_way_needs_the_users_word(read_book):
    book = {"x": [[None, "a", "b"], ["c", 1, 2], ["d", 3, 4]]}
    with pytest.raises(InputError, match="matrix_rows"):
        read_book(book, stages=[2])
    assert [job.name for job in read_book(book, stages=[2], matrix_rows="machines").jobs] == ["a", "b"]


def test_a_matrix_by_stage_serves_all_machines_of_the_stage(read_book):
    times = [["Times (min)"], ["job", "Turn", "Grind", "Total"], ["A", 4, 5, 9]]
    shop = read_book({"x": times, "y": MACHINES})
    assert shop.jobs[0].processing == {"T1": Processing(4, 6), "T2": Processing(4, 9), "G": Processing(5, 5)}
    assert shop.time_unit == "min"
    assert len(read_book({"x": times, "y": [["stage", "machines"], ["Turn", 3], ["Grind", 1]]}).machines) == 4


def test_a_power_matrix_overrides_the_machines_power(read_book):
    shop = read_book({"Machines": MACHINES, "Times": MATRIX, "Power (W)": [MATRIX[0], ["Shaft", 500]]})
    assert [work.power for work in shop.jobs[0].processing.values()] == [0.5, 9, 5]


def test_a_changeover_matrix_leads_from_row_to_column(read_book, caplog):
    setups = [[None, "Shaft", "Axle"], ["Shaft", 0, 5], ["Axle", 2, 0]]
    expected = (Setup("Shaft", "Axle", 5), Setup("Axle", "Shaft", 2))
    shop = read_book({"设备": MACHINES, "加工时间": turned(MATRIX), "换模时间": setups})
    assert [machine.setups for machine in shop.machines] == [expected] * 3
    assert "apply to every machine" in caplog.text
    shop = read_book({"Machines": MACHINES, "Times": MATRIX, "Setups Turn": setups})
    assert [machine.setups for machine in shop.machines] == [expected, expected, ()]


def test_a_list_of_stages_sets_their_order(read_book):
    times = [["job", "Grind", "Turn"], ["Shaft", 14, 12]]
    shop = read_book({"Times": times, "Stages": [["stage"], ["Turn"], ["Grind"]]})
    assert [stage.name for stage in shop.stages] == ["Turn", "Grind"]


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        (
            {"Times": [*MATRIX, ["Pin", "=1+1"]]},
            "sheet 'Times', row 4, column B ('T1'): the formula has no saved",
        ),
        ({"Times": [*MATRIX, ["Pin", "#DIV/0!"]]}, "holds the error '#DIV/0!'"),
        ({"Times": [*MATRIX, ["Pin", datetime(2027, 5, 1)]]}, "a date or a clock time"),
        ({"Times": [*MATRIX, ["Pin", True]]}, "'TRUE' is not a number"),
        ({"Times": [*MATRIX, [None, 3]]}, "the row has a time, but no job"),
        ({"Times": [*LONG, ["Pin", "T11", 3]]}, "machine 'T11' is in no stage; did you mean 'T1'?"),
        ({"Times": [["job", "M1", "Coat"], ["A", 1, "red"], ["B", 2, "blue"]]}, "this one holds text"),
        ({"Jobs": [["job", "release"], ["Shaft 2", 3]]}, "no processing times; did you mean 'Shaft'?"),
        ({"Setups": [["machine", "from", "to", "time"], ["X", "a", "b", 1]]}, "unknown machine 'X'"),
        ({"Times": [["hello"]]}, "no rows below the header"),
    ],
)
def test_a_message_names_sheet_place_and_cause(more, expected, read_book):
    with pytest.raises(InputError, match=re.escape(expected)):
        read_book({"Times": MATRIX, "Machines": MACHINES} | more)


def test_a_formula_gives_its_saved_value(save_book):
    path = save_book({"Times": [MATRIX[0], ["Shaft", "=3*4", 9, 14], MATRIX[2]], "Machines": MACHINES})
    assert (
        hfsp.read(rewritten(path, lambda text: re.sub("</f><v ?/>|</f><v></v>", "</f><v>12</v>", text)))
        == SHOP
    )


def test_a_wrong_dimension_in_the_file_does_not_matter(save_book):
    path = save_book({"Times": MATRIX, "Machines": MACHINES})
    assert hfsp.read(rewritten(path, lambda text: text.replace("A1:D3", "A1:XFD1048576"))) == SHOP


@pytest.mark.parametrize(
    ("old", "new", "times", "expected"),
    [
        ("</sheetData>", '<mergeCell ref="A1:XFD1048576"/>', 1, "merged ranges cover more cells"),
        ("</sheetData>", "<row><c><v>1</v></c></row>", 600_001, "600,000 rows"),
        ("</sheetData>", '<row><c r="XFD9"><v>1</v></c></row>', 700, "10,000,000 cells"),
        ("</sheetData>", "<a>", 100, "nested too deeply"),
        ("</sheetData>", " ", 3 * 2**20, "over 1 MB long"),
        ("</sheetData>", '<row><c t="s"><v>99</v></c></row>', 1, "damaged"),
        ("<worksheet", '<!DOCTYPE a [<!ENTITY b "c">]>', 1, "document type"),
    ],
)
def test_a_workbook_past_the_limits_is_refused(old, new, times, expected, save_book):
    path = rewritten(save_book({"Times": MATRIX}), lambda text: text.replace(old, new * times + old))
    with pytest.raises(InputError, match=expected):
        hfsp.read(path)


def test_a_zip_bomb_is_refused_before_it_is_unpacked(save_book):
    path = save_book({"Times": MATRIX})
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("xl/big.xml", "x")
        archive.getinfo("xl/big.xml").file_size = 2**30
    with pytest.raises(InputError, match="unpacks to more than the limit of 200 MB"):
        hfsp.read(path)


def test_a_workbook_cut_short_is_called_damaged(save_book, read_text):
    with pytest.raises(InputError, match="damaged"):
        read_text(save_book({"Times": MATRIX}).read_bytes()[:900], "cut.xlsx")


@pytest.mark.parametrize(
    ("rows", "expected"),
    [(10_001, "10,001 jobs"), (50_000, "in the first 20,000 rows alone"), (600_001, "600,000 rows")],
)
def test_a_csv_past_the_limits_is_refused(rows, expected, read_text):
    with pytest.raises(InputError, match=expected):
        read_text("job,stage,machine,time\n" + "".join(f"{n},S,M,1\n" for n in range(rows)))


def test_frames_are_read_like_sheets(save_book):
    machines = pd.DataFrame(MACHINES[1:], columns=MACHINES[0])
    matrix = pd.DataFrame({"T1": [12, None], "T2": [9, 7.5], "G": [14, 3]}, ["Shaft", "Axle"])
    assert hfsp.read({"a": matrix, "b": machines}) == SHOP
    assert hfsp.read({"a": matrix.T.convert_dtypes(), "b": machines.set_index("Machine")}) == SHOP
    path = save_book({"Times": MATRIX, "Machines": MACHINES})
    for header in (0, None):
        assert hfsp.read(pd.read_excel(path, sheet_name=None, header=header)) == SHOP
    long = pd.DataFrame(LONG[1:], columns=LONG[0]).merge(machines.rename(columns=str.lower))
    assert same_shop(hfsp.read(long), SHOP)


def test_a_short_float_keeps_its_decimal_and_a_bad_cell_is_placed():
    frame = pd.DataFrame({"job": ["A"], "stage": [1], "machine": [7], "time": pd.array([0.1], "float32")})
    assert hfsp.read(frame).jobs[0].processing == {"7": Processing(0.1)}
    with pytest.raises(InputError, match=r"row 0, column D \('time'\): the cell holds a date"):
        hfsp.read(frame.assign(time=pd.Timestamp(2027, 1, 4)))
    with pytest.raises(InputError, match="expected a path, a pandas DataFrame"):
        hfsp.read([1, 2])


def test_help_and_json_need_no_spreadsheet_library(tmp_path):
    hfsp.write_instance(SHOP, tmp_path / "a.json")
    script = (
        "import sys, hfsp.cli.main; assert 'numpy' not in sys.modules; hfsp.read(sys.argv[1]); "
        "print({'openpyxl', 'pandas', 'xlrd'} & set(sys.modules))"
    )
    ended = subprocess.run(
        [sys.executable, "-c", script, tmp_path / "a.json"], capture_output=True, text=True
    )
    assert ended.stdout == "set()\n"


def test_matrix_headers_name_the_listed_machines_in_any_case(read_book):
    assert read_book({"Machines": MACHINES, "Times": [[None, "t1", "t2", "g"], *MATRIX[1:]]}) == SHOP


def test_two_columns_of_machines_in_a_list_of_stages_are_refused(read_book):
    with pytest.raises(InputError, match="both seem to give the machine"):
        read_book({"Times": MATRIX, "Stages": [["stage", "machines", "resource"], ["Turn", 2, "T1"]]})


def test_a_listed_job_may_be_called_total(read_book):
    book = {
        "Times": [*LONG, ["Total", "G", 1]],
        "Machines": MACHINES,
        "Jobs": [["job", "release"], ["Axle", 1], ["Total", 5]],
    }
    assert {job.name: job.release for job in read_book(book).jobs}["Total"] == 5


def test_a_matrix_of_far_too_many_jobs_is_refused_early(read_text):
    with pytest.raises(InputError, match="in the first 20,000 rows alone"):
        read_text(",M1,M2\n" + "".join(f"J{n},1,2\n" for n in range(50_000)))
