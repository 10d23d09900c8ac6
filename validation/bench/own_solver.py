"""A researcher's own solver: find it, call it, and hold its schedules against the checker."""

import inspect
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path
from time import perf_counter
from typing import Any

from hfsp.shop.checker import check
from hfsp.shop.errors import CheckError, InputError, shown, suggestion
from hfsp.shop.front import non_dominated
from hfsp.shop.instance import Instance
from hfsp.shop.objectives import Objectives, pair_of
from hfsp.shop.result import Point, Result, point_of
from hfsp.shop.schedule import Operation
from hfsp.solvers.run.settings import Settings
from hfsp.solvers.run.supervisor import Progress

_OFFERED = ("time_limit", "generations", "seed", "threads")


@dataclass(frozen=True)
class OwnSolver:
    """`function` takes the shop, its `options`, and those of `_OFFERED` that it names."""

    function: Callable[..., Any]
    options: Mapping[str, Any]

    def __post_init__(self) -> None:
        try:
            inspect.signature(self.function).bind(None, **self._arguments(Settings()))
        except (TypeError, ValueError) as error:
            offered = ", ".join(_OFFERED)
            raise InputError(f"a solver takes the shop, its settings and any of {offered}: {error}") from None

    def _arguments(self, settings: Settings) -> dict[str, Any]:
        named = inspect.signature(self.function).parameters
        takes_all = any(parameter.kind is parameter.VAR_KEYWORD for parameter in named.values())
        offered = {key: getattr(settings, key) for key in _OFFERED if takes_all or key in named}
        return {**offered, **self.options}

    def fingerprint(self) -> list[str]:
        """What must stay the same for a saved run to count: its file, and the values bound to it."""
        function, parts = self.function, list[str]()
        while isinstance(function, partial):
            parts.append(repr((function.args, function.keywords)))
            function = function.func
        if inspect.isfunction(function):
            cells = [cell.cell_contents for cell in function.__closure__ or ()]
            parts += [function.__qualname__, repr((function.__defaults__, function.__kwdefaults__, cells))]
            parts.append(function.__code__.co_code.hex())
            parts += [repr(c) for c in function.__code__.co_consts if isinstance(c, int | float | str)]
        else:
            parts.append(repr(function))
        with suppress(OSError, TypeError):  # typed at a prompt, it has no file
            parts.append(Path(inspect.getfile(function)).read_text(encoding="utf-8", errors="replace"))
        return parts

    def solve(self, instance: Instance, settings: Settings, progress: Callable[[Progress], None]) -> Result:
        """Its checked front. Checking comes after the clock has stopped, and no claim of proof is kept."""
        began, timed = perf_counter(), []
        answer = self.function(instance, **self._arguments(settings))
        if isinstance(answer, Result) and answer.stop_reason == "interrupted":
            raise KeyboardInterrupt
        schedules = answer.points if isinstance(answer, Result) else answer
        if not isinstance(schedules, Iterable):
            raise CheckError(f"the solver must return or yield schedules, not {shown(answer)}")
        for schedule in schedules:
            elapsed = perf_counter() - began
            late = settings.time_limit is not None and elapsed > settings.time_limit
            if late and inspect.isgenerator(answer):
                break
            timed.append((elapsed, _operations_of(schedule)))
        run_time = round(perf_counter() - began, 3)
        points: dict[Objectives, Point] = {}
        for elapsed, point in _checked(instance, timed):
            points[pair_of(instance.axes, point)] = point
            points = {pair: points[pair] for pair in non_dominated(points)}
            progress(Progress("search", elapsed, None, tuple(points)))
        evaluations = answer.evaluations if isinstance(answer, Result) else 0
        return Result(instance, tuple(points.values()), run_time=run_time, evaluations=evaluations)


def _operations_of(schedule: Any) -> tuple[Operation, ...]:
    try:
        if isinstance(schedule, Point):
            return schedule.operations
        return tuple(own if isinstance(own, Operation) else Operation(*own) for own in schedule)
    except TypeError:
        raise CheckError(
            f"a schedule must be a list of (job, machine, start, end), not {shown(schedule)}"
        ) from None


def _checked(
    instance: Instance, timed: list[tuple[float, tuple[Operation, ...]]]
) -> Iterator[tuple[float, Point]]:
    for number, (elapsed, operations) in enumerate(timed, 1):
        verdict = check(instance, operations)
        if not verdict.feasible:
            raise CheckError(f"schedule {number} is infeasible: {verdict.violations[0]}")
        yield elapsed, point_of(verdict, operations)


def imported_function(module_name: str, name: str) -> Callable[..., Any]:
    """The module may lie in the current folder, which a command does not search by itself."""
    if (here := str(Path.cwd())) not in sys.path:
        sys.path.insert(0, here)
    try:
        module = import_module(module_name.removesuffix(".py"))
    except Exception as error:
        raise InputError(f"cannot import {module_name}: {type(error).__name__}: {error}") from None
    functions: dict[str, Callable[..., Any]] = dict(inspect.getmembers(module, callable))
    if name not in functions:
        raise InputError(f"{module_name} has no function {shown(name)}; {suggestion(name, functions)}")
    return functions[name]
