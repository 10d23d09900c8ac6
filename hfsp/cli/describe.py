"""`hfsp describe`."""

from hfsp.cli.output import say
from hfsp.cli.reading import Layout, ShopFiles, with_reading_options


@with_reading_options
def describe(
    instance: ShopFiles,
    layout: Layout,
) -> None:
    """Say how the shop was understood, with the load of each stage and the likely bottleneck."""
    import hfsp

    say(str(hfsp.describe(hfsp.read(instance, layout))))
