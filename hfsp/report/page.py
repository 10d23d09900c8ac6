"""The HTML report: one file that holds its data, style and scripts, and fetches nothing."""

import base64
import hashlib
import json
from datetime import datetime
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

from hfsp.files import PathLike, write_file
from hfsp.io.results import require_result
from hfsp.report import palette
from hfsp.report.fronts import front_view
from hfsp.shop.choice import figures_in_words, pick, trade_in_words
from hfsp.shop.clock import Clock
from hfsp.shop.instance import size_in_words
from hfsp.shop.numbers import Number
from hfsp.shop.result import Point, Result, front_table, gap_in_words
from hfsp.shop.timeline import timeline_of
from hfsp.shop.units import unit_of
from hfsp.shop.version import __version__

_SCRIPTS = ("shop.js", "drawing.js", "front.js", "gantt.js", "energy.js", "tables.js", "main.js")
_STATE_CODES = {"off": -1, "standby": -2, "setup": -3}  # work is the number of its job


def write_html(result: Result, path: PathLike, *, start: datetime | str | None = None) -> None:
    """Save the interactive report, which opens on the knee. `start` is the clock time of time 0."""
    require_result(result, "write_html")
    data = json.dumps(_data(result, start), separators=(",", ":"), allow_nan=False)
    script = '"use strict";\n' + "\n".join(map(_asset, _SCRIPTS))
    shop = result.instance
    page = Template(_asset("page.html")).substitute(
        name=escape(shop.name),
        size=size_in_words(shop),
        description=escape(shop.description),
        quality=gap_in_words(result),
        origin=escape(f"Method {result.method}, {result.run_time:.1f} s. Made by hfsp {__version__}."),
        style=_asset("page.css"),
        data=data.replace("<", "\\u003c"),  # no name can close the element
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    write_file(path, page.encode("utf-8", "replace"))


def _asset(name: str) -> str:
    return (files("hfsp.report") / "web" / name).read_text(encoding="utf-8")


def _data(result: Result, start: datetime | str | None) -> dict[str, Any]:
    knee, shop = pick(result), result.instance
    colours = palette.work_colours(shop)
    job_number = {job.name: number for number, job in enumerate(shop.jobs)}
    work_power: dict[str, dict[int, Number]] = {machine.name: {} for machine in shop.machines}
    plans = [_plan(result, point, job_number) for point in result.points]
    for point in result.points:
        for job, machine, _, _ in point.operations:
            number = job_number[job]
            work_power[machine][number] = shop.jobs[number].processing[machine].power
    return {
        "name": shop.name,
        "units": {kind: unit_of(shop, kind) for kind in ("time", "power", "energy")},
        "clock": None if start is None else _clock(Clock(shop, start), result),
        "basePower": shop.base_power,
        "stages": [stage.name for stage in shop.stages],
        "machines": [
            {
                "name": machine.name,
                "stage": shop.stage_of[machine.name],
                "power": {"off": 0, "standby": machine.standby_power, "setup": machine.setup_power},
                "switchEnergy": machine.switch_energy,
                "workPower": work_power[machine.name],
            }
            for machine in shop.machines
        ],
        "jobs": list(job_number),
        "colours": {"jobs": list(colours.of_job.values()), "legend": colours.legend, "terms": palette.TERMS},
        "view": front_view(result.front, result.lower_bound)._asdict(),
        "frontTable": front_table(result),
        "knee": result.points.index(knee),
        "plans": plans,
    }


def _clock(clock: Clock, result: Result) -> dict[str, Any]:
    clock.at(result.points[-1].makespan)  # fails if the calendar ends first
    return {"start": f"{clock.start.isoformat()}Z", "secondsPerUnit": clock.seconds_per_unit}


def _plan(result: Result, point: Point, job_number: dict[str, int]) -> dict[str, Any]:
    """A point. Each machine's line is its first start, then the code and the end of each span."""
    timeline = timeline_of(result.instance, point)
    verdict, lines = timeline.verdict, []
    for spans in timeline.spans.values():
        line = [span.start for span in spans[:1]]
        for span in spans:
            line += _STATE_CODES.get(span.state) or job_number[span.job or ""], span.end
        lines.append(line)
    return {
        "makespan": verdict.makespan,
        "energy": verdict.energy,
        "proven": point.proven,
        "figures": figures_in_words(result, point),
        "trade": trade_in_words(result, point),
        "terms": verdict.energy_terms,
        "machineTerms": [[round(term, 9) for term in own] for own in verdict.energy_by_machine.values()],
        "lines": lines,
    }
