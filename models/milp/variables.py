"""The variables, and the sums of them that the rules share."""

from collections import defaultdict
from itertools import permutations
from typing import Any

import numpy as np
import pyomo.environ as pyo

from hfsp.models.open_time import Piece
from hfsp.models.scope import DEPOT, Scope
from hfsp.models.windows import most_energy

WORK = 0  # in place of a setup's length, in the index of a piece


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
        self.pieces: dict[tuple[int, int], dict[int, list[Piece]]] = {}  # by job and machine, then by setup
        for place in choices:
            if (work := scope.work_pieces(*place)) is not None:
                setups = {setup: scope.setup_pieces(*place, setup) for setup in self.setups(*place)}
                self.pieces[place] = {WORK: work, **setups}
        model.hfsp_piece = pyo.Var(
            [key for place in self.pieces for key, _ in self._keyed(*place)], domain=pyo.Binary
        )

    def rows(self, name: str) -> Any:
        """A new list of constraints."""
        self.model.add_component(name, pyo.ConstraintList())
        return self.model.component(name)

    def arc(self, before: int, job: int, machine: int) -> Any:
        return self.model.opens[job, machine] if before == DEPOT else self.model.follows[before, job, machine]

    def setups(self, job: int, machine: int) -> dict[int, list[Any]]:
        """For each setup above 0 that the job may need, the arcs that bring it."""
        arcs = defaultdict(list)
        for before in (DEPOT, *self.scope.jobs_of[machine]):
            if before != job and (setup := self.scope.setup(before, job, machine)):
                arcs[setup].append(self.arc(before, job, machine))
        return arcs

    def first_setup(self, job: int, machine: int) -> Any:
        return (self.scope.setup(DEPOT, job, machine) or 0) * self.model.opens[job, machine]

    def setup_after(self, job: int, machine: int) -> Any:
        times = ((k, self.scope.setup(job, k, machine)) for k in self.scope.jobs_of[machine] if k != job)
        return sum(time * self.model.follows[job, after, machine] for after, time in times if time)

    def chosen(self, job: int, machine: int, of_work: bool) -> list[tuple[Piece, Any]]:
        """The pieces of the work, or of all setups, each with its variable."""
        keyed = self._keyed(job, machine)
        return [(piece, self.model.hfsp_piece[key]) for key, piece in keyed if (key[2] == WORK) == of_work]

    def breaks_in_setup(self, stage: int, job: int) -> Any:
        """The closed time from the setup's begin to the start. The number 0 if there can be none."""
        chosen = (pair for m in self.scope.choices(stage, job) for pair in self.chosen(job, m, False))
        return sum(piece.closed * taken for piece, taken in chosen if piece.closed)

    def length(self, job: int, machine: int) -> Any:
        """From the start to the end; 0 if the job runs elsewhere."""
        pauses = sum(piece.closed * taken for piece, taken in self.chosen(job, machine, True) if piece.closed)
        return self.scope.duration[job][machine] * self.model.assigned[job, machine] + pauses

    def occupied(self, job: int, machine: int) -> Any:
        """The job's length, the gap after it and the next job's setup; 0 if it runs elsewhere."""
        gap = self.model.standby[job, machine] + self.model.off_time[job, machine]
        return self.length(job, machine) + gap + self.setup_after(job, machine)

    def end(self, stage: int, job: int) -> Any:
        return self.model.start[stage, job] + sum(self.length(job, m) for m in self.scope.choices(stage, job))

    def job_end(self, job: int) -> Any:
        return self.end(self.scope.route(job)[-1], job)

    def _keyed(self, job: int, machine: int) -> list[tuple[tuple[int, int, int, int], Piece]]:
        by_setup = self.pieces.get((job, machine), {}).items()
        return [((job, machine, setup, piece.low), piece) for setup, pieces in by_setup for piece in pieces]
