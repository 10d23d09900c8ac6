"""`hfsp convert`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from hfsp.cli.output import warn
from hfsp.cli.reading import Layout, ShopFiles, with_reading_options


@with_reading_options
def convert(
    instance: ShopFiles,
    out: Annotated[Path, Argument(help="The new file: .json, .xlsx, .csv, .fjs (FJSPLIB) or .txt (Naderi).")],
    layout: Layout,
) -> None:
    """Write a shop in another format."""
    import hfsp
    from hfsp.files import require_writable
    from hfsp.io.sources import files_of
    from hfsp.shop.instance import size_in_words

    require_writable(out, *files_of(instance, layout))
    shop = hfsp.read(instance, layout)
    hfsp.write_instance(shop, out)
    warn(f"Saved {out}: {size_in_words(shop)}")
