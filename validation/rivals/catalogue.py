"""The rivals by name, and the frame in which they run."""

import threading
from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass, field, replace
from importlib import import_module

from hfsp.shop.instance import Instance
from hfsp.shop.result import Result
from hfsp.shop.rules import Rule
from hfsp.shop.scaling import scale
from hfsp.solvers.methods.honoured import HONOURED, require_honoured
from hfsp.solvers.run.outcome import result_of
from hfsp.solvers.run.settings import Settings
from hfsp.solvers.run.state import Run
from hfsp.solvers.run.supervisor import Progress

_POLL_SECONDS = 0.05
_POPULATION = {"population": (2, 2000)}
_OF_ALL = {
    Rule.RELEASES,
    Rule.TRANSPORT,
    Rule.MIN_OFF_TIME,
    Rule.BASE_POWER,
    Rule.CHANGEOVERS,
    Rule.DUE_DATES,
}
_OF_THE_PLAIN_DECODER = _OF_ALL | {Rule.AVAILABILITY, Rule.NOW}
_OF_THE_COMPILED_ONE = _OF_THE_PLAIN_DECODER | {Rule.OWN_SETUPS, Rule.INITIAL_FAMILY}


@dataclass(frozen=True)
class Rival:
    """`function` is in `module` of this package, takes a Run, and needs `library` from the extra peers."""

    module: str
    function: str
    honours: Set[Rule]
    library: str | None = None
    has_generations: bool = True
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # of ints, for a whole number


RIVALS = {
    "nsga2-bare": Rival("rebuilt", "nsga2_bare", HONOURED["nsga2"]),
    "niw-pso": Rival(
        "rebuilt",
        "niw_pso",
        _OF_THE_COMPILED_ONE,
        ranges={
            **_POPULATION,
            "period": (1, 10**9),
            "pull": (0.0, 10.0),
            "top_speed": (0.0, 1.0),
            "redraws": (0.0, 1000.0),
        },
    ),
    "ea-moa": Rival(
        "rebuilt",
        "ea_moa",
        _OF_THE_COMPILED_ONE,
        ranges={
            **_POPULATION,
            "crossover_rate": (0.0, 1.0),
            "guided_rate": (0.0, 1.0),
            "depth": (0, 10_000),
            "leaps": (0, 1000),
        },
    ),
    "pymoo": Rival("pymoo_nsga2", "with_python_decoder", _OF_THE_PLAIN_DECODER, "pymoo", ranges=_POPULATION),
    "pymoo-compiled": Rival(
        "pymoo_nsga2", "with_compiled_evaluation", _OF_THE_COMPILED_ONE, "pymoo", ranges=_POPULATION
    ),
    "pyjobshop": Rival(
        "pyjobshop_model",
        "least_first",
        _OF_ALL | {Rule.TARDINESS, Rule.DEADLINES, Rule.HORIZON, Rule.MAX_WAIT, Rule.BLOCKING},
        "pyjobshop",
        has_generations=False,
    ),
    "plain-sweep": Rival("plain_sweep", "sweep", HONOURED["cpsat"], has_generations=False),
}


def solve_with(
    name: str,
    instance: Instance,
    settings: Settings,
    options: Mapping[str, float],
    progress: Callable[[Progress], None],
) -> Result:
    """A rival's checked front. Unlike `hfsp.solve`, it waits for a late answer, and may have no points."""
    rival = RIVALS[name]
    search = getattr(import_module(f"hfsp.validation.rivals.{rival.module}"), rival.function)
    shop = scale(instance)
    require_honoured(shop, name, rival.honours)
    run, errors = Run(shop, settings), []

    def work() -> None:
        try:
            search(run, **options)
        except BaseException as error:
            errors.append(error)

    worker = threading.Thread(target=work, name="hfsp-rival", daemon=True)  # Ctrl-C cannot reach a solver
    try:
        worker.start()
        while worker.is_alive():
            worker.join(min(run.remaining(), _POLL_SECONDS) or _POLL_SECONDS)
            if not run.remaining():
                run.stop()
            front = tuple(map(shop.to_objectives, run.pairs))
            progress(Progress(run.phase, run.elapsed(), None, front))
    finally:
        run.stop()
    if errors:
        raise errors[0]
    run_time = round(run.elapsed(), 3)
    if not run.solutions:
        return Result(instance, (), method=name, run_time=run_time)
    return replace(result_of(run, "ended"), method=name, run_time=run_time)
