"""Good schedules from small models: machines from the load model, then an order, then the timing model."""

from collections.abc import Callable

from hfsp.models.scope import Scope
from hfsp.shop.front import well_spread
from hfsp.solvers.run.state import Run
from hfsp.solvers.starts.assignments import assignments
from hfsp.solvers.starts.retiming import retimed
from hfsp.solvers.starts.sequencer import Sequencer

_LOADS_SHARE, _TIMING_SHARE = 0.4, 0.15  # of the time; the order gets the rest
_MOST_RETIMED_OPERATIONS = 2_500  # above this, one timing model takes a second or more


def milp_start(run: Run, seconds: float) -> None:
    """Offer the run what the three steps find. In a small shop they end long before `seconds`."""
    shop, sequencer = run.shop, Sequencer(run)
    run.begin("milp")
    began, seconds = run.elapsed(), min(seconds, run.remaining())

    def left(share: float) -> float:
        return (
            0.0 if run.complete else max(0.0, min(run.remaining(), began + share * seconds - run.elapsed()))
        )

    has_resources = bool(shop.arrays.flow and shop.arrays.flow.has_resources)
    can_retime = not (shop.is_priced or has_resources) and shop.arrays.standby_power.any()
    retimes = can_retime and shop.operations <= _MOST_RETIMED_OPERATIONS
    answers = assignments(
        shop, run.parents[0].choice, lambda: left(_LOADS_SHARE), lambda: left(2 * _LOADS_SHARE)
    )
    sequencer.order(answers, lambda: left(1 - _TIMING_SHARE * retimes))
    if retimes and left(1):
        _retime(run, lambda: left(1))


def _retime(run: Run, remaining: Callable[[], float]) -> None:
    """The ends of the front first, then ever more of the points between them."""
    scope, solutions, pairs = Scope(run.shop, run.shop.horizon), run.solutions, run.pairs
    counts = (2**power + 1 for power in range(len(pairs).bit_length() + 1))
    for place in dict.fromkeys(place for count in counts for place in well_spread(pairs, count)):
        for solution in retimed(scope, solutions[place]) if remaining() else ():
            run.offer(solution)
            if not remaining():
                return
