"""`hfsp solve`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from hfsp.cli.output import INTERRUPTED, say, say_table, warn


def solve(
    instance: Annotated[str, Argument(help="The shop: a file, or the name of an example.")],
    out: Annotated[Path | None, Option("--out", "-o", help="Save the result here, as JSON.")] = None,
    method: Annotated[str, Option(help="auto, memetic, nsga2, cpsat or milp.")] = "auto",
    time_limit: Annotated[float | None, Option(help="Seconds, not counting compilation.")] = None,
    threads: Annotated[int | None, Option(help="[default: all cores]")] = None,
) -> None:
    """Find the front of makespan against energy, and print it."""
    import hfsp
    from hfsp.shop.result import front_table, gap_in_words

    result = hfsp.solve(hfsp.read(instance), method, time_limit=time_limit, threads=threads)
    say_table(front_table(result))
    say(gap_in_words(result))
    if out:
        hfsp.write_result(result, out)
        warn(f"Saved {out}")
    if result.stop_reason == "interrupted":
        raise Exit(INTERRUPTED)
