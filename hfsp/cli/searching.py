"""The options that shape a search, shared by `solve` and `replan`."""

from typing import Annotated, Any

from typer import Option

from hfsp.cli.option_groups import Command, with_options
from hfsp.shop.errors import InputError

Search = dict[str, Any]  # keywords of hfsp.solve, which checks them


def with_search_options(command: Command) -> Command:
    """Replace a command's parameter `search: Search` by the options that make one."""
    return with_options(command, "search", _search)


def _search(
    objectives: Annotated[
        str | None, Option(metavar="FIRST,SECOND", help="makespan or tardiness, then energy, cost or carbon.")
    ] = None,
    method: Annotated[str, Option(help="auto, memetic, nsga2, cpsat or milp.")] = "auto",
    time_limit: Annotated[
        str | None, Option(metavar="SECONDS", help="Or as 5min. Compilation is not counted.")
    ] = None,
    generations: Annotated[int | None, Option(help="A budget that gives the same front again.")] = None,
    target_gap: Annotated[
        str | None, Option(metavar="SHARE", help="Stop as soon as the gap is this small, as in 2%.")
    ] = None,
    seed: Annotated[int, Option(help="Of the random numbers.")] = 0,
    threads: Annotated[int | None, Option(help="[default: all cores]")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Work on this Dask cluster.")] = None,
    max_points: Annotated[int | None, Option(help="At most so many points, well spread.")] = None,
    ends: Annotated[bool, Option("--ends", help="Only the two ends; the same as --max-points 2.")] = False,
    energy_step: Annotated[float | None, Option(help="As --step, but always in energy.")] = None,
    step: Annotated[float | None, Option(help="cpsat, milp: the least saving between points.")] = None,
    deadline: Annotated[
        str | None,
        Option(
            metavar="TIME", help="Only the least energy, cost or carbon by then. With tardiness: --horizon."
        ),
    ] = None,
    energy_budget: Annotated[
        float | None, Option(help="Only the least makespan or tardiness within this energy.")
    ] = None,
    budget: Annotated[
        float | None, Option(help="The same, within this much of the second objective, such as cost.")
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
) -> Search:
    from hfsp import Nsga2Options

    if ends and max_points not in (None, 2):
        raise InputError("give --ends or --max-points, not both")
    nsga2 = Nsga2Options(
        variant=variant,
        population=population,
        crossover_rate=crossover_rate,
        mutation_rate=mutation_rate,
        gene_rate=gene_rate,
        mutation_tries=mutation_tries,
        duplicate_drop_rate=duplicate_drop_rate,
        decoder_mix=_shares(decoder_mix),
        shifts=shifts,
    )
    return {
        "objectives": objectives,
        "method": method,
        "time_limit": time_limit,
        "generations": generations,
        "target_gap": target_gap,
        "seed": seed,
        "threads": threads,
        "scheduler": scheduler,
        "max_points": 2 if ends else max_points,
        "energy_step": energy_step,
        "deadline": deadline,
        "energy_budget": energy_budget,
        "budget": budget,
        "step": step,
        "nsga2": nsga2,
    }


def _shares(decoder_mix: str) -> tuple[float, float, float]:
    try:
        amc, ff, ame = map(float, decoder_mix.split(","))
    except ValueError:
        raise InputError(
            f"--decoder-mix takes three shares, as in 0.9,0.05,0.05, not {decoder_mix!r}"
        ) from None
    return amc, ff, ame
