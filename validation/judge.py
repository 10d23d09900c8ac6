"""Hold the points under test against the schedules and the bound that a validation has gathered."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cache

from hfsp.shop import front
from hfsp.shop.numbers import readable
from hfsp.shop.objectives import Objectives
from hfsp.shop.result import ENERGY_TOLERANCE, Result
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
        ticks, (least, most) = math.floor(entry.ticks), entry.units
        # A schedule off the grid is a mean of schedules on it, and they all end by the next tick.
        if not entry.schedule and not respects([(math.ceil(entry.ticks), most)], self._bound):
            return "impossible"
        rival = self._rival(entry)
        if rival and (rival.first < entry.ticks or rival.second < least):
            return "dominated"
        if rival:
            return "optimal" if front.is_proven(rival.pair, self._bound) else "undecided"
        return "undecided" if respects([(ticks, most)], self._bound) else "off-grid"

    def validation(self, entries: Sequence[Entry], results: Sequence[Result], stop_reason: str) -> Validation:
        findings = [self._finding(entry) for entry in entries]
        reached = {
            self._usable_pair(entry)
            for entry, finding in zip(entries, findings, strict=True)
            if finding.status not in ("impossible", "infeasible")
        }
        reference = [self._in_units(pair) for pair in self._pairs]
        refuted = [
            f"point {number}: it is called proven, but {_shown(better.makespan, better.energy)} beats it"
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
            figures=_figures(front.non_dominated(reached), reference, bound) if reached else None,
            refuted=tuple(refuted),
            stop_reason=stop_reason,
            notices=tuple(self._run.notices),
        )

    def _rival(self, entry: Entry) -> Solution | None:
        """The cheapest schedule known that is at least as good in both objectives."""
        place = bisect_right(self._pairs, (entry.ticks, math.inf))
        return self._solutions[place - 1] if place and self._pairs[place - 1][1] <= entry.units[1] else None

    def _in_units(self, pair: front.Corner) -> Objectives:
        return self._shop.to_objectives(pair)

    def _usable_pair(self, entry: Entry) -> Objectives:
        """A rounded energy counts as that of the schedule which it stands for."""
        rival = self._rival(entry)
        if rival and rival.first == entry.ticks and rival.second >= entry.units[0]:
            return self._in_units(rival.pair)
        assert entry.pair
        return entry.pair

    def _finding(self, entry: Entry) -> Finding:
        status = self.status(entry)
        makespan, energy = entry.pair or (None, None)
        if status == "infeasible":
            return Finding(makespan, energy, status, entry.faults)
        ticks = math.ceil(entry.ticks) if status == "impossible" else entry.ticks
        place = bisect_right(self._bound, (ticks, math.inf))
        least = self._shop.to_objectives((0, self._bound[place - 1][1]))[1] if place else None
        faults = entry.faults
        if status == "impossible" and least is None:
            faults = (f"impossible: no schedule ends before {self._shop.to_time(self._bound[0][0])}",)
        elif status == "impossible" and least is not None:
            faults = (f"impossible: a schedule that ends by {makespan} uses at least {readable(least)}",)
        rival = self._rival(entry) if status == "dominated" else None
        return Finding(makespan, energy, status, faults, self._point(rival) if rival else None, least)

    def _false_claims(self, result: Result, known: Sequence[Objectives]) -> Iterator[str]:
        """What a result says of its front as a whole, and a known schedule contradicts."""
        own = front.non_dominated(result.front)

        def unmatched(factor: float) -> Objectives | None:
            for pair in known:
                place = bisect_right(own, (pair.makespan * factor, math.inf))
                if not place or own[place - 1].energy > pair.energy * factor + ENERGY_TOLERANCE:
                    return pair
            return None

        if result.complete and (pair := unmatched(1)):
            yield f"the front is called complete, but misses {_shown(*pair)}"
        elif result.complete and len(own) < len(set(result.front)):
            yield "the front is called complete, but one of its points beats another"
        elif result.gap is not None and (pair := unmatched(1 + result.gap + 1e-9)):
            yield f"the gap is given as {result.gap:.4g}, but no point is that near to {_shown(*pair)}"
        corners = corners_of(self._shop, result.lower_bound)
        for scaled, pair in zip(self._pairs, known, strict=True) if corners else ():
            if not respects([scaled], corners):
                yield f"the lower bound is wrong: a schedule with {_shown(*pair)} lies below it"
                break


def _figures(own: list[Objectives], reference: list[Objectives], bound: list[Objectives]) -> Figures:
    gap = front.gap(own, bound)
    return Figures(
        hypervolume_ratio=indicators.hypervolume_ratio(own, reference),
        reference_point=Objectives(*(round(value, 9) for value in indicators.reference_point(reference))),
        igd_plus=indicators.igd_plus(own, reference),
        epsilon=indicators.epsilon(own, reference),
        gap=gap if math.isfinite(gap) else None,
        makespan_end=End(own[0].makespan, reference[0].makespan, bound[0].makespan),
        energy_end=End(own[-1].energy, reference[-1].energy, bound[-1].energy),
    )


def _shown(makespan: float, energy: float) -> str:
    return f"({readable(makespan, 9)}, {readable(energy)})"
