"""Figures that no single campaign gives: the cost of an evaluation, Dask's overhead, the reach of proofs."""

import logging
import math
import time
from contextlib import ExitStack
from dataclasses import replace

from hfsp.shop.errors import require_extra
from hfsp.shop.generator import generate
from hfsp.solvers.run.cluster import connected
from hfsp.solvers.run.settings import EXACT_METHODS
from hfsp.validation.bench.campaign import Runner
from hfsp.validation.bench.plants import DAY, FLOW_LIMITS, plant, with_shifts
from hfsp.validation.bench.scores import score_runs
from hfsp.validation.bench.tables import Row, Table, grouped, mean

_STAGES, _MACHINES = 5, 3
_COST_JOBS = (20, 200, 2000)
_PROOF_JOBS = (3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30)
_FLOW_JOBS = (30, 120)
_FLOW_HORIZON = 7 * DAY  # with much more, the calendars would be too long for CP-SAT


def evaluation_cost(runner: Runner, time_limit: float, seeds: int) -> Table:
    """Time for an evaluation on one thread, as the shop grows."""
    shops = {jobs: generate(jobs, _STAGES, _MACHINES) for jobs in _COST_JOBS}
    operations = {shop.name: jobs * _STAGES for jobs, shop in shops.items()}
    trials = runner.trials(
        shops.values(), ["nsga2", "memetic"], seeds, {"time_limit": time_limit, "threads": 1}
    )
    table = []
    for method, runs in grouped(score_runs(runner.finish(trials)), "method").items():
        for name, own in grouped(runs, "instance").items():
            rate = mean(own, "evaluations_per_s")
            table.append(
                {
                    "method": method,
                    "jobs": operations[name] // _STAGES,
                    "operations": operations[name],
                    "evaluations_per_s": rate,
                    "us_per_evaluation": rate and 1e6 / rate,
                    "ns_per_operation": rate and 1e9 / rate / operations[name],
                }
            )
    return table


def dask_overhead(runner: Runner, time_limit: float, seeds: int) -> Table:
    """Wall time against the sum of the time limits. Without a scheduler, two workers start on loopback."""

    def timed(place: str, own: Runner, slots: int, rounds: int) -> Row:
        own.finish(own.trials(["j20c5a6"], ["nsga2"], slots, {"generations": 1}))  # imports and compilation
        trials = own.trials(["j20c5a6"], ["nsga2"], slots * rounds, {"time_limit": time_limit})
        began = time.perf_counter()
        own.finish(trials)
        wall, ideal = time.perf_counter() - began, float(time_limit * rounds)
        figures = {"wall_seconds": wall, "ideal_seconds": ideal, "overhead_%": 100 * (wall / ideal - 1)}
        return {"place": place, "runs": len(trials), "at_a_time": slots, **figures}

    distributed = require_extra("distributed", "dask")
    unsaved = replace(runner, out=None, workers=1, scheduler=None)
    here = timed("this process", unsaved, 1, 1)
    with ExitStack() as stack:
        scheduler = runner.scheduler
        if scheduler is None:
            local = distributed.LocalCluster(
                n_workers=2,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
                silence_logs=logging.ERROR,
            )
            scheduler = stack.enter_context(local).scheduler_address
        cluster = stack.enter_context(connected(scheduler))
        spread = replace(unsaved, scheduler=cluster.client)
        return [here, timed("Dask", spread, cluster.slots(), seeds)]


def flow_limits(runner: Runner, time_limit: float, sweep_time_limit: float, seeds: int) -> Table:
    """Each limit on flow, alone and with shifts: `auto` against the CP-SAT sweep, which has longer."""
    shops = [
        replace(limited(shop), name=f"{shop.name}-{rule}{shifts}")
        for alone in map(plant, _FLOW_JOBS)
        for shop, shifts in ((alone, ""), (replace(with_shifts(alone), horizon=_FLOW_HORIZON), "-shifts"))
        for rule, limited in FLOW_LIMITS.items()
    ]
    methods = {"auto": "auto", "cpsat": f"cpsat:time_limit={sweep_time_limit}"}
    runs = score_runs(runner.finish(runner.trials(shops, methods, seeds, {"time_limit": time_limit})))
    table = []
    for name, rows in grouped(runs, "instance").items():
        own, sweep = ([row for row in rows if row["method"] == method] for method in methods)
        to_beat = {row["seed"]: row["hypervolume"] or 0 for row in sweep}
        better = [row for row in own if (row["hypervolume"] or 0) > to_beat.get(row["seed"], math.inf)]
        table.append(
            {
                "instance": name,
                "runs": seeds,
                "with_front": sum(row["points"] > 0 for row in own),
                "better": len(better),
                "hypervolume": mean(own, "hypervolume"),
                "sweep_hypervolume": mean(sweep, "hypervolume"),
                "makespan": mean(own, "least_makespan"),
                "sweep_makespan": mean(sweep, "least_makespan"),
                "gap_%": mean(own, "gap_%"),
            }
        )
    return table


def proof_sizes(runner: Runner, time_limit: float, seeds: int) -> Table:
    """Generated shops with ever more jobs, `seeds` of each size, until a front is not proven in time."""
    table = []
    for method in EXACT_METHODS:
        for stages in (3, 5):
            for jobs in _PROOF_JOBS:
                records = []
                for seed in range(seeds):
                    shop = generate(jobs, stages, seed=seed)
                    finished = runner.finish(runner.trials([shop], [method], 1, {"time_limit": time_limit}))
                    records += [record for _, record in finished]
                    if not (proven := bool(finished) and records[-1].complete):
                        break
                size = {"method": method, "stages": stages, "jobs": jobs, "shops": len(records)}
                points = max((len(record.front) for record in records), default=None)
                seconds = max((record.run_time for record in records), default=None)
                table.append(
                    {**size, "all_proven": proven, "most_points": points, "longest_seconds": seconds}
                )
                if not proven:
                    break
    return table
