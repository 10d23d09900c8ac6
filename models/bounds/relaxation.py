"""A relaxation of one stage: only each machine's load, first job and last job must fit a makespan cap.

The linear program merely suggests prices. The bound is worked out from those prices by Lagrange's
argument, which holds for any prices, so it does not rest on the LP solver's tolerances.
"""

from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from hfsp.models.highs_threads import run_on_one_thread
from hfsp.models.windows import Windows
from hfsp.shop.scaling import NEVER, Ints, ScaledShop

Floats = NDArray[np.float64]
_FLOAT_SAFETY = 1e-11  # of the sum of all terms' sizes: far above the rounding error


class Prices(NamedTuple):
    time: Floats  # [machine], for a tick of its load; not negative
    job: Floats  # [job], for being done
    first: Floats  # [job], for opening a machine; not negative
    last: Floats  # [job], for closing one; not negative


class StageRelaxation:
    """Arrays are [job, machine] over the stage's own jobs and machines.

    A job is charged the least setup that can precede it; the first job of a machine gets it back.
    """

    def __init__(self, shop: ScaledShop, windows: Windows, stage: int) -> None:
        arrays, machines = shop.arrays, shop.machines_of(stage)
        self.jobs = np.flatnonzero(shop.visits[stage])
        duration = arrays.duration[self.jobs][:, machines]
        self.able = duration > 0
        setup = _least_setups(shop, self.jobs, machines).astype(float)
        self.load = duration + setup
        self.refund = setup * arrays.setup_power[machines]
        self.energy = arrays.work_energy[self.jobs][:, machines] + self.refund
        self.head = np.maximum(windows.head[stage, self.jobs, None], arrays.available_from[machines]) - setup
        self.tail = np.broadcast_to(windows.tail[stage, self.jobs, None].astype(float), duration.shape)
        self.startup = arrays.startup_energy[machines].astype(float)

    def value(self, prices: Prices, caps: Ints, with_energy: bool) -> Floats:
        """For each cap, a bound on the stage's energy. Without energy: above 0 if the cap is impossible.

        Once jobs are paid for, machines are independent. Each stays unused, or takes every job that
        gains, with the cheapest first and last job: two different ones, or one job alone.
        """
        reduced = with_energy * self.energy + prices.time * self.load - prices.job[:, None]
        reduced = np.where(self.able, reduced, np.inf)
        opening = prices.time * self.head + prices.first[:, None] + with_energy * (self.startup - self.refund)
        closing = prices.time * self.tail + prices.last[:, None]
        forced = np.maximum(reduced, 0)
        several = np.minimum(reduced, 0).sum(axis=0) + _least_pair(opening + forced, closing + forced)
        used = np.minimum(several, (reduced + opening + closing).min(axis=0))
        credit = caps[:, None] * prices.time
        paid = prices.job.sum() - prices.first.sum() - prices.last.sum()
        size = sum(abs(part).sum() for part in (*prices[1:], opening, closing, reduced[self.able]))
        safety = _FLOAT_SAFETY * (size + credit.sum(axis=1))
        bound: Floats = paid + np.minimum(used - credit, 0).sum(axis=1) - safety
        return bound

    def plain_prices(self, time: Floats, with_energy: bool) -> Prices:
        """Prices that need no LP: each job pays for its cheapest machine."""
        job = np.where(self.able, with_energy * self.energy + time * self.load, np.inf).min(axis=1)
        return Prices(time, job, np.zeros_like(job), np.zeros_like(job))


class StageProgram:
    """The relaxation as an LP on HiGHS. Columns: assigned, opens, closes, used and overtime."""

    def __init__(self, stage: StageRelaxation) -> None:
        jobs, machines = self._shape = stage.able.shape
        self._able = stage.able
        job, machine = np.nonzero(stage.able)
        load_row, opens_row, closes_row, first_row, last_row, link_row = jobs + np.cumsum(
            [0, machines, machines, machines, jobs, jobs]
        )
        self._rows = load_row, first_row, last_row
        entries = [
            (job, np.arange(len(job)), 1.0),
            (load_row + machine, np.arange(len(job)), stage.load[job, machine]),
        ]
        costs, columns, rows = [stage.energy[job, machine]], len(job), link_row
        for margin, cost, once_row, count_row in (
            (stage.head, -stage.refund, first_row, opens_row),
            (stage.tail, 0 * stage.refund, last_row, closes_row),
        ):
            # Leaving out unlikely first and last jobs can only make the prices less good.
            rank = np.where(stage.able, margin, np.inf).argsort(axis=0, kind="stable").argsort(axis=0)
            likely = np.flatnonzero(rank[job, machine] < 3 * machines + 12)
            own, link = columns + np.arange(len(likely)), rows + np.arange(len(likely))
            j, m = job[likely], machine[likely]
            entries += [
                (load_row + m, own, margin[j, m]),
                (once_row + j, own, 1.0),
                (count_row + m, own, 1.0),
            ]
            entries += [(link, own, 1.0), (link, likely, -1.0)]
            costs.append(cost[j, m])
            columns, rows = columns + len(likely), rows + len(likely)
        each, self._used, self._overtime = np.arange(machines), columns, columns + machines
        entries += [(row + each, columns + each, -1.0) for row in (load_row, opens_row, closes_row)]
        entries.append((load_row + each, np.full(machines, self._overtime), -1.0))
        self._energy_costs = np.concatenate([*costs, stage.startup, [0.0]])
        lower, upper = np.full(rows, -np.inf), np.zeros(rows)
        lower[:jobs] = upper[:jobs] = upper[first_row:link_row] = 1
        lower[opens_row:first_row] = 0
        self._highs = _program(entries, lower, upper, self._overtime + 1)
        self._highs.changeColsBounds(
            machines, (columns + each).astype(np.int32), np.zeros(machines), np.ones(machines)
        )

    def solve(self, cap: int, with_energy: bool, seconds: float) -> tuple[Prices, Ints] | None:
        """Prices for least energy, or else for least overtime, and each job's main machine."""
        highs, (jobs, machines), (load_row, first_row, last_row) = self._highs, self._shape, self._rows
        costs = self._energy_costs * with_energy
        costs[self._overtime] = 1 + 10 * costs.max()
        highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        for machine in range(machines):
            highs.changeCoeff(load_row + machine, self._used + machine, -float(cap))
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        run_on_one_thread(highs)
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = highs.getSolution()
        duals, share = np.array(solution.row_dual), np.full(self._shape, -1.0)
        share[self._able] = solution.col_value[: np.count_nonzero(self._able)]
        time, first, last = (
            np.maximum(-duals[r : r + n], 0)
            for r, n in ((load_row, machines), (first_row, jobs), (last_row, jobs))
        )
        return Prices(time, duals[:jobs], first, last), share.argmax(axis=1)


def _program(
    entries: list[tuple[Ints, Ints, Floats | float]], lower: Floats, upper: Floats, columns: int
) -> highspy.Highs:
    row, column, value = (
        np.concatenate(part) for part in zip(*(np.broadcast_arrays(*e) for e in entries), strict=True)
    )
    order = np.argsort(column, kind="stable")
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_, lp.row_lower_, lp.row_upper_ = len(lower), columns, lower, upper
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = (
        np.zeros(columns),
        np.zeros(columns),
        np.full(columns, np.inf),
    )
    lp.a_matrix_.start_ = np.searchsorted(column[order], np.arange(columns + 1))
    lp.a_matrix_.index_, lp.a_matrix_.value_ = row[order], value[order]
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    highs.passModel(lp)
    return highs


def _least_pair(first: Floats, second: Floats) -> Floats:
    """For each column, the least first[a] + second[b] with a ≠ b."""
    if len(first) < 2:
        return np.full(first.shape[1], np.inf)
    (best, runner_up), (other_best, other_runner_up) = (
        np.partition(a, 1, axis=0)[:2] for a in (first, second)
    )
    apart = first.argmin(axis=0) != second.argmin(axis=0)
    least: Floats = np.where(
        apart, best + other_best, np.minimum(best + other_runner_up, runner_up + other_best)
    )
    return least


def _least_setups(shop: ScaledShop, jobs: Ints, machines: range) -> Ints:
    """[job, machine]: the least setup after any other job that the machine can do."""
    arrays = shop.arrays
    least = np.zeros((len(jobs), len(machines)), np.int64)
    for column, machine in enumerate(machines if arrays.has_setups else ()):
        members = np.bincount(
            arrays.family[arrays.duration[:, machine] > 0], minlength=arrays.changeover.shape[1]
        )
        possible = members[:, None] - np.eye(len(members), dtype=np.int64) > 0
        by_family = np.where(possible, arrays.changeover[machine], NEVER).min(axis=0)
        least[:, column] = np.where(by_family < NEVER, by_family, 0)[arrays.family[jobs]]
    return least
