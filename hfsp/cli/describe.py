"""`hfsp describe`."""

from typing import Annotated

from typer import Argument

from hfsp.cli.output import say
from hfsp.cli.reading import Layout, with_reading_options


@with_reading_options
def describe(
    instance: Annotated[str, Argument(help="The shop: a file, or the name of an example.")],
    layout: Layout,
) -> None:
    """Say how the shop was understood, with the load of each stage and the likely bottleneck."""
    import hfsp

    say(str(hfsp.describe(hfsp.read(instance, layout))))
