"""Hold the points under test against the schedules and the bound that a validation has gathered."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import product

from hfsp.shop import front
from hfsp.shop.numbers import ENERGY_TOLERANCE, readable
from hfsp.shop.objectives import Objectives, axes_of, named_pair, pair_of
from hfsp.shop.result import Result
from hfsp.shop.scaling import Solution
from hfsp.solvers.run.outcome import checked, respects, sound_bound
from hfsp.solvers.run.state import Run
from hfsp.solvers.starts.warm_start import corners_of
from hfsp.validation import indicators
from hfsp.validation.entries import Entry
from hfsp.validation.findings import End, Figures, Finding, Status, Validation


class Judge:
    """A snapshot of a run, which may go on meanwhile."""

    def __init__(self, run: Run) -> None:
        self._run, self._shop = run, run.shop
        self._solutions = run.solutions
        self._bound = sound_bound(run)
        self._pairs = [solution.pair for solution in self._solutions]
        self._point = cache(lambda known: checked(run.shop, known, front.is_proven(known.pair, self._bound)))

    def status(self, entry: Entry) -> Status:
        if not entry.feasible:
            return "infeasible"
        first, (least, most) = math.floor(entry.first), entry.units
        if not entry.schedule and not self._may_exist(entry.first, most):
            return "impossible"
        rival = self._rival(entry)
        if rival and (rival.first < entry.first or rival.second < least):
            return "dominated"
        if rival:
            return "optimal" if front.is_proven(rival.pair, self._bound) else "undecided"
        return "undecided" if respects([(first, most)], self._bound) else "off-grid"

    def validation(self, entries: Sequence[Entry], results: Sequence[Result], stop_reason: str) -> Validation:
        findings = [self._finding(entry) for entry in entries]
        reached = {
            self._usable_pair(entry)
            for entry, finding in zip(entries, findings, strict=True)
            if finding.status not in ("impossible", "infeasible")
        }
        reference = [self._in_units(pair) for pair in self._pairs]
        axes = self._shop.instance.axes
        refuted = [
            f"point {number}: it is called proven, but {_shown(*pair_of(axes, better))} beats it"
            for number, (entry, finding) in enumerate(zip(entries, findings, strict=True), 1)
            if entry.claims_proof and (better := finding.beaten_by)
        ]
        refuted += [claim for result in results for claim in self._false_claims(result, reference)]
        bound = [self._in_units(corner) for corner in self._bound]
        return Validation(
            instance=self._shop.instance,
            points=tuple(findings),
            exact=front.is_complete(self._pairs, self._bound),
            found=tuple(pair for pair in reference if pair in reached),
            missed=tuple(pair for pair in reference if pair not in reached),
            lower_bound=tuple(bound),
            figures=_figures(front.non_dominated(reached), reference, bound)
            if reached and reference
            else None,
            refuted=tuple(refuted),
            stop_reason=stop_reason,
            notices=tuple(self._run.notices),
        )

    def _may_exist(self, first: Fraction, second: int) -> bool:
        """A schedule off the grid is a mean of schedules on it. They all end by the next tick, but their
        tardiness may lie on either side of its own."""
        if self._shop.by_makespan:
            return respects([(math.ceil(first), second)], self._bound)
        place = bisect_right(self._bound, (first, math.inf))
        return respects([(math.floor(first), second)], self._bound) or any(
            (second + 1 - a[1]) * (b[0] - a[0]) > (b[1] - a[1]) * (first - a[0])
            for a, b in product(self._bound[:place], self._bound[place:])
        )

    def _rival(self, entry: Entry) -> Solution | None:
        """Of the known schedules that are at least as good in both objectives, the best in the second."""
        place = bisect_right(self._pairs, (entry.first, math.inf))
        return self._solutions[place - 1] if place and self._pairs[place - 1][1] <= entry.units[1] else None

    def _in_units(self, pair: front.Corner) -> Objectives:
        return self._shop.to_objectives(pair)

    def _usable_pair(self, entry: Entry) -> Objectives:
        """A rounded figure counts as that of the schedule which it stands for."""
        rival = self._rival(entry)
        if rival and rival.first == entry.first and rival.second >= entry.units[0]:
            return self._in_units(rival.pair)
        assert entry.pair
        return entry.pair

    def _finding(self, entry: Entry) -> Finding:
        status, shop = self.status(entry), self._shop
        figures = {"makespan": entry.makespan} | (entry.pair._asdict() if entry.pair else {})
        makespan, energy = figures["makespan"], figures.get("energy", entry.energy)
        if status == "infeasible":
            return Finding(makespan, energy, status, entry.faults, pair=entry.pair)
        first = math.ceil(entry.first) if status == "impossible" and shop.by_makespan else entry.first
        place = bisect_right(self._bound, (first, math.inf))
        least = shop.to_objectives(self._bound[place - 1])[1] if place else None
        faults = (f"impossible: {self._why_not(entry, least)}",) if status == "impossible" else entry.faults
        rival = self._rival(entry) if status == "dominated" else None
        beaten_by = self._point(rival) if rival else None
        return Finding(makespan, energy, status, faults, beaten_by, least, entry.pair)

    def _why_not(self, entry: Entry, least: float | None) -> str:
        if not self._bound:
            return "the shop has no schedule" + (f": {self._run.obstacle}" if self._run.obstacle else "")
        assert entry.pair
        name, by_makespan = self._shop.instance.axes[0], self._shop.by_makespan
        if least is None:
            soonest = self._in_units(self._bound[0])[0]
            return f"no schedule {'ends before' if by_makespan else f'has less {name} than'} {soonest}"
        limit = "ends by" if by_makespan else f"has a {name} of at most"
        verb = {"energy": "uses", "cost": "costs", "carbon": "causes"}[self._shop.instance.axes[1]]
        return f"a schedule that {limit} {entry.pair[0]} {verb} at least {readable(least)}"

    def _false_claims(self, result: Result, known: Sequence[Objectives]) -> Iterator[str]:
        """What a result says of its front as a whole, and a known schedule contradicts."""
        own = front.non_dominated(pair for pair in result.front if None not in pair)

        def unmatched(share: float) -> Objectives | None:
            for pair in known:
                first, second = (value + abs(value) * share for value in pair)
                place = bisect_right(own, (first, math.inf))
                if not place or own[place - 1][1] > second + ENERGY_TOLERANCE:
                    return pair
            return None

        if result.complete and (pair := unmatched(0)):
            yield f"the front is called complete, but misses {_shown(*pair)}"
        elif result.complete and len(own) < len(set(result.front)):
            yield "the front is called complete, but one of its points beats another"
        elif result.gap is not None and (pair := unmatched(result.gap + 1e-9)):
            yield f"the gap is given as {result.gap:.4g}, but no point is that near to {_shown(*pair)}"
        corners = corners_of(self._shop, result.lower_bound)
        for scaled, pair in zip(self._pairs, known, strict=True) if corners else ():
            if not respects([scaled], corners):
                yield f"the lower bound is wrong: a schedule with {_shown(*pair)} lies below it"
                break


def _figures(own: list[Objectives], reference: list[Objectives], bound: list[Objectives]) -> Figures:
    gap, corner = front.gap(own, bound), indicators.reference_point(reference)
    return Figures(
        hypervolume_ratio=indicators.hypervolume_ratio(own, reference),
        reference_point=named_pair(axes_of(own[0]), *(round(value, 9) for value in corner)),
        igd_plus=indicators.igd_plus(own, reference),
        epsilon=indicators.epsilon(own, reference),
        gap=gap if math.isfinite(gap) else None,
        makespan_end=End(own[0][0], reference[0][0], bound[0][0]),
        energy_end=End(own[-1][1], reference[-1][1], bound[-1][1]),
    )


def _shown(first: float, second: float) -> str:
    return f"({readable(first, 9)}, {readable(second)})"
