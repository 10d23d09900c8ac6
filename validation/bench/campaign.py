"""`hfsp.bench`: run instances × methods × seeds, keep each run as it ends, and sum them up."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING

from hfsp.api import available_cores
from hfsp.files import PathLike, require_writable
from hfsp.io.tables.layout import Layout
from hfsp.shop.errors import InputError, notice, shown
from hfsp.shop.instance import Instance
from hfsp.solvers.run.cluster import connected
from hfsp.solvers.run.settings import Settings
from hfsp.validation.bench import places
from hfsp.validation.bench.cases import load_cases
from hfsp.validation.bench.methods import Spec, parse_methods
from hfsp.validation.bench.records import Record, load_record, save_record
from hfsp.validation.bench.scores import Finished, score_runs
from hfsp.validation.bench.summary import by_instance, by_method, paired_tests
from hfsp.validation.bench.tables import Table, write_tables
from hfsp.validation.bench.trial import Probe, Trial

if TYPE_CHECKING:
    from distributed import Client

Tables = dict[str, Table]
_MOST_SEEDS = 10_000


def bench(
    instances: PathLike | Instance | Iterable[PathLike | Instance],
    methods: Spec | Iterable[Spec] | Mapping[str, Spec] = "auto",
    *,
    seeds: int | Iterable[int] = 3,
    time_limit: float | None = None,
    generations: int | None = None,
    threads: int | None = None,
    workers: int = 1,
    out: PathLike | None = None,
    scheduler: "str | Client | None" = None,
    progress: Callable[[str], None] | None = None,
    layout: Layout | None = None,
) -> Tables:
    """Run each method on each instance with each seed.

    Returns the tables "summary", "instances", "runs", "significance" and "failures", each a list of dicts.
    Ctrl-C raises KeyboardInterrupt; the runs that had finished are in `out`.

    Args:
        instances: Shops, files, folders or example names.
        methods: Such as "nsga2:variant=1", "module:function" or a function. A mapping gives them labels.
        seeds: How many, from 0; or the seeds themselves.
        time_limit: Seconds a run, not counting compilation.
        generations: A budget that gives the same tables again.
        threads: For each run. By default the workers share the cores; on a cluster it is 1.
        workers: So many runs at a time, each in a process.
        out: A folder for records, tables and plots. Runs that it holds are not repeated.
        scheduler: The address of a Dask scheduler, or a client.
        progress: Called with a line of text after each run.
        layout: How to read each file, as `Layout(no_wait=True)`.
    """
    runner = Runner(None if out is None else Path(out), workers, scheduler, progress, layout=layout)
    one_shop = isinstance(instances, str | os.PathLike) or not isinstance(instances, Iterable)
    one_method = isinstance(methods, str) or not isinstance(methods, Iterable)
    return runner.campaign(
        [instances] if one_shop else instances,  # type: ignore[arg-type,list-item]
        [methods] if one_method else methods,  # type: ignore[arg-type,list-item]
        seeds,
        {"time_limit": time_limit, "generations": generations, "threads": threads},
    )[1]


@dataclass
class Runner:
    """Where runs take place and where they are kept. `failures` grows with each campaign."""

    out: Path | None = None
    workers: int = 1
    scheduler: "str | Client | None" = None
    progress: Callable[[str], None] | None = None
    failures: Table = field(default_factory=list)
    layout: Layout | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.workers, int) or not 1 <= self.workers <= 1024:
            raise InputError(f"workers must be a whole number from 1 to 1,024, not {shown(self.workers)}")
        if self.workers > 1 and self.scheduler is not None:
            raise InputError("give workers or a scheduler, not both")

    def campaign(
        self,
        sources: Iterable[PathLike | Instance],
        specs: Iterable[Spec] | Mapping[str, Spec],
        seeds: int | Iterable[int],
        settings: Mapping[str, float | None],
        probe: Probe | None = None,
    ) -> tuple[Finished, Tables]:
        """Run what is still to do, and write the tables and plots."""
        known_failures = len(self.failures)
        finished = self.finish(self.trials(sources, specs, seeds, settings, probe))
        runs = score_runs(finished)
        tables = {
            "summary": by_method(runs),
            "instances": by_instance(runs),
            "significance": paired_tests(runs),
            "failures": self.failures[known_failures:],
            "runs": runs,
        }
        if self.out:
            from hfsp.validation.bench.plots import write_plots

            write_tables(self.out, tables)
            write_plots(self.out, finished, runs)
        return finished, tables

    def trials(
        self,
        sources: Iterable[PathLike | Instance],
        specs: Iterable[Spec] | Mapping[str, Spec],
        seeds: int | Iterable[int],
        settings: Mapping[str, float | None],
        probe: Probe | None = None,
    ) -> list[Trial]:
        """Methods take turns, so that a change in the machine's load falls on all alike."""
        threads = max(1, available_cores() // self.workers) if self.scheduler is None else 1
        given = {name: value for name, value in settings.items() if value is not None}
        methods, chosen = parse_methods(specs, {"threads": threads, **given}), seed_list(seeds)
        cases = load_cases(sources, self.layout)
        return [Trial(case, method, seed, probe) for seed in chosen for case in cases for method in methods]

    def finish(self, trials: Sequence[Trial]) -> Finished:
        """The trials that did not fail, in their order, with their records."""
        paths = self._record_paths(trials)
        records: dict[int, Record] = {
            key: record for key, path in paths.items() if (record := load_record(path))
        }
        if records and self.progress:
            self.progress(f"{len(records)} of {len(trials)} runs are taken from {self.out}")
        to_do = [trial for trial in trials if id(trial) not in records]
        with ExitStack() as stack:
            if self.scheduler is not None and to_do:
                outcomes = places.on_cluster(to_do, stack.enter_context(connected(self.scheduler)))
            elif self.workers > 1:
                outcomes = places.in_processes(to_do, self.workers)
            else:
                outcomes = places.in_this_process(to_do)
            for number, (trial, outcome) in enumerate(
                stack.enter_context(closing(outcomes)), len(records) + 1
            ):
                if isinstance(outcome, str):
                    notice(f"{trial} failed: {outcome}")
                    names = {"instance": trial.case.name, "method": trial.method.label, "seed": trial.seed}
                    self.failures.append({**names, "cause": outcome})
                    continue
                records[id(trial)] = outcome
                if paths:
                    save_record(outcome, paths[id(trial)], trial.about())
                if self.progress:
                    self.progress(f"[{number}/{len(trials)}] {trial}: {outcome.run_time:.1f} s")
        return [(trial, records[id(trial)]) for trial in trials if id(trial) in records]

    def _record_paths(self, trials: Sequence[Trial]) -> dict[int, Path]:
        if self.out is None:
            return {}
        make_folder(self.out / "records")
        return {id(trial): self.out / "records" / trial.file_name() for trial in trials}


def make_folder(folder: Path) -> None:
    """Fail now, before any long work, if nothing can be saved there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        cause = str(getattr(error, "strerror", None) or error).lower()
        raise InputError(f"{folder}: cannot make the folder: {cause}") from None
    require_writable(folder / "tables.md")


def seed_list(seeds: int | Iterable[int]) -> list[int]:
    if isinstance(seeds, Integral) and 1 <= int(seeds) <= _MOST_SEEDS:
        return list(range(seeds))
    if isinstance(seeds, Iterable) and (chosen := [Settings(seed=seed).seed for seed in seeds]):
        return list(dict.fromkeys(chosen))
    raise InputError(
        f"seeds must be a count from 1 to {_MOST_SEEDS:,} or a list of seeds, not {shown(seeds)}"
    )
