"""The report on a plan that breaks rules: its violations and its chart, in one file without scripts."""

import base64
from html import escape

from hfsp.files import PathLike, write_file
from hfsp.report.figures import rendered
from hfsp.report.handout import plan_figure
from hfsp.report.palette import INK, LATE
from hfsp.shop.clock import Clock
from hfsp.shop.errors import counted
from hfsp.shop.plan_words import figures_of_plan
from hfsp.shop.timeline import Timeline

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{name}</title>
<style>
body {{ font: 15px/1.5 system-ui, sans-serif; color: {ink}; max-width: 80rem; margin: auto; padding: 1rem }}
h2, li::marker {{ color: {alarm}; font-weight: bold }}
figure {{ margin: 0; overflow-x: auto }}
img {{ width: 100%; min-width: 50rem }}
</style>
<h1>{name}</h1>
<h2>This plan cannot be run: {count}</h2>
<ol>{faults}</ol>
<p>{figures}</p>
<p>Mend the plan by hand, or keep its order and machines and have the times worked out again with
<code>hfsp check SHOP PLAN --retime --out new.xlsx</code>.</p>
<figure><img alt="Gantt chart with the violations marked" src="data:image/svg+xml;base64,{chart}"></figure>
</html>
"""


def write_draft_page(draft: Timeline, clock: Clock | None, title: str, path: PathLike) -> None:
    page = _PAGE.format(
        name=escape(draft.instance.name),
        ink=INK,
        alarm=LATE,
        count=counted(len(draft.faults), "violation"),
        faults="".join(f"\n<li>{escape(fault.words)}</li>" for fault in draft.faults),
        figures=escape(f"As it stands: {figures_of_plan(draft.instance, draft.verdict, clock)}."),
        chart=base64.b64encode(rendered(plan_figure(draft, clock, title), "svg")).decode(),
    )
    write_file(path, page.encode("utf-8", "replace"))
