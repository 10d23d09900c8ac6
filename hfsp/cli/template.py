"""`hfsp template`."""

import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from hfsp.cli.output import warn
from hfsp.shop.errors import InputError
from hfsp.shop.options import quoted


def template(
    out: Annotated[Path, Argument(help="The new workbook, such as shop.xlsx.")],
    full: Annotated[
        bool,
        Option("--full", help="With every sheet and column: changeovers, downtime, prices, crews and more."),
    ] = False,
) -> None:
    """Write a filled-in workbook that explains how to enter your own shop."""
    from hfsp.io.sheets import write_sheets
    from hfsp.io.tables.writing.template import template_sheets

    if out.suffix.lower() != ".xlsx":
        raise InputError(f"{out}: the template is a workbook, so its name must end in .xlsx")
    if os.path.exists(out):  # noqa: PTH110 (never raises)
        raise InputError(
            f"{out}: the file exists and may hold your own shop; delete it or choose another name"
        )
    write_sheets(out, template_sheets(full))
    more = "" if full else " --full gives a form with changeovers, downtime, prices and crews."
    warn(f"Saved {out}. Its first sheet explains the others.{more}")
    warn(f"Fill it in, and run: hfsp solve {quoted(str(out))} --out result.json")
