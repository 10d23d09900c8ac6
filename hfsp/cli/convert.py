"""`hfsp convert`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from hfsp.cli.output import warn
from hfsp.cli.reading import Layout, with_reading_options


@with_reading_options
def convert(
    instance: Annotated[str, Argument(help="The shop: a file, or the name of an example.")],
    out: Annotated[Path, Argument(help="The new file: .json, .xlsx, .csv, .fjs (FJSPLIB) or .txt (Naderi).")],
    layout: Layout,
) -> None:
    """Write a shop in another format."""
    import hfsp
    from hfsp.files import require_writable
    from hfsp.io.instances import split_part
    from hfsp.shop.instance import size_in_words

    require_writable(out, split_part(instance)[0])
    shop = hfsp.read(instance, layout)
    hfsp.write_instance(shop, out)
    warn(f"Saved {out}: {size_in_words(shop)}")
