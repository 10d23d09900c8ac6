"""Which schedules a model holds, and what both formulations need to know of the shop to hold them."""

from itertools import pairwise

import numpy as np

from hfsp.models.open_time import Piece, open_time_of
from hfsp.models.rates import rates_of
from hfsp.models.ways import ways_of
from hfsp.models.windows import least_work_energy, shortest_useful_off, windows_of
from hfsp.shop.scaling import NEVER, ScaledShop
from hfsp.shop.scaling.arrays import NOT_PINNED, Commitments

DEPOT = -1  # stands for the job before a machine's first, and after its last


class Scope:
    """All schedules that end by `horizon` and keep the limits on the two objectives (None: no limit).

    The limits only narrow the operations' windows. Whoever asks a model must still impose them.
    """

    def __init__(
        self, shop: ScaledShop, horizon: int, first: int | None = None, second: int | None = None
    ) -> None:
        self.shop, self.windows = shop, windows_of(shop)
        job_ends = _latest_ends(shop, horizon, first, second)
        self.horizon = max(0, *job_ends)
        self.latest_end = np.array(job_ends) - self.windows.tail  # [stage, job]
        self.stage_of = list(shop.instance.stage_of.values())
        self.duration: list[list[int]] = shop.arrays.duration.tolist()
        self.jobs_of: list[list[int]] = [np.flatnonzero(on).tolist() for on in shop.arrays.duration.T]
        self.least_off = [shortest_useful_off(shop, machine) for machine in range(shop.machines)]
        self.open_time = [open_time_of(shop, machine, self.horizon) for machine in range(shop.machines)]
        self.rates = rates_of(shop)
        self.ways = {(j, m): ways_of(shop, j, m) for m, jobs in enumerate(self.jobs_of) for j in jobs}

    def route(self, job: int) -> list[int]:
        stages: list[int] = np.flatnonzero(self.shop.visits[:, job]).tolist()
        return stages

    def choices(self, stage: int, job: int) -> list[int]:
        return [machine for machine in self.shop.machines_of(stage) if self.duration[job][machine]]

    def starts(self, stage: int, job: int) -> tuple[int, int]:
        """The earliest and the latest. If there is none, both are the earliest, which some rule refuses."""
        head = int(self.windows.head[stage, job])
        return head, max(head, int(self.latest_end[stage, job] - self.windows.shortest[stage, job]))

    def available(self, machine: int) -> int:
        return int(self.shop.arrays.available_from[machine])

    def transport(self, stage: int, job: int) -> int:
        return int(self.shop.arrays.transport[stage, job])

    def setup(self, before: int, job: int, machine: int) -> int | None:
        """The changeover and the job's least own setup; None if the changeover is forbidden."""
        arrays = self.shop.views
        family = arrays.initial_family[machine] if before == DEPOT else arrays.family[before]
        changeover = arrays.changeover[machine, family, arrays.family[job]]
        return None if changeover > self.shop.horizon else int(changeover + arrays.own_setup[job, machine])

    def setup_varies(self, job: int, machine: int) -> bool:
        """Whether the job's own setup depends on its mode."""
        return any(way.extra_setup for way in self.ways[job, machine])

    def work_pieces(self, job: int, machine: int, duration: int) -> list[Piece] | None:
        """None if the machine is always open."""
        if (open_time := self.open_time[machine]) is None:
            return None
        return open_time.work(duration, *self.starts(self.stage_of[machine], job))

    def setup_pieces(self, job: int, machine: int, setup: int) -> list[Piece]:
        """Only for a machine that has a calendar."""
        open_time = self.open_time[machine]
        assert open_time is not None
        return open_time.setup(setup, *self.starts(self.stage_of[machine], job))

    def pins(self) -> dict[tuple[int, int], int]:
        """The pinned starts, by stage and job."""
        if (commitments := self.shop.arrays.commitments) is None:
            return {}
        places = np.argwhere(commitments.pinned_start != NOT_PINNED).tolist()
        return {(stage, job): int(commitments.pinned_start[stage, job]) for stage, job in places}

    def deadlines(self) -> dict[int, int]:
        """By job, those that the shop's horizon does not imply."""
        commitments = self.shop.arrays.commitments
        deadlines = commitments.deadline.tolist() if commitments else []
        return {job: deadline for job, deadline in enumerate(deadlines) if deadline < self.shop.horizon}

    def waiting_limits(self) -> list[tuple[int, int, int, int]]:
        """A job, two stages that follow each other on its route, and the longest wait between them."""
        if (flow := self.shop.arrays.flow) is None:
            return []
        moves = ((job, *move) for job in range(self.shop.jobs) for move in pairwise(self.route(job)))
        return [(job, a, b, int(flow.max_wait[b])) for job, a, b in moves if flow.max_wait[b] != NEVER]

    def blocked_until(self, stage: int) -> dict[int, int]:
        """If no buffer follows the stage: the next stage of each job that goes on from it."""
        if not self.shop.instance.stages[stage].blocking:
            return {}
        return {job: b for job in range(self.shop.jobs) for a, b in pairwise(self.route(job)) if a == stage}


def order_matters(shop: ScaledShop, machine: int) -> bool:
    """Whether setups or costs depend on which job follows which, and not just on the sum of the gaps."""
    arrays = shop.arrays
    idles = arrays.standby_power[machine] or arrays.startup_energy[machine]
    priced = shop.is_priced and (idles or shortest_useful_off(shop, machine))
    return bool(priced or arrays.changeover[machine].any())


def due_dates(commitments: Commitments | None) -> list[tuple[int, int, int]]:
    """The job, due date and weight of each job whose lateness counts."""
    if commitments is None:
        return []
    dates = enumerate(zip(commitments.due.tolist(), commitments.weight.tolist(), strict=True))
    return [(job, due, weight) for job, (due, weight) in dates if weight]


def most_tardiness(commitments: Commitments | None, horizon: int) -> int:
    return sum(weight * max(0, horizon - due) for _, due, weight in due_dates(commitments))


def _latest_ends(shop: ScaledShop, horizon: int, first: int | None, second: int | None) -> list[int]:
    """For each job, a time after which it would break a limit by itself."""
    arrays = shop.arrays
    if first is not None and shop.by_makespan:
        horizon = min(horizon, first)
    if arrays.commitments is None:
        return [horizon] * shop.jobs
    if second is not None and arrays.base_power and not shop.is_priced:  # no term of energy is negative
        horizon = min(horizon, (second - least_work_energy(shop)) // arrays.base_power)
    ends = [min(horizon, deadline) for deadline in arrays.commitments.deadline.tolist()]
    if first is not None and not shop.by_makespan:
        for job, due, weight in due_dates(arrays.commitments):
            ends[job] = min(ends[job], due + first // weight)
    return ends
