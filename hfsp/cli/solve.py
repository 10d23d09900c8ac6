"""`hfsp solve`, and how a command searches, saves and prints."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from hfsp.cli.output import INTERRUPTED, uninterrupted, warn, with_information
from hfsp.cli.reading import Layout, ShopFiles, with_reading_options
from hfsp.cli.searching import Search, with_search_options
from hfsp.shop.errors import InputError, UnsuitedShopError, located, notice

if TYPE_CHECKING:
    from hfsp import Result

Out = Annotated[Path | None, Option("--out", "-o", help="Save the result here, as JSON.")]
AllRows = Annotated[
    bool | None,
    Option(
        "--all/--few",
        help="Print all plans, or the few that matter. [default: few on a terminal, all in a pipe]",
        show_default=False,
    ),
]


@with_reading_options
@with_search_options
def solve(
    instance: ShopFiles,
    layout: Layout,
    search: Search,
    out: Out = None,
    warm_start: Annotated[
        str | None, Option(metavar="cpsat|milp|FILE", help="Start from an exact solver, a result or a plan.")
    ] = None,
    warm_share: Annotated[
        float, Option(help="The share of the time for cpsat or milp as warm start.")
    ] = 0.25,
    all_rows: AllRows = None,
) -> None:
    """Find the front of makespan or tardiness against energy, cost or carbon, and recommend a plan."""
    import hfsp
    from hfsp.cli.front import say_front

    require_out(out, instance, layout, warm_start)
    shop = hfsp.read(instance, layout)
    find = partial(hfsp.solve, shop, warm_start=warm_start, warm_share=warm_share, **search)
    search_and_save(find, instance, out, all_rows, say_front)


def require_out(
    out: Path | None, instance: list[str], layout: Layout, other_input: str | Path | None
) -> None:
    from hfsp.files import require_writable
    from hfsp.io.sources import files_of

    if out:
        if out.suffix.lower() in (".csv", ".xlsx", ".html", ".png", ".svg", ".pdf"):
            raise InputError(f"{out}: a result is JSON; save it so, and then use hfsp pick, report or plot")
        require_writable(out, *files_of(instance, layout), other_input)


def search_and_save(
    find: Callable[..., "Result"],
    instance: list[str],
    out: Path | None,
    all_rows: bool | None,
    show: Callable[["Result", bool | None], None],
) -> None:
    """`find` takes the callbacks of `hfsp.solve`."""
    from hfsp import write_result
    from hfsp.cli.front import say_next_commands
    from hfsp.cli.progress import progress_bar

    try:
        with located(", ".join(instance), UnsuitedShopError), with_information(), progress_bar() as progress:
            result = find(progress=progress, checkpoint=partial(_save_meanwhile, out=out) if out else None)
    except KeyboardInterrupt:
        warn("Interrupted before there was a plan to keep.")
        raise
    with uninterrupted():
        try:
            if out:
                write_result(result, out)
        finally:
            show(result, all_rows)
        if out:
            warn(f"Saved {out}")
        say_next_commands(result, out, all_rows)
    if result.stop_reason == "interrupted":
        raise Exit(INTERRUPTED)


def _save_meanwhile(result: "Result", out: Path) -> None:
    from hfsp import write_result

    try:
        if out.is_file() or not out.exists():  # a pipe would get the result several times over
            write_result(result, out)
    except InputError as error:
        notice(f"{error}; the search goes on")
