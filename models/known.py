"""A known schedule in the models' terms, for a complete hint or MIP start."""

from itertools import pairwise

import numpy as np

from hfsp.models.scope import DEPOT, Scope
from hfsp.models.ways import Way
from hfsp.shop.scaling import Solution


class Known:
    """The schedule must lie within the scope. Keys are (job, machine), for what runs there only."""

    def __init__(self, scope: Scope, solution: Solution) -> None:
        self.solution = solution
        self.lines: list[list[int]] = []  # each machine's jobs, in order
        self.arcs: set[tuple[int, int, int]] = set()  # a job, the one after it, and the machine
        self.way: dict[tuple[int, int], Way] = {}
        self.setup: dict[tuple[int, int], int] = {}
        self.begin: dict[tuple[int, int], int] = {}  # of the setup
        self.start: dict[tuple[int, int], int] = {}
        self.end: dict[tuple[int, int], int] = {}
        self.standby: dict[tuple[int, int], int] = {}  # the gap after the job is in this or in `off`
        self.off: dict[tuple[int, int], int] = {}
        self.job_end: dict[int, int] = {}
        for machine, stage in enumerate(scope.stage_of):
            start = solution.start[stage].tolist()
            line = sorted(np.flatnonzero(solution.machine[stage] == machine).tolist(), key=start.__getitem__)
            self.lines.append(line)
            self.arcs.update((*arc, machine) for arc in pairwise([DEPOT, *line, DEPOT]))
            for before, job in pairwise([DEPOT, *line]):
                self._place(scope, before, job, machine, start[job])
        self.makespan = max(self.job_end.values())

    def _place(self, scope: Scope, before: int, job: int, machine: int, start: int) -> None:
        place, mode = (job, machine), self.solution.mode[scope.stage_of[machine], job]
        way = self.way[place] = next(way for way in scope.ways[place] if way.mode == mode)
        setup = self.setup[place] = (scope.setup(before, job, machine) or 0) + way.extra_setup
        begin, end = start - setup, start + way.duration
        if open_time := scope.open_time[machine]:
            begin -= sum(piece.closed for piece in open_time.setup(setup, start, start))
            end += sum(piece.closed for piece in open_time.work(way.duration, start, start))
        self.begin[place], self.start[place], self.end[place] = begin, start, end
        self.job_end[job] = end
        if before != DEPOT:
            gap, least_off = begin - self.end[before, machine], scope.least_off[machine]
            (self.off if least_off is not None and gap >= least_off else self.standby)[before, machine] = gap
