from pathlib import Path

import openpyxl
import pytest

import hfsp
from hfsp.io.tables.vocabulary import DECLARED
from hfsp.shop.rules import Rule
from hfsp.shop.scaling import scale
from hfsp.shop.survey import rules_of
from hfsp.solvers.exact.backends import refusal
from tests.plans import dispatched

FORMS = pytest.mark.parametrize("form", [(), ("--full",)], ids=["simple", "full"])


def names_in(sheets):
    *tables, settings = sheets
    headers = [*(cell for sheet in tables for cell in sheet[1]), *settings["A"][1:]]
    return {cell.value.split(" (")[0] for cell in headers}


@FORMS
def test_a_form_is_a_shop_with_examples_and_whole_help_for_each_column(cli, form):
    assert cli("template", "shop.xlsx", *form).status == 0
    assert "not used" not in cli("convert", "shop.xlsx", "a.json").err
    assert dispatched(hfsp.read("a.json")).points
    guide, *sheets = openpyxl.load_workbook("shop.xlsx")
    assert min(sheet.max_row for sheet in sheets) > 1
    assert names_in(sheets) == {
        word for cell in guide["B"][1:] if cell.value for word in cell.value.split(", ")
    }
    for column in "ABC":
        assert max(len(cell.value or "") for cell in guide[column]) < guide.column_dimensions[column].width


def test_the_simple_form_has_few_rules_and_no_notice(cli):
    cli("template", "shop.xlsx")
    assert "note" not in cli("convert", "shop.xlsx", "a.json").err
    shop = hfsp.read("a.json")
    assert set(rules_of(shop)) == {Rule.SHIFTS, Rule.DUE_DATES, Rule.HORIZON}
    assert refusal(scale(shop), "milp") is None
    assert [stage.name for stage in shop.stages] == ["Turning", "Milling", "Grinding"]


def test_the_full_form_has_every_field_and_uses_every_sheet(cli):
    cli("template", "shop.xlsx", "--full")
    _, *sheets = openpyxl.load_workbook("shop.xlsx")
    assert {name.replace("_", " ") for name in DECLARED} <= names_in(sheets)
    shop = hfsp.read("shop.xlsx")
    assert shop.tariff and shop.carbon and shop.pinned and shop.crews and shop.axes == ("makespan", "cost")
    assert set(rules_of(shop)) >= {Rule.SHIFTS, Rule.DOWNTIME, Rule.DUE_DATES, Rule.OWN_SETUPS}


@pytest.mark.parametrize("sheet", ["Stages", "Setups", "Shifts", "Downtime", "Tariff", "Carbon", "Pinned"])
def test_a_sheet_that_is_not_needed_can_be_deleted(cli, sheet):
    cli("template", "shop.xlsx", "--full")
    book = openpyxl.load_workbook("shop.xlsx")
    del book[sheet]
    book.save("less.xlsx")
    assert hfsp.read("less.xlsx") != hfsp.read("shop.xlsx")


def test_the_template_never_replaces_a_file(cli):
    Path("shop.xlsx").write_text("mine")
    assert cli("template", "shop.xlsx").status == cli("template", "shop.csv").status == 2
    assert Path("shop.xlsx").read_text() == "mine"
