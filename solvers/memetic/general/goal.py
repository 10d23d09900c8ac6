"""What one annealing run aims at."""

from typing import NamedTuple

from hfsp.solvers.compiled.jit import inlined


class Goal(NamedTuple):
    """Least second objective plus penalties, while the temperature falls from `hot` to `cold`.

    Lateness is measured against the due dates that come with the run. Where the makespan counts, each job
    is due at the cap: unlike the makespan itself, that rewards every late job that ends sooner.
    """

    allowed: int  # so much lateness is free
    price: float  # of a unit of lateness beyond that
    overrun_price: float  # of a tick by which a deadline, a pin, the horizon or a limit on flow is missed
    hot: float
    cold: float
    margin: float  # the most that a move is thought to save in gaps, setups and cheaper hours
    rate: float  # what a unit of energy typically counts for
    latest: int  # no use in trying later times
    leeway: float  # lateness that a move may make up for elsewhere


AS_IT_IS = Goal(0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 0, 0.0)  # for runs of no steps


@inlined
def penalty(goal: Goal, lateness: int, overrun: int) -> float:
    return goal.price * max(0, lateness - goal.allowed) + goal.overrun_price * overrun
