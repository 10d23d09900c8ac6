"""The two back ends by name, and the shops that each can take."""

import numpy as np

from hfsp.models.open_time import open_time_of
from hfsp.models.rates import rates_of
from hfsp.models.scope import most_tardiness, order_matters
from hfsp.models.windows import widest_second
from hfsp.shop.scaling import ScaledShop
from hfsp.shop.scaling.arrays import DURATION, EXTRA_SETUP, PAUSES
from hfsp.solvers.exact.query import Answer, Backend, Query
from hfsp.solvers.run.cluster import Cluster

# Past these, building and presolving one model takes many seconds, and a proof is far out of reach.
_MOST_CHOICES = 6_000
_MOST_ARCS = {"cpsat": 50_000, "milp": 50_000}
_MOST_STRETCHES = {"cpsat": 400_000, "milp": 20_000}  # see stretches_to_choose
_MOST_SEGMENTS = 60_000  # see _segments
# HiGHS works in floats with a tolerance of 1e-6, which big-M multiplies; CP-SAT's sums must fit 64 bits.
_MOST_TICKS = {"cpsat": 10**12, "milp": 10**5}
_MOST_UNITS = {"cpsat": 2**53, "milp": 10**8}


def backend(method: str, cluster: Cluster | None = None) -> Backend:
    """Imported only now: each takes half a second."""
    if cluster:
        return lambda shop, query, stopped: (
            cluster.call(stopped, _answer_on_worker, method, shop, query) or query.unanswered()
        )
    if method == "cpsat":
        from hfsp.solvers.exact import cpsat

        return cpsat.answer
    from hfsp.solvers.exact import highs

    return highs.answer


def _answer_on_worker(method: str, shop: ScaledShop, query: Query) -> Answer:
    return backend(method)(shop, query, lambda: False)


def refusal(shop: ScaledShop, method: str) -> str | None:
    """Why `method` cannot take the shop, and what to use; None if it can."""
    return size_refusal(shop, method) or digits_refusal(shop, method, shop.horizon)


def size_refusal(shop: ScaledShop, method: str) -> str | None:
    arrays = shop.arrays
    jobs_of = np.count_nonzero(arrays.duration, axis=0)
    with_arcs = (
        jobs_of if method == "milp" else jobs_of[[order_matters(shop, m) for m in range(shop.machines)]]
    )
    if jobs_of.sum() > _MOST_CHOICES or (with_arcs**2).sum() > _MOST_ARCS[method]:
        size = f"{shop.jobs:,} jobs on {shop.machines:,} machines"
        return f"the shop is too large for the method {method} ({size}); use the method memetic"
    has_many_breaks = shop.horizon_is_cut or stretches_to_choose(shop) > _MOST_STRETCHES[method]
    if has_many_breaks or _segments(shop) > _MOST_SEGMENTS:
        advice = "a horizon" if shop.instance.horizon is None else "an earlier horizon"
        by_rates = shop.is_priced and not has_many_breaks
        what = "rates change too often" if by_rates else "calendars have too many breaks"
        return f"the shop's {what} for the method {method}; give the shop {advice}, or use the method memetic"
    return None


def stretches_to_choose(shop: ScaledShop) -> int:
    """Each job on a machine picks an open stretch for its work, and one for each setup that it may need."""
    calendars = ((machine, open_time_of(shop, machine, shop.horizon)) for machine in range(shop.machines))
    return sum(len(open_time) * _lengths_on(shop, machine) for machine, open_time in calendars if open_time)


def _segments(shop: ScaledShop) -> int:
    """About how many ranges of starts need a literal of their own, for rates and for shared resources."""
    rates, flow, calendars, count = rates_of(shop), shop.arrays.flow, shop.arrays.calendars, 0
    if not (flow and calendars and (rates or flow.has_resources)):
        return 0
    for machine in range(shop.machines):
        stretches = len(open_time_of(shop, machine, shop.horizon) or ())
        jobs = int(np.count_nonzero(shop.arrays.duration[:, machine]))
        if rates:  # a span bends at either end; a gap has three curves
            count += 2 * (len(rates) + stretches) * _lengths_on(shop, machine) + 3 * len(rates) * jobs
        if flow.has_resources and calendars.of_machine[machine, PAUSES]:
            count += 2 * stretches * jobs
    return count


def _lengths_on(shop: ScaledShop, machine: int) -> int:
    """The durations and the setups that a job may have there, counted for each job. Not for plain shops."""
    arrays = shop.arrays
    assert arrays.works is not None
    jobs = np.flatnonzero(arrays.duration[:, machine])
    before, works = (
        np.append(arrays.family[jobs], arrays.initial_family[machine]),
        arrays.works[jobs, machine],
    )
    setups = arrays.changeover[machine][np.ix_(before, arrays.family[jobs])]
    setups = np.sort(setups + arrays.own_setup[jobs, machine], axis=0)
    lengths = np.count_nonzero(np.diff(setups, axis=0, prepend=0), axis=0)
    longer = np.count_nonzero(works[..., EXTRA_SETUP], axis=1)
    return int(np.count_nonzero(works[..., DURATION]) + (lengths + (lengths + 1) * longer).sum())


def digits_refusal(shop: ScaledShop, method: str, horizon: int) -> str | None:
    units = max(widest_second(shop, horizon), most_tardiness(shop.arrays.commitments, horizon))
    if horizon > _MOST_TICKS[method] or units > _MOST_UNITS[method]:
        other = "cpsat" if method == "milp" else "memetic"
        sooner = "give the shop a horizon, " * (shop.reach.period > 1 and shop.instance.horizon is None)
        return (
            f"the shop's numbers span too many digits for the method {method} to prove anything safely; "
            f"{sooner}round them, or use the method {other}"
        )
    return None
