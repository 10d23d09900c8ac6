"""The manual's tables say what the code declares. A test that fails here shows the rows to paste."""

import dataclasses
import json
import re
from pathlib import Path

import pytest

import hfsp
from hfsp.io.instance_json import NEWEST_VERSION
from hfsp.io.result_json import result_to_text
from hfsp.shop import limits
from hfsp.shop.fields import classes_in, fields_of
from hfsp.shop.rules import Rule
from hfsp.solvers.methods.honoured import HONOURED
from hfsp.solvers.run.settings import METHODS
from tests.shops import demo_shop

ROOT = Path(__file__).parent.parent
PARTS = list(dict.fromkeys(classes_in(hfsp.Instance)))


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def section(name, heading):
    return re.split(r"\n#+ ", page(name).partition(f"# {heading}\n")[2])[0]


def table_in(text):
    return "\n".join(line for line in text.splitlines() if line.startswith("|"))


def table(header, rows):
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def rules_table():
    rows = [[rule.value, *("yes" if rule in HONOURED[m] else "**no**" for m in METHODS)] for rule in Rule]
    return table(["rule", *(f"`{method}`" for method in METHODS)], rows)


def fields_table(part):
    def kind(field):
        if field.choices:
            return f"one of {', '.join(f'`{choice}`' for choice in field.choices)}"
        return f"{field.kind.value}: `{field.of.__name__}`" if field.of else field.kind.value

    def default(field):
        if field.required:
            return "required"
        return "none" if field.default in (None, "", (), {}) else f"`{json.dumps(field.default)}`"

    holders = [field.since for outer in PARTS for field in fields_of(outer) if field.of is part]
    rows = [
        [f"`{f.key}`", kind(f), default(f), f.meaning, str(max(f.since, min(holders, default=1)))]
        for f in fields_of(part)
    ]
    return table(["field", "kind", "default", "meaning", "since"], rows)


@pytest.mark.parametrize("method", ["auto", "memetic", "cpsat"])
def test_the_main_methods_honour_every_rule(method):
    assert HONOURED[method] == set(Rule)


def test_the_table_of_rules_shows_what_each_method_honours():
    expected = rules_table()
    assert table_in(section("methods", "Which method honours which rule")) == expected, expected


@pytest.mark.parametrize("part", PARTS)
def test_the_tables_of_fields_are_the_declarations(part):
    expected = fields_table(part)
    assert table_in(section("input-formats", part.__name__)) == expected, expected


@pytest.mark.parametrize(
    "kind",
    [*PARTS, hfsp.Operation, hfsp.Point, hfsp.EnergyTerms, hfsp.Objectives, hfsp.PlanGap, hfsp.Progress],
)
def test_the_reference_lists_the_fields_of_a_class_in_their_order(kind):
    (listed,) = re.findall(rf"^\| `{kind.__name__}` \| ([^;|]*)", page("reference"), re.MULTILINE)
    names = getattr(kind, "_fields", None) or [field.name for field in dataclasses.fields(kind)]
    assert re.findall(r"`(\w+)`", listed) == list(names)


def test_the_reference_names_every_version_and_key_of_a_result():
    operation = hfsp.Operation("Shaft", "T1", 0, 12, "slow")
    point = hfsp.Point(12, 72, (operation,), tardiness=0, cost=1, carbon=1)
    document = json.loads(
        result_to_text(hfsp.Result(demo_shop(), (point,), lower_bound=(hfsp.Objectives(1, 1),)))
    )
    names = [*document, *document["points"][0], *document["points"][0]["operations"][0]]
    names += [f"hfsp-{kind}/{n + 1}" for kind in ("instance", "result") for n in range(NEWEST_VERSION)]
    assert [name for name in names if f"`{name}`" not in section("reference", "The result file")] == []


def test_the_page_on_limits_states_every_limit():
    as_written = {10**9: "10⁹", 10**14: "10¹⁴", 2**60: "2⁶⁰"}
    figures = re.findall(r"\d[\d,]*\d[⁰¹⁴⁶⁹]*|\d[⁰¹⁴⁶⁹]*", table_in(page("limits")))
    for name, most in vars(limits).items():
        if name.startswith("MAX_"):
            assert as_written.get(most, f"{most >> 20 if 'BYTES' in name else most:,}") in figures, name


def test_the_files_and_tests_that_the_architecture_names_exist():
    text = page("architecture")
    paths = re.findall(r"`((?:hfsp|models|solvers|validation|tests|\.ci)/[\w/.]*)`", text)
    assert paths and [path for path in paths if not (ROOT / path).exists()] == []
    tree, folders = text.split("```")[1], []
    for indent, name in re.findall(r"^( *)(\w+/|\w+\.py) ", tree.replace("\n", " \n"), re.MULTILINE):
        folders[len(indent) // 2 :] = [name]
        assert ROOT.joinpath(*folders).exists(), folders
    assert folders
