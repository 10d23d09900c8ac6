"""The variables of the form with arcs, which holds every rule, and the sums of them that its rules share."""

from collections import defaultdict
from itertools import permutations, product
from typing import Any

import pyomo.environ as pyo

from hfsp.models.known import Known
from hfsp.models.milp.operations import Operations
from hfsp.models.open_time import Piece
from hfsp.models.scope import DEPOT, Scope


class Variables(Operations):
    """Which job directly follows which, the gap between them, and the pieces of the calendars."""

    def __init__(self, scope: Scope) -> None:
        super().__init__(scope)
        model, choices = self.model, list(scope.ways)
        arcs = [(*pair, m) for m, jobs in enumerate(scope.jobs_of) for pair in permutations(jobs, 2)]
        model.follows = pyo.Var(arcs, domain=pyo.Binary)
        model.opens = pyo.Var(choices, domain=pyo.Binary)
        model.closes = pyo.Var(choices, domain=pyo.Binary)
        model.standby = pyo.Var(choices, domain=pyo.NonNegativeReals)
        paired = (key for key in model.hfsp_mode if self.is_paired(*key[:2]))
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

    def arc(self, before: int, job: int, machine: int) -> Any:
        return self.model.opens[job, machine] if before == DEPOT else self.model.follows[before, job, machine]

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
        pauses = sum(piece.closed * taken for piece, taken in self.chosen(job, machine, True) if piece.closed)
        return super().length(job, machine) + pauses

    def occupied(self, job: int, machine: int) -> Any:
        """The job's length, the gap after it and the next job's setup; 0 if it runs elsewhere."""
        gap = self.model.standby[job, machine] + self.model.off_time[job, machine]
        return self.length(job, machine) + gap + self.setup_after(job, machine)

    def load(self, known: Known) -> None:
        model = self.model
        for place, start in known.start.items():
            model.standby[place].value = known.standby.get(place, 0)
            way, setup = known.way[place], known.setup[place]
            if self.is_paired(*place):
                model.hfsp_pair[*place, setup - way.extra_setup, way.mode].value = 1
            for key in (-way.mode, setup) if setup else (-way.mode,):
                for piece in self.pieces.get(place, {}).get(key, ()):
                    model.hfsp_piece[*place, key, piece.low].value = int(piece.low <= start <= piece.high)
        for job, after, machine in known.arcs:
            if after != DEPOT:
                self.arc(job, after, machine).value = 1
            elif job != DEPOT:
                model.closes[job, machine].value = 1

    def _keyed(self, job: int, machine: int) -> list[tuple[tuple[int, int, int, int], Piece]]:
        by_setup = self.pieces.get((job, machine), {}).items()
        return [((job, machine, setup, piece.low), piece) for setup, pieces in by_setup for piece in pieces]
