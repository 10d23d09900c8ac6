"""What the solvers see of a shop, and how they pass schedules around."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
SKIPPED = -1  # the machine of a job in a stage that it skips
NOBODY = 65_535  # no job, or in 16 bits no machine
NEVER = 2**61  # above every time and energy
NOT_PINNED = -1

OPENS, CLOSES, ENDS_BY = range(3)
FIRST_BUCKET, LAST_BUCKET, BUCKET_BITS, PAUSES = range(4)
DURATION, ENERGY, POWER, DRAW, EXTRA_SETUP = range(5)
SINCE, RATE, AREA = range(3)

# A choice is a machine and a mode in one number. In the first mode, it is just the machine.
MODE_BITS = 10
MACHINE_MASK = 2**MODE_BITS - 1


class Calendars(NamedTuple):
    """Each machine's open stretches, in order; machines with the same calendar share them.

    A calendar begins with a stretch that ends at time 0, and is always open from the horizon on. So a walk
    along it always ends, and what does not fit shows as a negative or a late time.
    """

    stretch: Ints  # [stretch, OPENS | CLOSES | ENDS_BY]; work that starts in it must be over at ENDS_BY
    bucket: Ints  # for equal slices of time, the first stretch that may reach into the slice
    of_machine: Ints  # [machine, FIRST_BUCKET | LAST_BUCKET | BUCKET_BITS | PAUSES]
    always_open: bool  # all machines


class Commitments(NamedTuple):
    """What has been promised, and what is fixed."""

    due: Ints  # [job]; NEVER if it has none, or if tardiness is no objective
    weight: Ints  # [job]
    deadline: Ints  # [job]; at most the horizon
    pinned_start: Ints  # [stage, job], or NOT_PINNED. Its machine is the only one with a duration.
    now: int
    by_tardiness: bool  # the first objective


class RateSteps(NamedTuple):
    """What a unit of energy counts for in the second objective, up to the horizon."""

    step: Ints  # [step, SINCE | RATE | AREA before it]; the last row is SINCE NEVER
    bucket: Ints  # for equal slices of time, the step in which the slice begins
    bucket_bits: int
    flat: bool  # energy itself is the objective


class FlowLimits(NamedTuple):
    """Resource 0 is power, of which an operation takes its DRAW. Of a crew it takes 1."""

    max_wait: Ints  # [stage], or NEVER
    blocks: Ints  # [machine]: 1 if no buffer follows it
    crew: Ints  # [machine]: its resource; 0 for none
    capacity: Ints  # [resource]
    has_waits: bool  # waiting limits or blocking
    has_resources: bool


class ShopArrays(NamedTuple):
    """Machines are numbered through the whole shop; powers are units a tick.

    In a plain shop the optional parts are all None, and compile to nothing. In any other they are all there.
    With modes, `duration`, `work_energy` and `own_setup` each hold the least, and `works` the truth.
    """

    duration: Ints  # [job, machine]; 0 where the machine cannot do the job
    work_energy: Ints  # [job, machine]
    first_machine: Ints  # [stage], and the number of machines last
    transport: Ints  # [stage, job]: the way into the stage; 0 for a first operation and for a skipped stage
    release: Ints  # [job]
    family: Ints  # [job]; 0 for all jobs that no changeover names
    changeover: Ints  # [machine, family before, family after]; longer than the horizon if it is forbidden
    initial_family: Ints  # [machine]
    own_setup: Ints  # [job, machine]
    setup_power: Ints  # [machine]
    standby_power: Ints  # [machine]
    switch_energy: Ints  # [machine]; NEVER if it is not switched off
    min_off_time: Ints  # [machine]
    startup_energy: Ints  # [machine]
    available_from: Ints  # [machine]; not before now, if nothing is pinned
    stages: int
    machines: int
    base_power: int
    has_setups: bool
    calendars: Calendars | None = None
    commitments: Commitments | None = None
    works: Ints | None = None  # [job, machine, mode, DURATION | ENERGY | POWER | DRAW | EXTRA_SETUP]
    rates: RateSteps | None = None
    flow: FlowLimits | None = None


@dataclass(frozen=True, eq=False)
class Solution:
    """A schedule in ticks, with its two objectives in their units.

    With an `overrun` it is only an attempt: it misses deadlines, pins, the horizon or limits on flow
    by so many ticks in all.
    """

    first: int
    second: int
    choice: Ints  # [stage, job]: machine and mode; SKIPPED where the job skips the stage
    start: Ints  # [stage, job]; meaningless where it does
    overrun: int = 0

    @cached_property
    def machine(self) -> Ints:
        return np.where(self.choice == SKIPPED, SKIPPED, self.choice & MACHINE_MASK)

    @cached_property
    def mode(self) -> Ints:
        """[stage, job]: the position among the job's modes on its machine."""
        return np.maximum(self.choice, 0) >> MODE_BITS

    @property
    def pair(self) -> tuple[int, int]:
        return self.first, self.second
