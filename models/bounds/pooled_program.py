"""Prices for a stage with very many jobs, by Dantzig and Wolfe's decomposition.

A column is a whole assignment, with each job on its cheapest machine at some prices. The LP mixes columns,
and has only a row for each machine. So its size does not grow with the jobs.
"""

import time

import highspy
import numpy as np

from hfsp.models.bounds.relaxation import Floats, Prices, StageRelaxation
from hfsp.models.highs_threads import run_on_one_thread
from hfsp.shop.scaling import Ints

_TOLERANCE = 1e-4  # of the stage's energy, or load
_MOST_ROUNDS = 400
_OVERTIME_PRICE = 30.0  # far above what a machine's time is worth under any cap that can be met
_GOLDEN = 0.6180339887498949  # its multiples spread evenly over [0, 1)


class PooledProgram:
    """Loads count in units of a machine's fair share, and energy in units of the stage's least."""

    def __init__(self, stage: StageRelaxation) -> None:
        self._stage, (jobs, self._machines, self._modes) = stage, stage.has_mode.shape
        self._load = (stage.load[..., None] + stage.more_load).reshape(jobs, -1)
        self._energy = (stage.energy[..., None] + stage.more_energy).reshape(jobs, -1)
        self._barred = np.where(stage.has_mode, 0, np.inf).reshape(jobs, -1)
        self._load_unit = (self._load + self._barred).min(axis=1).sum() / self._machines
        self._energy_unit = max(1.0, (self._energy + self._barred).min(axis=1).sum())
        heads = np.where(stage.able, stage.head, np.inf).min(axis=0)
        self._margin = np.nan_to_num(heads, posinf=0) + stage.tail.min(axis=0)
        self._columns: list[Ints] = []
        self._energies: list[float] = []
        highs = self._highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")
        self._rows = np.arange(self._machines + 1, dtype=np.int32)
        for _ in self._rows:
            highs.addRow(1, 1, 0, self._rows[:0], np.zeros(0))
        highs.addCol(0, 0, np.inf, self._machines, self._rows[:-1], -np.ones(self._machines))  # overtime
        self._add_column(self._costs(np.ones(self._machines), False).argmin(axis=1), False)

    def solve(self, cap: int, with_energy: bool, seconds: float) -> tuple[Prices, Ints] | None:
        """Prices for least energy, or else for least overtime, and a machine for each job."""
        highs, until = self._highs, time.perf_counter() + seconds
        room = np.maximum(0, self._stage.capacity(np.array([cap]))[0] - self._margin)
        for machine, own in enumerate(room / self._load_unit):
            highs.changeRowBounds(machine, -np.inf, own)
        costs = np.array([_OVERTIME_PRICE, *(with_energy * energy for energy in self._energies)])
        highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        best, found, shares = -np.inf, None, np.ones(1)
        for _ in range(_MOST_ROUNDS):
            run_on_one_thread(highs)
            if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                break
            solution = highs.getSolution()
            shares = np.array(solution.col_value[1:])
            price = np.maximum(0, -np.array(solution.row_dual[:-1])) * self._energy_unit / self._load_unit
            cost = self._costs(price, with_energy)
            ways = cost.argmin(axis=1)
            paid = cost[np.arange(len(ways)), ways]
            if (value := (paid.sum() - price @ room) / self._energy_unit) > best:
                best, found = value, Prices(price, paid, np.zeros_like(paid), np.zeros_like(paid))
            close = highs.getObjectiveValue() - best <= _TOLERANCE * max(1, price @ room / self._energy_unit)
            if close or time.perf_counter() > until:
                break
            self._add_column(ways, with_energy)
        return found and (found, self._mixed(shares))

    def _costs(self, price: Floats, with_energy: bool) -> Floats:
        """[job, machine and mode]"""
        costs: Floats = self._load * price.repeat(self._modes) + (self._energy * with_energy + self._barred)
        return costs

    def _add_column(self, ways: Ints, with_energy: bool) -> None:
        taken = np.arange(len(ways)), ways
        loads = np.bincount(ways // self._modes, self._load[taken], self._machines) / self._load_unit
        self._columns.append((ways // self._modes).astype(np.int16))
        self._energies.append(self._energy[taken].sum() / self._energy_unit)
        cost = with_energy * self._energies[-1]
        self._highs.addCol(cost, 0, np.inf, len(self._rows), self._rows, np.append(loads, 1))

    def _mixed(self, shares: Floats) -> Ints:
        """Each column gives the machines of its share of the jobs."""
        used, jobs = np.flatnonzero(shares > 0), np.arange(len(self._load))
        column = np.searchsorted(shares[used].cumsum()[:-1], jobs * _GOLDEN % 1)
        machines: Ints = np.array([self._columns[n] for n in used], np.int64)[column, jobs]
        return machines
