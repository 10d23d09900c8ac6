"""The relaxation of a stage as a linear program, which suggests prices and machines."""

import time

import highspy
import numpy as np

from hfsp.models.bounds.pooled_program import PooledProgram
from hfsp.models.bounds.relaxation import Floats, Prices, StageRelaxation
from hfsp.models.highs_threads import run_on_one_thread
from hfsp.shop.scaling import Ints

# Past both, the full LP takes seconds, and first and last jobs hardly matter.
_MOST_WAYS, _JOBS_A_MACHINE = 2000, 50


class StagePrograms:
    """Each stage's program is built when it is first needed. None is solved after `until`."""

    def __init__(self, stages: list[StageRelaxation], until: float) -> None:
        self.stages, self.until = stages, until
        self._built: dict[StageRelaxation, StageProgram | PooledProgram] = {}

    def solve(self, stage: StageRelaxation, cap: int, with_energy: bool) -> tuple[Prices, Ints] | None:
        if time.perf_counter() >= self.until:
            return None
        if stage not in self._built:
            jobs, machines = stage.able.shape
            is_long = jobs * machines > _MOST_WAYS and jobs > _JOBS_A_MACHINE * machines
            self._built[stage] = PooledProgram(stage) if is_long else StageProgram(stage)
        return self._built[stage].solve(cap, with_energy, max(0.0, self.until - time.perf_counter()))


class StageProgram:
    """The relaxation as an LP on HiGHS. Columns: assigned, opens, closes, enters, used and overtime."""

    def __init__(self, stage: StageRelaxation) -> None:
        jobs, machines = self._shape = stage.able.shape
        self._capacity, ways = stage.capacity, np.nonzero(stage.has_mode)
        job, machine = self._cells = ways[:2]
        load_row, opens_row, closes_row, first_row, last_row, link_row = jobs + np.cumsum(
            [0, machines, machines, machines, jobs, jobs]
        )
        self._rows = load_row, first_row, last_row
        entries: list[tuple[Ints, Ints, Floats | float]] = [
            (job, np.arange(len(job)), 1.0),
            (load_row + machine, np.arange(len(job)), stage.load[job, machine] + stage.more_load[ways]),
        ]
        costs, columns, rows = [stage.energy[job, machine] + stage.more_energy[ways]], len(job), link_row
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
        if stage.entry.any():
            family, on = np.nonzero(stage.entry)
            enters = np.zeros(stage.entry.shape, np.int64)
            enters[family, on] = columns + np.arange(len(on))
            tied = np.flatnonzero(enters[stage.family[job], machine])
            cells, link = np.unique(job[tied] * machines + machine[tied], return_inverse=True)
            entries += [
                (load_row + on, enters[family, on], stage.entry[family, on]),
                (rows + link, tied, 1.0),
                (
                    rows + np.arange(len(cells)),
                    enters[stage.family[cells // machines], cells % machines],
                    -1.0,
                ),
            ]
            costs.append(stage.entry_energy[family, on])
            columns, rows = columns + len(on), rows + len(cells)
        each, self._used, self._overtime = np.arange(machines), columns, columns + machines
        entries += [(row + each, columns + each, -1.0) for row in (load_row, opens_row, closes_row)]
        entries.append((load_row + each, np.full(machines, self._overtime), -1.0))
        self._energy_costs = np.concatenate([*costs, stage.startup, [0.0]])
        lower, upper = np.full(rows, -np.inf), np.zeros(rows)
        lower[:jobs] = upper[:jobs] = upper[first_row:link_row] = 1
        lower[opens_row:first_row] = 0
        self._highs = linear_program(entries, lower, upper, self._overtime + 1)
        self._highs.changeColsBounds(
            machines, (columns + each).astype(np.int32), np.zeros(machines), np.ones(machines)
        )

    def solve(self, cap: int, with_energy: bool, seconds: float) -> tuple[Prices, Ints] | None:
        """Prices for least energy, or else for least overtime, and each job's main machine."""
        highs, (jobs, machines), (load_row, first_row, last_row) = self._highs, self._shape, self._rows
        costs = self._energy_costs * with_energy
        costs[self._overtime] = 1 + 10 * costs.max()
        highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        for machine, capacity in enumerate(self._capacity(np.array([cap]))[0]):
            highs.changeCoeff(load_row + machine, self._used + machine, -float(capacity))
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        run_on_one_thread(highs)
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = highs.getSolution()
        duals, share = np.array(solution.row_dual), np.full(self._shape, -1.0)
        share[self._cells] = 0
        np.add.at(share, self._cells, solution.col_value[: len(self._cells[0])])
        time, first, last = (
            np.maximum(-duals[r : r + n], 0)
            for r, n in ((load_row, machines), (first_row, jobs), (last_row, jobs))
        )
        return Prices(time, duals[:jobs], first, last), share.argmax(axis=1)


def linear_program(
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
