"""Cost or carbon: each term of the energy × the rate at which it is drawn. A(t) is the area under the rates.

work = power × (A(end) - A(start) - the area of its breaks), and likewise a setup
gap = standby power × (A(begin) - A(previous end)), or if off, switch energy × the rate at the begin
start-up = its energy × the rate at the first begin;  base = base power × A(the latest end)

A rate may be negative, so all of these are equations. Only "standby or off" is left to the objective.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from ortools.sat.python.cp_model import IntVar, LinearExpr

from hfsp.models.cpsat.changeovers import Arc
from hfsp.models.cpsat.curves import curve_of
from hfsp.models.cpsat.variables import Variables
from hfsp.models.open_time import Piece
from hfsp.models.rates import RateSeries, Segment
from hfsp.models.scope import DEPOT
from hfsp.shop.scaling import Ints

Case = tuple[Any, Any]  # a literal, and a term's value if it holds


class Bill:
    """Adds its terms to `variables.costs`. Breaks are constants, which the calendars charge."""

    def __init__(self, variables: Variables, rates: RateSeries) -> None:
        self._variables, self._rates = variables, rates
        self._scope, self._arrays = variables.scope, variables.scope.shop.arrays
        self._curve = cache(self._new_curve)

    def add_machine(self, machine: int, arcs: list[Arc]) -> Any:
        """Setups, start-up and gaps. Returns the idle time, or 0 if the machine's order costs nothing."""
        for job in self._scope.jobs_of[machine] if self._arrays.setup_power[machine] else ():
            self._add_setup(job, machine)
        if not arcs:
            return 0
        into: dict[int, list[Arc]] = {job: [] for job in (DEPOT, *self._scope.jobs_of[machine])}
        for arc in arcs:
            into[arc.after].append(arc)
        return LinearExpr.sum([self._add_gap(machine, job, into[job]) for job in into if job != DEPOT])

    def total(self) -> LinearExpr:
        """Adds the work and the base power."""
        variables, scope = self._variables, self._scope
        for (stage, job), start in variables.start.items():
            cases = []
            for machine in scope.choices(stage, job):
                for way, taken in variables.ways[job, machine]:
                    pieces = scope.work_pieces(job, machine, way.duration)
                    cases.append((taken, self._drawn(start, pieces, way.duration, way.power)))
            variables.costs.append(self._one_of(cases))
        if self._arrays.base_power:
            ends = [variables.job_end(job) for job in range(scope.shop.jobs)]
            variables.model.add_max_equality(variables.makespan, ends)
            variables.costs.append(self._arrays.base_power * self._area(variables.makespan))
        return LinearExpr.sum(variables.costs)

    def _add_setup(self, job: int, machine: int) -> None:
        variables, scope = self._variables, self._scope
        start, power = variables.start[scope.stage_of[machine], job], int(self._arrays.setup_power[machine])
        cases: list[Case] = []
        for setup, when in variables.setups[job, machine].items():
            pieces = scope.setup_pieces(job, machine, setup) if scope.open_time[machine] else None
            cases.append((variables.any_of(when), self._drawn(start, pieces, -setup, power)))
        if cases:
            variables.costs.append(self._one_of([*cases, (~variables.any_of([c for c, _ in cases]), 0)]))

    def _add_gap(self, machine: int, job: int, arcs: list[Arc]) -> IntVar:
        """What comes before the job: a start-up or a gap. Returns the gap's length."""
        variables, scope, model, rates = self._variables, self._scope, self._variables.model, self._rates
        stage, begin = scope.stage_of[machine], variables.begin[job, machine]
        ends = [(arc.follows, variables.end[stage, arc.job]) for arc in arcs if arc.job != DEPOT]
        follows = variables.any_of([literal for literal, _ in ends])
        gap = self._one_of([*((arc, begin - end) for arc, end in ends), (~follows, 0)], (0, scope.horizon))
        if startup := int(self._arrays.startup_energy[machine]):
            opens = variables.any_of([arc.follows for arc in arcs if arc.job == DEPOT])
            variables.costs.append(startup * self._one_of([(opens, self._rate(begin)), (~opens, 0)]))
        standby: Any = 0
        if power := int(self._arrays.standby_power[machine]):
            areas = [(arc, self._area(begin) - self._area(end)) for arc, end in ends]
            limits = min(0, rates.least) * scope.horizon, max(0, rates.most) * scope.horizon
            area = self._one_of([*areas, (~follows, 0)], limits)
            model.add(area >= rates.least * gap)  # a cut
            standby = power * area
        if (least_off := scope.least_off[machine]) is None:
            variables.costs.append(standby)
            return gap
        switch = int(self._arrays.switch_energy[machine]) * self._rate(begin)
        pays = variables.hinted(gap) >= least_off and variables.hinted(switch - standby) < 0
        off = variables.boolean(f"off[{job},{machine}]", pays)
        model.add(gap >= least_off).only_enforce_if(off)
        variables.costs.append(self._one_of([(off, switch), (~off, standby)]))
        return gap

    def _drawn(self, start: IntVar, pieces: Sequence[Piece] | None, length: int, power: int) -> IntVar:
        """What a power costs in so many open ticks after the start, or if negative, before it."""
        rates, sign, segments = self._rates, 1 if length > 0 else -1, list[Segment]()
        for piece in [Piece(*self._variables.range_of(start), 0, 0, 0)] if pieces is None else pieces:
            far = length + sign * piece.closed

            def cost(times: Ints, far: int = far, rests: int = piece.area) -> Ints:
                worked: Ints = sign * (rates.area(times + far) - rates.area(times)) - rests
                return power * worked

            segments += rates.curve(cost, piece.low, piece.high, (0, far))
        return curve_of(self._variables, start, segments)

    def _one_of(self, cases: Sequence[Case], limits: tuple[int, int] | None = None) -> IntVar:
        """A variable with the value of the case that holds. Exactly one must."""
        variables = self._variables
        if limits is None:
            ranges = [variables.range_of(value) for _, value in cases]
            limits = min(low for low, _ in ranges), max(high for _, high in ranges)
        hinted = next((variables.hinted(value) for holds, value in cases if variables.hinted(holds)), None)
        chosen = variables.integer("", *limits, hinted)
        for holds, value in cases:
            variables.model.add(chosen == value).only_enforce_if(holds)
        return chosen

    def _area(self, time: IntVar) -> IntVar:
        return self._curve(self._rates.area, time.index)

    def _rate(self, time: IntVar) -> IntVar:
        return self._curve(self._rates.at, time.index)

    def _new_curve(self, function: Callable[[Ints], Ints], index: int) -> IntVar:
        time = self._variables.model.get_int_var_from_proto_index(index)
        return curve_of(self._variables, time, self._rates.curve(function, *self._variables.range_of(time)))
