"""`hfsp template`."""

import os
from pathlib import Path
from typing import Annotated

from typer import Argument

from hfsp.cli.output import warn
from hfsp.shop.errors import InputError


def template(out: Annotated[Path, Argument(help="The new workbook, such as shop.xlsx.")]) -> None:
    """Write a filled-in workbook that explains how to enter your own shop."""
    from hfsp.io.sheets import write_sheets
    from hfsp.io.tables.writing.template import template_sheets

    if out.suffix.lower() != ".xlsx":
        raise InputError(f"{out}: the template is a workbook, so its name must end in .xlsx")
    if os.path.exists(out):  # noqa: PTH110 (never raises)
        raise InputError(
            f"{out}: the file exists and may hold your own shop; delete it or choose another name"
        )
    write_sheets(out, template_sheets())
    typed = f'"{out}"' if " " in str(out) else out
    warn(f"Saved {out}. Its first sheet explains the others. Then run: hfsp solve {typed}")
