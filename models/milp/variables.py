"""The variables, and the sums of them that the rules share."""

from collections import defaultdict
from itertools import permutations, product
from typing import Any

import numpy as np
import pyomo.environ as pyo

from hfsp.models.open_time import Piece
from hfsp.models.scope import DEPOT, Scope
from hfsp.models.ways import Way
from hfsp.models.windows import most_energy


class Variables:
    """Indices are numbers: Pyomo's labels for names can collide."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        model = self.model = pyo.ConcreteModel("hfsp")
        choices = [(job, machine) for machine, jobs in enumerate(scope.jobs_of) for job in jobs]
        arcs = [(*pair, m) for m, jobs in enumerate(scope.jobs_of) for pair in permutations(jobs, 2)]
        bounds = {(s, job): scope.starts(s, job) for s, job in np.argwhere(scope.shop.visits).tolist()}
        model.start = pyo.Var(list(bounds), domain=pyo.Integers, bounds=bounds)
        model.makespan = pyo.Var(domain=pyo.Integers, bounds=(0, scope.horizon))
        model.energy = pyo.Var(domain=pyo.Integers, bounds=(0, most_energy(scope.shop, scope.horizon)))
        model.follows = pyo.Var(arcs, domain=pyo.Binary)
        for name in ("assigned", "opens", "closes", "off"):
            model.add_component(name, pyo.Var(choices, domain=pyo.Binary))
        model.standby = pyo.Var(choices, domain=pyo.NonNegativeReals)
        model.off_time = pyo.Var(choices, domain=pyo.NonNegativeReals)
        modes = [(*place, way.mode) for place, ways in scope.ways.items() if ways[1:] for way in ways]
        model.hfsp_mode = pyo.Var(modes, domain=pyo.Binary)
        paired = (key for key in modes if self.is_paired(*key[:2]))
        pairs = [(job, m, setup, mode) for job, m, mode in paired for setup in self.setups(job, m)]
        model.hfsp_pair = pyo.Var(pairs, domain=pyo.Binary)
        # By job and machine; then by the length of a setup, or for the work, by minus the mode.
        self.pieces: dict[tuple[int, int], dict[int, list[Piece]]] = {}
        for place in choices:
            if scope.open_time[place[1]]:
                work = {-way.mode: scope.work_pieces(*place, way.duration) or [] for way in scope.ways[place]}
                setups = {setup: scope.setup_pieces(*place, setup) for setup in self.whole_setups(*place)}
                self.pieces[place] = work | setups
        model.hfsp_piece = pyo.Var(
            [key for place in self.pieces for key, _ in self._keyed(*place)], domain=pyo.Binary
        )

    def rows(self, name: str) -> Any:
        """A new list of constraints."""
        self.model.add_component(name, pyo.ConstraintList())
        return self.model.component(name)

    def arc(self, before: int, job: int, machine: int) -> Any:
        return self.model.opens[job, machine] if before == DEPOT else self.model.follows[before, job, machine]

    def ways(self, job: int, machine: int) -> list[tuple[Way, Any]]:
        """Each with the variable that chooses it."""
        if len(ways := self.scope.ways[job, machine]) == 1:
            return [(ways[0], self.model.assigned[job, machine])]
        return [(way, self.model.hfsp_mode[job, machine, way.mode]) for way in ways]

    def is_paired(self, job: int, machine: int) -> bool:
        """Whether the pieces of the job's setup depend on its mode."""
        return self.scope.open_time[machine] is not None and self.scope.setup_varies(job, machine)

    def setups(self, job: int, machine: int) -> dict[int, list[Any]]:
        """For each setup that the order may give the job, the arcs that bring it."""
        arcs = defaultdict(list)
        for before in (DEPOT, *self.scope.jobs_of[machine]):
            if before != job and (setup := self.scope.setup(before, job, machine)) is not None:
                arcs[setup].append(self.arc(before, job, machine))
        return arcs

    def whole_setups(self, job: int, machine: int) -> dict[int, list[Any]]:
        """For each setup above 0, with what a mode adds to it, the variables that bring it."""
        causes = setups = self.setups(job, machine)
        if self.is_paired(job, machine):
            causes = defaultdict(list)
            for setup, way in product(setups, self.scope.ways[job, machine]):
                causes[setup + way.extra_setup].append(self.model.hfsp_pair[job, machine, setup, way.mode])
        return {setup: when for setup, when in causes.items() if setup}

    def extra_setup(self, job: int, machine: int) -> Any:
        return sum(way.extra_setup * taken for way, taken in self.ways(job, machine) if way.extra_setup)

    def first_setup(self, job: int, machine: int) -> Any:
        return (self.scope.setup(DEPOT, job, machine) or 0) * self.model.opens[job, machine]

    def setup_after(self, job: int, machine: int) -> Any:
        times = ((k, self.scope.setup(job, k, machine)) for k in self.scope.jobs_of[machine] if k != job)
        return sum(time * self.model.follows[job, after, machine] for after, time in times if time)

    def chosen(self, job: int, machine: int, of_work: bool) -> list[tuple[Piece, Any]]:
        """The pieces of the work, or of all setups, each with its variable."""
        keyed = self._keyed(job, machine)
        return [(piece, self.model.hfsp_piece[key]) for key, piece in keyed if (key[2] <= 0) == of_work]

    def longer_setup(self, stage: int, job: int) -> Any:
        """What breaks and the mode add to the setup that the arc brings. The number 0 if nothing can."""
        machines = self.scope.choices(stage, job)
        chosen = (pair for machine in machines for pair in self.chosen(job, machine, False))
        breaks = sum(piece.closed * taken for piece, taken in chosen if piece.closed)
        return breaks + sum(self.extra_setup(job, machine) for machine in machines)

    def length(self, job: int, machine: int) -> Any:
        """From the start to the end; 0 if the job runs elsewhere."""
        pauses = sum(piece.closed * taken for piece, taken in self.chosen(job, machine, True) if piece.closed)
        return sum(way.duration * taken for way, taken in self.ways(job, machine)) + pauses

    def occupied(self, job: int, machine: int) -> Any:
        """The job's length, the gap after it and the next job's setup; 0 if it runs elsewhere."""
        gap = self.model.standby[job, machine] + self.model.off_time[job, machine]
        return self.length(job, machine) + gap + self.setup_after(job, machine)

    def end(self, stage: int, job: int) -> Any:
        return self.model.start[stage, job] + sum(self.length(job, m) for m in self.scope.choices(stage, job))

    def wait(self, job: int, before: int, after: int) -> Any:
        """Between two stages, without the transport."""
        return self.model.start[after, job] - self.scope.transport(after, job) - self.end(before, job)

    def job_end(self, job: int) -> Any:
        return self.end(self.scope.route(job)[-1], job)

    def _keyed(self, job: int, machine: int) -> list[tuple[tuple[int, int, int, int], Piece]]:
        by_setup = self.pieces.get((job, machine), {}).items()
        return [((job, machine, setup, piece.low), piece) for setup, pieces in by_setup for piece in pieces]
