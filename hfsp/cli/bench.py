"""`hfsp bench`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from hfsp.cli.output import FAILED, INTERRUPTED, say, say_table, warn
from hfsp.cli.reading import Blocking, Layout, MaxWait, NoWait
from hfsp.shop.errors import InputError, counted

if TYPE_CHECKING:
    from hfsp.validation.bench.campaign import Tables

_MOST_INSTANCES_SHOWN = 30


def bench(
    instances: Annotated[list[str] | None, Argument(help="Files, folders or example names.")] = None,
    method: Annotated[
        list[str] | None,
        Option(
            "--method",
            "-m",
            metavar="NAME[:SETTING=VALUE,...]",
            help="Once for each method: auto, memetic, nsga2, cpsat, milp, nsga2-bare, niw-pso, ea-moa, "
            "pymoo, pymoo-compiled, pyjobshop, plain-sweep, or your own MODULE:FUNCTION. [default: auto]",
        ),
    ] = None,
    seeds: Annotated[int | None, Option(help="Runs of each method on each instance. [default: 3]")] = None,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="For each run.")] = None,
    generations: Annotated[int | None, Option(help="A budget that gives the same tables again.")] = None,
    threads: Annotated[
        int | None, Option(help="For each run. [default: the workers share the cores]")
    ] = None,
    workers: Annotated[
        int | None, Option(help="Runs at a time. [default: 1; for the paper, all cores]")
    ] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    out: Annotated[
        Path,
        Option("--out", "-o", metavar="FOLDER", help="Records, tables and plots. Saved runs are reused."),
    ] = Path("bench-results"),
    experiment: Annotated[
        str | None,
        Option(
            "--experiment",
            "-e",
            metavar="NAME",
            help="In place of instances and methods: paper (all of shifts, decoders, variants and rivals), "
            "evaluation-cost, dask-overhead, proof-sizes, start-up, large-shops, 500-jobs, long-plans "
            "or flow-limits.",
        ),
    ] = None,
    profile: Annotated[
        str | None, Option(metavar="quick|full", help="Of an experiment. [default: quick]")
    ] = None,
    no_wait: NoWait = False,
    blocking: Blocking = False,
    max_wait: MaxWait = None,
    sweep_time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="For the CP-SAT sweep in the experiment flow-limits.")
    ] = None,
) -> None:
    """Compare methods over instances and seeds, or repeat an experiment."""
    from hfsp.api import available_cores
    from hfsp.validation.bench.campaign import Runner
    from hfsp.validation.bench.named import run_named
    from hfsp.validation.bench.paper import EXPERIMENTS

    if experiment and (instances or method or threads is not None):
        raise InputError("an experiment has its own instances, methods and threads: leave those out")
    layout = Layout(no_wait=no_wait, blocking=blocking, max_wait=max_wait)
    if experiment and layout != Layout():
        raise InputError("an experiment has its own shops: leave out --no-wait, --blocking and --max-wait")
    if profile and not experiment:
        raise InputError("--profile belongs to an --experiment")
    if sweep_time_limit is not None and not experiment:
        raise InputError("--sweep-time-limit belongs to --experiment flow-limits")
    if workers is None:
        workers = available_cores() if experiment in ("paper", *EXPERIMENTS) and scheduler is None else 1
    runner = Runner(out, workers, scheduler, warn, layout=layout)
    budget = {"time_limit": time_limit, "generations": generations}
    try:
        if experiment:
            asked = {"seeds": seeds, **budget, "sweep_time_limit": sweep_time_limit}
            given = {key: value for key, value in asked.items() if value is not None}
            for name, settings, tables in run_named(experiment, profile or "quick", runner, given):
                used = ", ".join(f"{key.replace('_', ' ')} {value:g}" for key, value in settings.items())
                say(f"== {name}: {used} ==\n")
                _print_tables(tables)
        else:
            count, shared = 3 if seeds is None else seeds, {**budget, "threads": threads}
            _print_tables(runner.campaign(instances or [], method or ["auto"], count, shared)[1])
    except KeyboardInterrupt:
        warn(f"Interrupted. The finished runs are in {out}; the same command goes on from there.")
        raise Exit(INTERRUPTED) from None
    warn(f"Saved in {out}")
    if runner.failures:
        warn(f"error: {counted(len(runner.failures), 'run')} failed; the same command tries again")
        raise Exit(FAILED)


def _print_tables(tables: "Tables") -> None:
    from hfsp.validation.bench.summary import main_measure
    from hfsp.validation.bench.tables import as_text, cell_text, grouped

    blocks = []
    if tables.get("summary") and "savings" not in tables:
        blocks.append([list(row) for row in zip(*as_text(tables["summary"]), strict=True)])
        measure, instances = main_measure(tables["runs"]), grouped(tables["instances"], "instance")
        if 1 < len(instances) <= _MOST_INSTANCES_SHOWN:
            methods = list(grouped(tables["summary"], "method"))
            blocks.append([[measure, *methods]])
            for name, rows in instances.items():
                means = {row["method"]: cell_text(row[measure], measure) for row in rows}
                blocks[-1].append([name, *(means.get(method, "-") for method in methods)])
    blocks += [as_text(tables[name]) for name in ("significance", "savings", "measured") if tables.get(name)]
    for block in blocks:
        say_table(block)
        say()
    for claim in tables.get("claims", []):
        say(f"{claim['claim']} {'Holds' if claim['holds'] else 'Does not hold'}.")
        say(f"  paper:    {claim['paper']}\n  measured: {claim['measured']}\n")
