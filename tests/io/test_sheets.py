import csv
from datetime import datetime
from itertools import product

import openpyxl
import pytest

from hfsp import InputError
from hfsp.io.guards import guard_formula, guard_spaces, unguard_formula, unguard_spaces
from hfsp.io.sheets import write_sheets

NAMES = ["=1+1", "007", "</script><b>", "齿轮", "#N/A", "@SUM(1)", "12"]


def test_a_workbook_holds_names_as_text_and_is_ready_to_print(tmp_path):
    clock = datetime(2027, 1, 4, 6)
    write_sheets(tmp_path / "a.xlsx", {"Plan": [["job", "start", "at"], *([n, 1.5, clock] for n in NAMES)]})
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["Plan"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [(name, "s") for name in NAMES]
    assert (sheet["B2"].value, sheet["C2"].value) == (1.5, clock)
    assert sheet["A1"].font.bold and not sheet["A2"].font.bold
    assert (sheet.freeze_panes, sheet.print_title_rows) == ("A2", "$1:$1")
    assert sheet.sheet_properties.pageSetUpPr.fitToPage
    assert sheet.column_dimensions["C"].width > len("2027-01-04 06:00")


def test_sheet_names_are_made_legal_and_distinct(tmp_path):
    write_sheets(tmp_path / "a.xlsx", {name: [["x"]] for name in ["a/b", "A:B", "x" * 40, "x" * 41]})
    titles = openpyxl.load_workbook(tmp_path / "a.xlsx").sheetnames
    assert titles == ["a_b", "A_B (2)", "x" * 31, "x" * 27 + " (2)"]


def test_csv_holds_the_first_sheet_and_guards_what_a_spreadsheet_would_change(tmp_path):
    write_sheets(tmp_path / "a.csv", {"Plan": [NAMES, [-1, None]], "More": [["x"]]})
    text = (tmp_path / "a.csv").read_text(encoding="utf-8")
    assert text.startswith("\ufeff")
    assert list(csv.reader(text[1:].splitlines())) == [
        ["'=1+1", "'007", "</script><b>", "齿轮", "#N/A", "'@SUM(1)", "12"],
        ["-1", ""],
    ]


def test_guards_are_reversible_for_every_short_text():
    for text in ("".join(letters) for size in range(6) for letters in product("'= 0a", repeat=size)):
        written = guard_formula(guard_spaces(text))
        assert unguard_spaces(unguard_formula(written.strip())) == text


def test_another_extension_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"must end in \.csv or \.xlsx"):
        write_sheets(tmp_path / "a.ods", {"Plan": [["x"]]})
