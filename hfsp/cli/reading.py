"""The options that say how to read a spreadsheet, shared by every command that takes a shop."""

from typing import Annotated

from typer import Argument, Option

from hfsp.cli.option_groups import Command, with_options
from hfsp.io.tables.layout import Layout
from hfsp.io.tables.vocabulary import ROLES
from hfsp.shop.errors import InputError, shown

__all__ = ["Layout", "ShopFiles", "with_reading_options"]

ShopFiles = Annotated[
    list[str], Argument(help="The shop: a file, several tables, a folder of them, or the name of an example.")
]


def with_reading_options(command: Command) -> Command:
    """Replace a command's parameter `layout: Layout` by the options that make one."""
    return with_options(command, "layout", _layout)


def _layout(
    sheet: Annotated[
        list[str] | None, Option(metavar="ROLE=NAME", help=f"The sheet for a role: {', '.join(ROLES)}.")
    ] = None,
    column: Annotated[
        list[str] | None, Option(metavar="FIELD=HEADER", help="The column for a field, as in power=on.")
    ] = None,
    stages: Annotated[
        str | None, Option(metavar="3,3,2", help="Machines in each stage, if the table does not say.")
    ] = None,
    time_unit: Annotated[
        str | None, Option(metavar="s|min|h", help="The unit of the times; powers are then kW, energies kWh.")
    ] = None,
    matrix_rows: Annotated[
        str | None, Option(metavar="jobs|machines|stages", help="What the rows of a time matrix are.")
    ] = None,
    decimal: Annotated[
        str | None, Option(metavar=".|,", help="The decimal mark, where 1,234 is unclear.")
    ] = None,
    encoding: Annotated[
        str | None, Option(metavar="NAME", help="Of a text file, if the guess is wrong.")
    ] = None,
) -> Layout:
    try:
        counts = [] if stages is None else [int(count) for count in stages.split(",")]
    except ValueError:
        raise InputError(
            f"--stages takes each stage's number of machines, as in 3,3,2, not {shown(stages)}"
        ) from None
    return Layout(
        sheets=_pairs(sheet, "--sheet", "times=Sheet1"),
        columns=_pairs(column, "--column", "power=on"),
        stages=counts,
        time_unit=time_unit,
        matrix_rows=matrix_rows,
        decimal=decimal,
        encoding=encoding,
    )


def _pairs(given: list[str] | None, option: str, example: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in given or []:
        key, _, name = text.partition("=")
        key = key.strip().lower().replace("-", "_")
        if not name:
            raise InputError(f"{option} takes a pair such as {example}, not {shown(text)}")
        if pairs.setdefault(key, name) != name:
            raise InputError(f"{option} gives {shown(key)} twice")
    return pairs
