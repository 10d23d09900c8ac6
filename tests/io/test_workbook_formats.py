"""What .xlsx, .xls and .ods have in common, and where each has its own traps."""

import random
import re
import struct
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
import xlwt

from hfsp import InputError, Processing
from hfsp.io.content import read_content
from tests.io.books import ERROR, WRITERS, Page, as_ods, as_xls, as_xlsx, ods_of, unzipped, zipped

LONG = [["job", "stage", "machine", "time"], ["Gate", "Cut", "Saw", 4], ["Rail", "Cut", "Saw", 2.5]]
MACHINES = [["Machine", "Stage"], ["Saw", "Cut"]]
LAYOUTS = {
    "a list": {"Sheet1": Page(LONG)},
    "a matrix and its machines": {
        "Zeiten": Page([["Week 12"], [], [None, "Job", "Saw"], [None, "Gate", 4], [None, "Rail", "2,5"]]),
        "Maschinen": Page(MACHINES),
    },
    "merged cells": {
        "工时": Page(
            [["工件", "工序", "机器", "时间"], LONG[1], ["Rail", None, None, 2.5]],
            merged=[(1, 2, 1, 1), (1, 2, 2, 2)],
        )
    },
}
SHEET = "xl/worksheets/sheet1.xml"
every_format = pytest.mark.parametrize("kind", WRITERS)


def work(shop):
    return {job.name: job.processing for job in shop.jobs}


WORK = {"Gate": {"Saw": Processing(4)}, "Rail": {"Saw": Processing(2.5)}}


@pytest.fixture
def cells(tmp_path):
    def of(content):
        (tmp_path / "book").write_bytes(content)
        return [row.cells for row in read_content(tmp_path / "book").grids[0].rows]

    return of


@every_format
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_format_gives_the_same_shop_whatever_its_name(kind, layout, read_text, caplog):
    assert work(read_text(WRITERS[kind](LAYOUTS[layout]), "shop.dat")) == WORK
    assert not caplog.text


@every_format
def test_dates_clock_times_and_durations_keep_their_kind(kind, cells):
    row = [datetime(2027, 1, 4, 6, 30), date(2027, 1, 5), time(22), timedelta(hours=84), 7, 0.5, "x"]
    (read,) = cells(WRITERS[kind]({"a": Page([row])}))
    assert (read, list(map(type, read))) == (row, list(map(type, row)))


@pytest.mark.parametrize(
    ("code", "number", "expected"),
    [
        ("[h]:mm:ss", 0.0625, timedelta(minutes=90)),
        ("mm:ss", 90 / 86400, timedelta(seconds=90)),
        ("h:mm AM/PM", 0.75, time(18)),
        ("hh:mm", 1.0625, timedelta(hours=25.5)),
        ("hh:mm", 46391.25, datetime(2027, 1, 4, 6)),
        ("[$-409]d-mmm;@", 46391.25, datetime(2027, 1, 4, 6)),
        ('0.0 "h"', 1.5, 1.5),
        ("[Red]0.00\\ \\m\\i\\n", 1.5, 1.5),
    ],
)
def test_the_format_of_a_cell_tells_what_its_number_is(code, number, expected, cells, tmp_path):
    book = openpyxl.Workbook()
    book.active.cell(1, 1, number).number_format = code
    book.save(tmp_path / "a.xlsx")
    assert cells((tmp_path / "a.xlsx").read_bytes()) == [[expected]]


@every_format
def test_an_error_in_a_cell_is_not_taken_for_a_blank(kind, read_text):
    with pytest.raises(InputError, match=r"row 4, column D \('time'\): the cell holds the error '#DIV/0!'"):
        read_text(WRITERS[kind]({"a": Page([*LONG, ["Pin", "Cut", "Saw", ERROR]])}))


@every_format
@pytest.mark.parametrize(
    "old",
    [
        [["machine", "standby power"], ["Saw", 99]],
        [LONG[0], ["Gate", "Cut", "Saw", 40]],
        [["Order", "Release time"], ["Rail", 50]],
    ],
)
def test_a_hidden_sheet_is_passed_over(kind, old, read_text, caplog):
    shop = read_text(WRITERS[kind]({"Now": Page(LONG), "Old": Page(old, hidden=True)}))
    assert shop == read_text(as_xlsx({"Now": Page(LONG)}))
    assert "sheet 'Old' is hidden" in caplog.text


@every_format
def test_a_hidden_sheet_is_read_when_it_is_named(kind, read_text, caplog):
    book = WRITERS[kind]({"Cover": Page([["hello"]]), "Old data": Page(LONG, hidden=True)})
    assert work(read_text(book, sheets={"times": "old data"})) == WORK
    assert "is hidden" not in caplog.text


@every_format
@pytest.mark.parametrize(
    ("rows", "hidden", "named"),
    [
        ([[*row, more] for row, more in zip(LONG, ["power", 9, 9], strict=True)], [4], "E ('power')"),
        ([[more, *row] for row, more in zip(LONG, ["Duration", 1, 1], strict=True)], [0], "A ('Duration')"),
        ([["job", "Old", "Older", "Saw"], ["Gate", 1, 1, 4], ["Rail", 1, 1, 2.5]], [1, 2], "C ('Older')"),
    ],
)
def test_a_hidden_column_is_passed_over(kind, rows, hidden, named, read_text, caplog):
    assert (
        work(read_text(WRITERS[kind]({"a": Page(rows, hidden_columns=hidden), "b": Page(MACHINES)}))) == WORK
    )
    assert named in caplog.text
    assert "hidden and not used" in caplog.text


@every_format
def test_a_hidden_column_is_read_when_it_is_named(kind, read_text):
    book = WRITERS[kind]({"a": Page(LONG, hidden_columns=[3])})
    assert work(read_text(book, columns={"time": "Time"})) == WORK


@every_format
def test_hidden_rows_are_read_since_a_filter_hides_them_too(kind, read_text, caplog):
    assert work(read_text(WRITERS[kind]({"a": Page(LONG, hidden_rows=[2])}))) == WORK
    assert "row 3: 1 hidden row" in caplog.text


@pytest.mark.parametrize("name", ["workbook2.xml", "Book.xml", "main"])
def test_the_main_part_may_have_any_name(name, read_text):
    parts = unzipped(as_xlsx({"a": Page(LONG)}))
    parts = {k.replace("workbook.xml", name): v.replace("workbook.xml", name) for k, v in parts.items()}
    assert work(read_text(zipped(parts))) == WORK


@pytest.mark.parametrize(("main", "expected"), [("word/document.xml", "no workbook"), ("xl/a.bin", "xlsb")])
def test_other_office_files_are_named(main, expected, read_text):
    link = f'<Relationships><Relationship Type="x/officeDocument" Target="{main}"/></Relationships>'
    with pytest.raises(InputError, match=expected):
        read_text(zipped({"_rels/.rels": link, main: "<document/>"}))


def with_saved_values(formulas):
    """A workbook that asks to be calculated on opening, with a formula and its saved value for each power."""
    rows = [[*row, power] for row, power in zip(LONG, ["power", *formulas], strict=True)]
    parts, values = unzipped(as_xlsx({"a": Page(rows)})), iter(formulas.values())
    parts[SHEET] = re.sub("<v ?/>|<v></v>", lambda _: f"<v>{next(values)}</v>", parts[SHEET])
    return zipped(parts)


@pytest.mark.parametrize(
    "formulas",
    [{"=1-1": 0, "=0": 0}, {"=D2*0": 0, "=($D$2-4)/D3": 0}, {"=MAX(0,D2-9)": 0, "=MAX(0,D3-1)": 1.5}],
)
def test_a_formula_may_truly_give_zero(formulas, read_text):
    shop = read_text(with_saved_values(formulas))
    assert [job.processing["Saw"].power for job in shop.jobs] == list(formulas.values())


@pytest.mark.parametrize(
    "formulas",
    [{"=3*4": 0, "=0": 0}, {"=D2*2": 0, "=1": 1}, {"=SUM(D2:D3)": 0, "=0": 0}, {"=E3": 0, "=2": 0}],
)
def test_a_zero_that_stands_in_for_a_value_is_refused(formulas, read_text):
    with pytest.raises(InputError, match=r"row 2, column E .* no saved value"):
        read_text(with_saved_values(formulas))


def test_an_xls_formula_without_a_value_is_pointed_out(read_text, caplog):
    read_text(as_xls({"a": Page([*LONG, ["Gate", "Cut", "Knife", xlwt.Formula("1+1")]])}))
    assert "row 4: 1 cell" in caplog.text


def ods_row(cell, rows=1):
    row = f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'
    return ods_of(f'<table:table table:name="a">{row}</table:table>')


ONE = '<table:table-cell office:value-type="float" office:value="1" {}/>'


def test_ods_repeats_cells_and_keeps_comments_out_of_them(cells):
    text = (
        '<table:table-cell office:value-type="string"><office:annotation><text:p>ask</text:p>'
        '</office:annotation><text:p>Big<text:s text:c="2"/><text:span>red</text:span> gate</text:p>'
        "</table:table-cell>"
    )
    assert (
        cells(ods_row(text + ONE.format('table:number-columns-repeated="2"'), 2))
        == [["Big  red gate", 1, 1]] * 2
    )


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (ods_row(ONE.format(""), 10**9), "600,000 rows"),
        (ods_row(ONE.format('table:number-columns-repeated="999999999"')), "16,384 columns"),
        (ods_row(ONE.format('table:number-columns-repeated="16000"'), 1000), "10,000,000 cells"),
        (ods_row(ONE.format('table:number-rows-spanned="999999999"')), "merged ranges cover"),
        (ods_row(ONE.format('table:number-columns-repeated="-1"')), "damaged"),
        (
            ods_row('<table:table-cell><text:p><text:s text:c="999999999"/></text:p></table:table-cell>'),
            "empty",
        ),
        (ods_of("<table:table/>" * 1101), "1,100 sheets"),
        (as_ods({"a": Page(LONG)})[:300], "damaged"),
        (as_xls({"a": Page(LONG)})[:1500], "damaged"),
        (zipped({"content.xml": "x", "META-INF/manifest.xml": "<a><encryption-data/></a>"}), "password"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_limits_hold_in_the_other_formats(content, expected, read_text):
    with pytest.raises(InputError, match=expected):
        read_text(content)


def test_two_cells_far_apart_in_an_xls_take_no_room(cells):
    rows = [[1], *[[]] * 65_534, [None] * 255 + [2]]
    assert [row[-1] for row in cells(as_xls({"a": Page(rows)}))] == [1, 2]


def test_an_xls_whose_short_sectors_run_in_a_circle_is_refused(read_text):
    content = bytearray(as_xls({"a": Page(LONG)}))
    struct.pack_into("<iii", content, 56, 2**20, 0, 1)  # every stream is short; their table is sector 0
    struct.pack_into("<i", content, 512, 0)
    with pytest.raises(InputError, match="damaged"):
        read_text(bytes(content))


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_a_damaged_workbook_gives_a_shop_or_a_message(kind, read_text):
    whole, rng = WRITERS[kind](LAYOUTS["merged cells"]), random.Random(0)
    inner = unzipped(whole)["content.xml"].encode() if kind == "ods" else whole
    refused = 0
    for at in rng.choices([n for n, byte in enumerate(inner) if byte], k=200):
        broken = inner[:at] + bytes([rng.randrange(256)]) + inner[at + 1 :]
        try:
            assert read_text(zipped({"content.xml": broken}) if kind == "ods" else broken, "book").jobs
        except InputError as error:
            refused += "book: " in str(error)
    assert refused
