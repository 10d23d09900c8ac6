"""How good each run is: against a reference front, the other methods, and the best known value."""

from collections import defaultdict
from collections.abc import Sequence

from hfsp.shop.front import non_dominated
from hfsp.shop.objectives import FIRST, SECOND, Axes
from hfsp.validation.bench.cases import Pair
from hfsp.validation.bench.records import Record
from hfsp.validation.bench.tables import Row, Table
from hfsp.validation.bench.trial import Trial
from hfsp.validation.indicators import epsilon, hypervolume_ratio, igd_plus

Finished = list[tuple[Trial, Record]]


def references(finished: Finished) -> dict[str, list[Pair]]:
    """For each case, its own reference front, or else the merged front of all its runs."""
    pairs: dict[str, list[Pair]] = defaultdict(list)
    for trial, record in finished:
        pairs[trial.case.name] += trial.case.reference or record.front
    return {name: non_dominated(found) for name, found in pairs.items()}


def has_second(reference: Sequence[Pair]) -> bool:
    """False for a shop without energy data, where the first objective alone counts."""
    return any(second for _, second in reference)


def percent_above(value: float, best: float) -> float | None:
    return 100 * (value - best) / abs(best) if best else None


def score_runs(finished: Finished) -> Table:
    """A row for each run. The merged front is that of all methods with the same instance and seed."""
    reference_of = references(finished)
    pairs: dict[tuple[str, int], list[Pair]] = defaultdict(list)
    for trial, record in finished:
        pairs[trial.case.name, trial.seed] += record.front
    merged = {key: set(non_dominated(found)) for key, found in pairs.items()}
    return [
        _row(trial, record, reference_of[trial.case.name], merged[trial.case.name, trial.seed])
        for trial, record in finished
    ]


def _row(trial: Trial, record: Record, reference: list[Pair], merged: set[Pair]) -> Row:
    case, front, known = trial.case, record.front, trial.case.best_known
    two_objectives = has_second(reference)
    comparable = two_objectives and bool(front)
    least = front[0][0] if front else None
    timed = record.evaluations and record.search_time
    return {
        "instance": case.name,
        "method": trial.method.label,
        "seed": trial.seed,
        "points": len(front),
        "hypervolume": hypervolume_ratio(front, reference) if comparable else 0.0 if two_objectives else None,
        "igd_plus": igd_plus(front, reference) if comparable else None,
        "epsilon": epsilon(front, reference) if comparable else None,
        "merged_points": len(merged.intersection(front)) if two_objectives else None,
        "reference_found": len(set(front) & set(case.reference)) if case.reference else None,
        "reference_points": len(case.reference) or None,
        **_ends(case.instance.axes, front, two_objectives),
        "fast_end_%": percent_above(front[0][0], reference[0][0]) if front else None,
        "thrifty_end_%": percent_above(front[-1][1], reference[-1][1]) if comparable else None,
        "deviation_%": percent_above(front[0][0], known.value) if known and front else None,
        "best_known": known and known.value,
        "above_best_known": front[0][0] - known.value if known and front else None,
        "optimum_hit": least == known.value if known and known.optimal else None,
        "complete": record.complete,
        "gap_%": None if record.gap is None else 100.0 * record.gap,
        "seconds": record.run_time,
        "evaluations": record.evaluations or None,
        "evaluations_per_s": record.evaluations / record.search_time if timed else None,
        **record.probed,
    }


def _ends(axes: Axes, front: list[Pair], two_objectives: bool) -> Row:
    """The two end points, in columns that are named after the objectives. All rows have the same columns."""
    sides = ("least", FIRST), ("its", SECOND), ("least", SECOND), ("its", FIRST)
    row: Row = {f"{word}_{name}": None for word, names in sides for name in names}
    first, second = axes
    if front:
        row[f"least_{first}"] = front[0][0]
    if front and two_objectives:
        row |= {f"its_{second}": front[0][1], f"least_{second}": front[-1][1], f"its_{first}": front[-1][0]}
    return row
