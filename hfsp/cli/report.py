"""`hfsp report`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from hfsp.cli.choosing import Start, require_output
from hfsp.cli.output import warn
from hfsp.shop.errors import InputError


def report(
    result: Annotated[Path, Argument(help="A result of hfsp solve.")],
    out: Annotated[
        Path, Option("--out", "-o", help="An .html file; or .csv or .xlsx for the front as a table.")
    ],
    start: Start = None,
) -> None:
    """Write an interactive report: one HTML file that works offline."""
    import hfsp

    require_output(out, (".html", ".htm", ".csv", ".xlsx"), result)
    if out.suffix.lower() in (".html", ".htm"):
        hfsp.report.write_html(hfsp.read_result(result), out, start=start)
    elif start is None:
        hfsp.write_front(hfsp.read_result(result), out)
    else:
        raise InputError(
            f"{out}: a front's table has dates only from the shop's own start; leave out --start"
        )
    warn(f"Saved {out}")
