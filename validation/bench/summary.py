"""From single runs to means, their spread over seeds, and paired tests."""

from itertools import combinations
from statistics import fmean, stdev

from hfsp.shop.objectives import OBJECTIVES
from hfsp.validation.bench.tables import Row, Table, grouped, mean, values


def by_instance(runs: Table) -> Table:
    """A row for each instance and method: means over the seeds."""
    return [
        {
            "instance": instance,
            "method": method,
            **_means(own),
            **{f"least_{name}": mean(own, f"least_{name}") for name in OBJECTIVES},
            "best_known": own[0]["best_known"],
        }
        for instance, rows in grouped(runs, "instance").items()
        for method, own in grouped(rows, "method").items()
    ]


def by_method(runs: Table) -> Table:
    """A row for each method. `speed_ratio` holds its evaluations a second against the slowest method's."""
    table = [{"method": method, **_means(own)} for method, own in grouped(runs, "method").items()]
    rates = values(table, "evaluations_per_s")
    for row in table:
        rate = row["evaluations_per_s"]
        row["speed_ratio"] = rate / min(rates) if rate and len(rates) > 1 else None
    return table


def _means(runs: Table) -> Row:
    """Counts of reference points and optima are sums over the instances, for the mean seed."""
    instances = list(grouped(runs, "instance").values())

    def spread(column: str) -> float | None:
        samples = [sample for rows in instances if len(sample := values(rows, column)) > 1]
        return fmean(map(stdev, samples)) if samples else None

    def total(column: str) -> float | None:
        means = [value for rows in instances if (value := mean(rows, column)) is not None]
        return sum(means) if means else None

    above, best = total("above_best_known"), total("best_known")
    all_found = all(run["points"] for run in runs if run["best_known"] is not None)
    zeros = [rows for rows in instances if rows[0]["best_known"] == 0]
    return {
        "runs": len(runs),
        "without_schedule": sum(not run["points"] for run in runs) or None,
        "points": mean(runs, "points"),
        "hypervolume": mean(runs, "hypervolume"),
        "hypervolume_sd": spread("hypervolume"),
        "least_hypervolume": min(values(runs, "hypervolume"), default=None),
        "igd_plus": mean(runs, "igd_plus"),
        "merged_points": mean(runs, "merged_points"),
        "reference_found": total("reference_found"),
        "reference_points": total("reference_points"),
        "fast_end_%": mean(runs, "fast_end_%"),
        "thrifty_end_%": mean(runs, "thrifty_end_%"),
        "deviation_%": mean(runs, "deviation_%"),
        "deviation_sd_%": spread("deviation_%"),
        "sum_above_%": 100 * above / best if above is not None and best and all_found else None,
        "zeros_reached": sum(fmean(run["optimum_hit"] for run in rows) for rows in zeros) if zeros else None,
        "zeros": len(zeros) or None,
        "optima_hit": total("optimum_hit"),
        "optima": sum(rows[0]["optimum_hit"] is not None for rows in instances) or None,
        "complete": sum(run["complete"] for run in runs),
        "gap_%": mean(runs, "gap_%"),
        "seconds": mean(runs, "seconds"),
        "longest_seconds": max(values(runs, "seconds")),
        "evaluations_per_s": mean(runs, "evaluations_per_s"),
    }


def main_measure(runs: Table) -> str:
    """The column that methods are ranked by: the hypervolume, or without energy data the first objective."""
    if values(runs, "hypervolume"):
        return "hypervolume"
    if values(runs, "least_tardiness"):  # it may be 0, of which there are no shares
        return "least_tardiness"
    return "deviation_%" if values(runs, "deviation_%") else "fast_end_%"


def paired_tests(runs: Table) -> Table:
    """Wilcoxon's signed-rank test for each two methods, on runs paired by instance and seed."""
    measure, table = main_measure(runs), []
    sign = 1 if measure == "hypervolume" else -1
    scores = {
        method: {(run["instance"], run["seed"]): run[measure] for run in own if run[measure] is not None}
        for method, own in grouped(runs, "method").items()
    }
    for (method, own), (other, theirs) in combinations(scores.items(), 2):
        if differences := [round(own[key] - theirs[key], 12) for key in own if key in theirs]:
            table.append(
                {
                    "method": method,
                    "against": other,
                    "measure": measure,
                    "wins": sum(sign * difference > 0 for difference in differences),
                    "ties": differences.count(0),
                    "losses": sum(sign * difference < 0 for difference in differences),
                    "difference": fmean(differences),
                    "p_value": _p_value(differences),
                }
            )
    return table


def _p_value(differences: list[float]) -> float:
    from scipy.stats import wilcoxon

    untied = [difference for difference in differences if difference]
    return float(wilcoxon(untied).pvalue) if len(untied) > 1 else 1.0
