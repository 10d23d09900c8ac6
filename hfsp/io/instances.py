"""Read and write an instance in any format. A file's content, not its name, tells its format."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from hfsp.files import PathLike, path_of, write_file
from hfsp.io.benchmark_text import read_benchmark_text
from hfsp.io.benchmark_writer import benchmark_text
from hfsp.io.content import read_content
from hfsp.io.instance_json import instance_from_json, instance_to_json
from hfsp.io.json_text import dump_json, parse_json
from hfsp.io.rates.attach import pending_rates, with_rates
from hfsp.io.result_json import is_result
from hfsp.io.sheets import write_sheets
from hfsp.io.sources import Source, grids_of, name_from, split_part, tables_in
from hfsp.io.tables.facts.moments import Moments
from hfsp.io.tables.facts.settings import start_of
from hfsp.io.tables.layout import Layout
from hfsp.io.tables.rounding import from_days
from hfsp.io.tables.shop_reader import shop_from_grids
from hfsp.io.tables.writing.workbook import long_table, workbook_sheets
from hfsp.shop.durations import report_days
from hfsp.shop.errors import InputError, located, notice, shown
from hfsp.shop.instance import Instance
from hfsp.shop.options import layout_option


def read_instance(source: Source, layout: Layout) -> Instance:
    if not isinstance(source, str | os.PathLike):
        return shop_from_grids(grids_of(source, layout), "shop", layout)
    path, part = split_part(source)
    if os.path.isdir(path):  # noqa: PTH112 (never raises)
        with located(source):
            files = tables_in(path)
        return shop_from_grids(grids_of(files, layout), name_from(path.resolve()), layout)
    with located(source):
        kind, text, grids = read_content(path, layout.encoding, benchmarks=True, layout=layout)
        name = name_from(path)
        if kind == "benchmark":
            return without_tables(read_benchmark_text(text, name, part, layout), layout)
        if part not in (None, 1):
            raise InputError(f"the file holds one shop, so there is no #{part}")
        if kind == "table":
            return shop_from_grids(grids, name, layout)
        document = parse_json(text)
        if is_result(document):
            document = document.get("instance")
        if isinstance(document, dict):
            document = document | {
                kind: {"rates": [[0, 0]], "unit": own.unit}
                for kind, own in pending_rates(layout).items()
                if not document.get(kind)
            }
        return without_tables(instance_from_json(document, name), layout)


def without_tables(shop: Instance, layout: Layout) -> Instance:
    """Of a layout, only the time unit, start and time zone mean something to a shop that is no table."""
    for name in ("sheets", "columns", "stages", "matrix_rows", "ignore", "flow_shop", "route", "per_piece"):
        if getattr(layout, name):
            raise InputError(f"this is no spreadsheet, so leave out {layout_option(**{name: ...})}")
    shop = _with_unit(shop, layout)
    start = layout.start and start_of(layout.start, Moments(layout, [], shop.time_unit))
    given: dict[str, Any] = {
        what: own for what, own in (("start", start), ("time_zone", layout.time_zone)) if own
    }
    for what, value in given.items():
        if getattr(shop, what) not in (None, value):
            raise InputError(
                f"the {what} is {getattr(shop, what)}, but {layout_option(**{what: ...})} says {value}"
            )
    return with_rates(replace(shop, **given) if given else shop, layout)


def _with_unit(shop: Instance, layout: Layout) -> Instance:
    if layout.time_unit in (None, shop.time_unit):
        return shop
    if layout.time_unit == "d" and not shop.time_unit:
        report_days()
        return replace(from_days(shop), time_unit="h")
    if shop.time_unit:
        raise InputError(
            f"the time unit is {shop.time_unit!r}, but {layout_option(time_unit=...)} says "
            f"{layout.time_unit!r}"
        )
    return replace(shop, time_unit=layout.time_unit)


def write_instance(instance: Instance, path: PathLike) -> None:
    """Write .json, .xlsx, .csv, .fjs (FJSPLIB) or .txt (Naderi), as the name ends.

    A format that cannot hold a rule or a number of the shop is refused; lost names get a notice.
    """
    if not isinstance(instance, Instance):
        raise InputError(
            f"write_instance takes an Instance first, such as result.instance, not {shown(instance)}"
        )
    suffix = path_of(path).suffix.lower()
    if suffix in (".json", ""):
        write_file(path, dump_json(instance_to_json(instance)) + "\n")
    elif suffix == ".xlsx":
        with located(path):
            sheets = workbook_sheets(instance)
        write_sheets(path, sheets)
    elif suffix == ".csv":
        with located(path):
            table = long_table(instance)
        write_sheets(path, {"Times": table})
        if instance.description or instance.name != name_from(Path(path)):
            notice(f"{path}: CSV does not keep the shop's name and description; the file's name serves.")
    elif suffix in (".fjs", ".txt"):
        with located(path):
            text = benchmark_text(instance, identical_machines=suffix == ".txt")
        write_file(path, text)
        notice(f"{path}: this format keeps no names; jobs and machines are numbered.")
    else:
        raise InputError(f"{path}: the name of a shop's file must end in .json, .xlsx, .csv, .fjs or .txt")
