import re
from dataclasses import fields
from pathlib import Path

import hfsp
from hfsp.io.results import read_schedules
from hfsp.shop.fields import fields_of
from hfsp.shop.survey import same_shop
from tests.shops import demo_shop

DOCS = Path(__file__).parents[2] / "docs"
PAGE = "".join(
    (DOCS / f"{name}.md").read_text(encoding="utf-8") for name in ("input-formats", "spreadsheets")
)


def examples(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


def test_the_files_on_the_page_are_one_shop_and_a_plan_for_it(read_text, tmp_path):
    (document,), (plan, table, *_) = examples("json"), examples("csv")
    assert same_shop(read_text(document), demo_shop()) and same_shop(read_text(table), demo_shop())
    (tmp_path / "plan.csv").write_text(plan)
    assert hfsp.check(demo_shop(), read_schedules(tmp_path / "plan.csv", demo_shop())).energy == 151


def test_the_code_on_the_page_runs():
    names = {}
    exec(examples("python")[0], names)
    assert names["shop"].stage_of == {"M1": 0, "M2": 0, "M3": 1}


def test_the_pages_name_every_field_and_option():
    parts = hfsp.Instance, hfsp.Stage, hfsp.Machine, hfsp.Job, hfsp.Processing
    names = {field.name for part in parts for field in fields_of(part) if not field.required}
    assert not [name for name in names if f"`{name}`" not in PAGE]
    assert not [option.name for option in fields(hfsp.Layout) if f"`{option.name}=" not in PAGE]
