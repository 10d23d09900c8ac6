"""`hfsp solve`, and how a command searches, saves and prints."""

import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from hfsp.cli.output import INTERRUPTED, say, say_table, uninterrupted, warn, with_information
from hfsp.cli.reading import Layout, ShopFiles, with_reading_options
from hfsp.cli.searching import Search, with_search_options
from hfsp.shop.errors import InputError, UnsuitedShopError, counted, located, notice

if TYPE_CHECKING:
    from hfsp import Result

Out = Annotated[Path | None, Option("--out", "-o", help="Save the result here, as JSON.")]

_ENDINGS = {
    "complete": "ended with a complete front",
    "generations": "ran all its generations",
    "interrupted": "was interrupted",
    "request answered": "answered the request",
    "target gap": "reached its target gap",
    "time limit": "reached its time limit",
}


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
) -> None:
    """Find the front of makespan or tardiness against energy, cost or carbon, and print it."""
    import hfsp

    require_out(out, instance, layout, warm_start)
    shop = hfsp.read(instance, layout)
    find = partial(hfsp.solve, shop, warm_start=warm_start, warm_share=warm_share, **search)
    search_and_save(find, instance, out, print_front)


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
    find: Callable[..., "Result"], instance: list[str], out: Path | None, show: Callable[["Result"], None]
) -> None:
    """`find` takes the callbacks of `hfsp.solve`."""
    from hfsp import write_result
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
            show(result)
        if out:
            warn(f"Saved {out}")
    if result.stop_reason == "interrupted":
        raise Exit(INTERRUPTED)


def print_front(result: "Result", more_columns: Mapping[str, Sequence[str]] | None = None) -> None:
    from hfsp.shop.choice import patience_in_words, pick
    from hfsp.shop.instance import size_in_words
    from hfsp.shop.numbers import readable
    from hfsp.shop.result import front_table, gap_in_words, plan_gap_in_words, seeds_in_words
    from hfsp.shop.survey import format_version
    from hfsp.solvers.run.shortfall import due_dates_in_words

    shop = result.instance
    # Programs that read the table of a shop of version 1 rely on its columns.
    rows = front_table(result, with_gaps=sys.stdout.isatty() or format_version(shop) > 1)
    for title, cells in (more_columns or {}).items():
        rows = [[*row, cell] for row, cell in zip(rows, [title, *cells], strict=True)]
    say(f"{shop.name}: {size_in_words(shop)}. {shop.description}".rstrip() + "\n")
    say_table(rows)
    proven = sum(point.proven for point in result.points)
    method = (
        f"{result.method} ({', then '.join(result.phases)})"
        if result.phases not in ((), (result.method,))
        else result.method
    )
    ending = _ENDINGS.get(result.stop_reason, f"stopped: {result.stop_reason}")
    if result.stop_reason == "target gap" and result.settings.keys() & {
        "deadline",
        "budget",
        "energy_budget",
    }:
        ending = "answered the request within its target gap"  # the gap below is that of the whole front
    points = counted(len(result.points), "point")
    say(f"\n{points}, {proven} proven. {method} {ending} after {result.run_time:.1f} s.")
    if words := seeds_in_words(result):
        say(words)
    if shop.time_unit == "h" and (hours := result.points[0].makespan) >= 48:
        say(f"Plan 1 takes {readable(hours)} h, which is {readable(hours / 24, 2)} days of 24 hours.")
    if not (point := pick(result)).proven and (words := plan_gap_in_words(result, point)):
        say(f"For plan {result.points.index(point) + 1}: {words[0].lower()}{words[1:]}")
    say(gap_in_words(result))
    for sentence in filter(None, (patience_in_words(result), due_dates_in_words(result))):
        say(sentence)


def _save_meanwhile(result: "Result", out: Path) -> None:
    from hfsp import write_result

    try:
        if out.is_file() or not out.exists():  # a pipe would get the result several times over
            write_result(result, out)
    except InputError as error:
        notice(f"{error}; the search goes on")
