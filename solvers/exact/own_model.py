"""What the two public models share: the user's names, and the sweep under the user's own constraints."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace

from hfsp.shop.choice import require_one_limit
from hfsp.shop.errors import InputError, NoScheduleError, located, shown, suggestion
from hfsp.shop.instance import Instance
from hfsp.shop.limits import MAX_TICKS
from hfsp.shop.numbers import Number, finite
from hfsp.shop.result import Result
from hfsp.shop.scaling import NEVER, ScaledShop, scale
from hfsp.shop.survey import rules_of
from hfsp.solvers.exact.backends import digits_refusal, size_refusal
from hfsp.solvers.exact.query import Answer, Query
from hfsp.solvers.exact.steps import open_steps
from hfsp.solvers.exact.sweep import Sweep
from hfsp.solvers.methods.honoured import HONOURED, require_honoured
from hfsp.solvers.run.settings import Settings
from hfsp.solvers.run.shortfall import require_answer
from hfsp.solvers.run.state import Run
from hfsp.solvers.run.supervisor import supervise


class _NoSuchObjectiveError(InputError, AttributeError):
    """An AttributeError too, so that `hasattr` and `inspect` take it calmly."""


class OwnModel(ABC):
    """All schedules of a shop that end by `horizon`, with no symmetry broken."""

    def __init__(self, instance: Instance, horizon: Number | None, method: str) -> None:
        if not isinstance(instance, Instance):
            raise InputError(f"a model takes an Instance, as from hfsp.read(path), not {shown(instance)}")
        self._method = method
        if horizon is not None and not 0 <= finite(horizon, "horizon") <= MAX_TICKS:
            raise InputError(f"horizon must be between 0 and {MAX_TICKS:,}, not {horizon}")
        with located(instance.name):
            shop = self._shop = _scaled_for(instance, horizon, method)
            if reason := size_refusal(shop, method):
                raise InputError(reason)
        self._horizon = shop.horizon
        self._dated = shop  # scaled with tardiness as an objective, if there are due dates
        if instance.has_due_dates and shop.by_makespan:
            self._dated = scale(replace(instance, objectives=("tardiness", instance.axes[1])), horizon)

    @property
    def horizon(self) -> Number:
        """The latest end that the model allows."""
        return self._shop.to_time(self._horizon)

    def solve(
        self,
        *,
        time_limit: float | None = None,
        max_points: int | None = None,
        deadline: Number | None = None,
        energy_budget: Number | None = None,
        budget: Number | None = None,
    ) -> Result:
        """The front under the constraints added so far; the arguments are those of `hfsp.solve`.

        `stop_reason` is "solved" if the answer is exact under these constraints and this horizon. No point
        is `proven` and there is no bound, for those speak of the shop without them.

        Raises:
            NoScheduleError: None meets the constraints, or none was found in time.
        """
        if reason := digits_refusal(self._shop, self._method, self._horizon):
            raise InputError(f"{self._shop.instance.name}: {reason}")
        require_one_limit(deadline, energy_budget, budget)
        second = self._shop.instance.axes[1]
        if energy_budget is not None and second != "energy":
            raise InputError(
                f"energy_budget is an energy, but the model's second objective is {second}; for that, use "
                "budget=..., or build the model from a shop with energy as its second objective"
            )
        settings = Settings(
            method=self._method,
            time_limit=time_limit,
            max_points=max_points,
            deadline=deadline,
            energy_budget=energy_budget if budget is None else budget,
            second_objective=second,
        )
        horizon = self._horizon
        if settings.deadline is not None and not self._shop.by_makespan:  # no axis, so one more constraint
            horizon = min(horizon, self._shop.to_ticks(settings.deadline))
            settings = replace(settings, deadline=None)
        run = Run(self._shop, settings)
        result = supervise(run, lambda run: self._sweep(run, horizon))
        if not result.points and result.stop_reason == "interrupted":
            raise KeyboardInterrupt
        if not result.points:
            latest = self._shop.to_time(horizon)
            raise NoScheduleError(
                "no schedule that meets the constraints was found in time, though one may exist"
                if run.bound
                else f"no schedule meets the constraints and ends by the horizon {latest}"
            )
        require_answer(run, result)
        return replace(
            result,
            points=tuple(replace(point, proven=False) for point in result.points),
            method=f"{self._method} with own constraints",
            complete=False,
            lower_bound=(),
            gap=None,
            stop_reason=result.stop_reason if open_steps(run, False) else "solved",
        )

    def _sweep(self, run: Run, horizon: int) -> str:
        sweep = Sweep(run, self._answer, horizon=horizon)
        seconds = 1.0
        while not run.solutions and run.bound and run.remaining() and math.isfinite(seconds):
            seconds = math.inf if sweep.least_first(NEVER, seconds) else 2 * seconds
        if run.solutions:
            sweep.work(1)
        return "undecided" if run.remaining() else "time limit"

    @abstractmethod
    def _answer(self, shop: ScaledShop, query: Query, stopped: Callable[[], bool]) -> Answer:
        """Solve a copy, so that the user's model stays as it is."""

    def _require_due_dates(self) -> None:
        if not self._shop.instance.has_due_dates:
            raise _NoSuchObjectiveError("tardiness needs due dates, and no job of the shop has one")

    def _require_second(self, name: str) -> None:
        if (second := self._shop.instance.axes[1]) != name:
            raise _NoSuchObjectiveError(
                f"the model has no {name}, as the shop's second objective is {second}"
            )

    def _mode(self, job: str, machine: str, mode: str) -> int:
        """Its number among the job's modes on the machine."""
        modes = [work.mode for work in self._shop.instance.job_named[job].modes(machine)]
        if mode not in modes:
            raise InputError(f"the job {job!r} has no mode {shown(mode)} on the machine {machine!r}")
        return modes.index(mode)

    def _operation(self, job: str, stage: str) -> tuple[int, int]:
        """The numbers of the stage and the job."""
        instance = self._shop.instance
        place = (
            _number_of(stage, "stage", [known.name for known in instance.stages]),
            _number_of(job, "job", [known.name for known in instance.jobs]),
        )
        if not self._shop.visits[place]:
            raise InputError(f"the job {job!r} skips the stage {stage!r}")
        return place

    def _choice(self, job: str, machine: str) -> tuple[int, int]:
        """The numbers of the job and the machine."""
        instance = self._shop.instance
        place = (
            _number_of(job, "job", [known.name for known in instance.jobs]),
            _number_of(machine, "machine", list(instance.stage_of)),
        )
        if not self._shop.arrays.duration[place]:
            raise InputError(f"the machine {machine!r} cannot do the job {job!r}")
        return place


def _scaled_for(instance: Instance, horizon: Number | None, method: str) -> ScaledShop:
    """A rule that the method lacks is named first: a missing horizon would be mended in vain."""
    if not HONOURED[method].issuperset(rules_of(instance)):
        require_honoured(scale(instance, horizon or instance.horizon or 1), method)
    return scale(instance, horizon)


def _number_of(name: str, kind: str, names: Sequence[str]) -> int:
    if name not in names:
        raise InputError(f"the shop has no {kind} {shown(name)}; {suggestion(name, names)}")
    return names.index(name)
