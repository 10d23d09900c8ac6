"""`hfsp solve`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

from typer import Exit, Option

from hfsp.cli.output import INTERRUPTED, say, say_table, uninterrupted, warn, with_information
from hfsp.cli.reading import Layout, ShopFiles, with_reading_options
from hfsp.shop.errors import InputError, UnsuitedShopError, counted, located, notice

if TYPE_CHECKING:
    from hfsp import Nsga2Options, Result
    from hfsp.solvers.run.settings import MethodName

_ENDINGS = {
    "complete": "ended with a complete front",
    "generations": "ran all its generations",
    "interrupted": "was interrupted",
    "request answered": "answered the request",
    "time limit": "reached its time limit",
}


@with_reading_options
def solve(
    instance: ShopFiles,
    layout: Layout,
    out: Annotated[Path | None, Option("--out", "-o", help="Save the result here, as JSON.")] = None,
    objectives: Annotated[
        str | None, Option(metavar="FIRST,SECOND", help="makespan,energy or tardiness,energy.")
    ] = None,
    method: Annotated[str, Option(help="auto, memetic, nsga2, cpsat or milp.")] = "auto",
    time_limit: Annotated[
        str | None, Option(metavar="SECONDS", help="Or as 5min. Compilation is not counted.")
    ] = None,
    generations: Annotated[int | None, Option(help="A budget that gives the same front again.")] = None,
    seed: Annotated[int, Option(help="Of the random numbers.")] = 0,
    threads: Annotated[int | None, Option(help="[default: all cores]")] = None,
    warm_start: Annotated[
        str | None, Option(metavar="cpsat|milp|FILE", help="Start from an exact solver, a result or a plan.")
    ] = None,
    warm_share: Annotated[
        float, Option(help="The share of the time for cpsat or milp as warm start.")
    ] = 0.25,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Work on this Dask cluster.")] = None,
    max_points: Annotated[int | None, Option(help="At most so many points, well spread.")] = None,
    ends: Annotated[bool, Option("--ends", help="Only the two ends; the same as --max-points 2.")] = False,
    energy_step: Annotated[float | None, Option(help="cpsat, milp: the least saving between points.")] = None,
    deadline: Annotated[
        str | None, Option(metavar="TIME", help="cpsat, milp: only the least energy by this time, as 84h.")
    ] = None,
    energy_budget: Annotated[
        float | None, Option(help="cpsat, milp: only the least makespan within it.")
    ] = None,
    variant: Annotated[int, Option(help="nsga2: the paper's variant 1, 2 or 3.")] = 3,
    population: Annotated[int, Option(help="nsga2: members.")] = 40,
    crossover_rate: Annotated[float, Option(help="nsga2: the chance that a pair is crossed.")] = 0.75,
    mutation_rate: Annotated[float, Option(help="nsga2: the chance that a member mutates.")] = 1.0,
    gene_rate: Annotated[float, Option(help="nsga2: the chance that a machine gene changes.")] = 0.3,
    mutation_tries: Annotated[int, Option(help="nsga2: tries of the greedy mutation.")] = 50,
    duplicate_drop_rate: Annotated[
        float, Option(help="nsga2: the chance that a duplicate is dropped.")
    ] = 0.9,
    decoder_mix: Annotated[
        str, Option(metavar="AMC,FF,AME", help="nsga2: the decoders' shares.")
    ] = "0.9,0.05,0.05",
    shifts: Annotated[str, Option(metavar="both|right|none", help="nsga2: shifts after decoding.")] = "both",
) -> None:
    """Find the front of makespan against energy, and print it."""
    import hfsp
    from hfsp.cli.progress import progress_bar
    from hfsp.files import require_writable
    from hfsp.io.sources import files_of

    if ends and max_points not in (None, 2):
        raise InputError("give --ends or --max-points, not both")
    if out:
        if out.suffix.lower() in (".csv", ".xlsx", ".html", ".png", ".svg", ".pdf"):
            raise InputError(f"{out}: a result is JSON; save it so, and then use hfsp pick, report or plot")
        require_writable(out, *files_of(instance), warm_start)
    shop = hfsp.read(instance, layout)
    nsga2 = _nsga2_options(
        decoder_mix,
        variant=variant,
        population=population,
        crossover_rate=crossover_rate,
        mutation_rate=mutation_rate,
        gene_rate=gene_rate,
        mutation_tries=mutation_tries,
        duplicate_drop_rate=duplicate_drop_rate,
        shifts=shifts,
    )
    with located(", ".join(instance), UnsuitedShopError), with_information(), progress_bar() as progress:
        result = hfsp.solve(
            shop,
            cast("MethodName", method),  # the library checks it
            time_limit=time_limit,
            generations=generations,
            seed=seed,
            threads=threads,
            warm_start=warm_start,
            warm_share=warm_share,
            max_points=2 if ends else max_points,
            energy_step=energy_step,
            deadline=deadline,
            energy_budget=energy_budget,
            nsga2=nsga2,
            objectives=objectives,
            scheduler=scheduler,
            progress=progress,
            checkpoint=(lambda so_far: _save_meanwhile(so_far, out)) if out else None,
        )
    with uninterrupted():
        try:
            if out:
                hfsp.write_result(result, out)
        finally:
            _print_front(result)
        if out:
            warn(f"Saved {out}")
    if result.stop_reason == "interrupted":
        raise Exit(INTERRUPTED)


def _nsga2_options(decoder_mix: str, **others: Any) -> "Nsga2Options":
    from hfsp import Nsga2Options

    try:
        amc, ff, ame = map(float, decoder_mix.split(","))
    except ValueError:
        raise InputError(
            f"--decoder-mix takes three shares, as in 0.9,0.05,0.05, not {decoder_mix!r}"
        ) from None
    return Nsga2Options(decoder_mix=(amc, ff, ame), **others)


def _save_meanwhile(result: "Result", out: Path) -> None:
    from hfsp import write_result

    try:
        if out.is_file() or not out.exists():  # a pipe would get the result several times over
            write_result(result, out)
    except InputError as error:
        notice(f"{error}; the search goes on")


def _print_front(result: "Result") -> None:
    from hfsp.shop.instance import size_in_words
    from hfsp.shop.numbers import readable
    from hfsp.shop.result import front_table, gap_in_words
    from hfsp.solvers.run.shortfall import lateness_in_words

    shop = result.instance
    say(f"{shop.name}: {size_in_words(shop)}. {shop.description}".rstrip() + "\n")
    say_table(front_table(result))
    proven = sum(point.proven for point in result.points)
    method = (
        f"{result.method} ({', then '.join(result.phases)})"
        if result.phases not in ((), (result.method,))
        else result.method
    )
    ending = _ENDINGS.get(result.stop_reason, f"stopped: {result.stop_reason}")
    points = counted(len(result.points), "point")
    say(f"\n{points}, {proven} proven. {method} {ending} after {result.run_time:.1f} s.")
    say(gap_in_words(result))
    if lateness := lateness_in_words(result):
        say(lateness)
    if shop.time_unit == "h" and result.points and (hours := result.points[0].makespan) >= 48:
        say(f"Plan 1 takes {readable(hours)} h, which is {readable(hours / 24, 2)} days of 24 hours.")
