"""Run a search in a helper thread while the caller's thread reports, saves, and stops it in time."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from hfsp.shop.errors import notice
from hfsp.shop.objectives import Objectives
from hfsp.shop.result import Result
from hfsp.solvers.run.cluster import ClusterError
from hfsp.solvers.run.outcome import result_of
from hfsp.solvers.run.state import Run
from hfsp.solvers.run.target import meets_target, target_notice

WORKER_NAME = "hfsp-search"
CHECKPOINT_SECONDS = 20.0
_POLL_SECONDS = 0.05
_GRACE_SECONDS = 0.6  # then the answer is given without waiting for a solver that is slow to stop


@dataclass(frozen=True)
class Progress:
    """The state of a running solve. `fraction` is None where the end is not known."""

    phase: str
    elapsed: float
    fraction: float | None
    front: tuple[Objectives, ...]


def supervise(
    run: Run,
    search: Callable[[Run], str],
    progress: Callable[[Progress], None] | None = None,
    checkpoint: Callable[[Result], None] | None = None,
) -> Result:
    """The result of `search`, which returns why it ended. Ctrl-C gives the best so far."""
    ended: list[str | BaseException] = []
    finished = threading.Event()

    def work() -> None:
        try:
            ended.append(search(run))
        except BaseException as error:
            ended.append(error)
        finally:
            finished.set()

    reason = None
    next_checkpoint = time.perf_counter() + CHECKPOINT_SECONDS / 4
    try:
        threading.Thread(target=work, name=WORKER_NAME, daemon=True).start()
        while not finished.wait(_POLL_SECONDS) and not _overdue(run):
            if meets_target(run):
                reason = "target gap"
                break
            if progress:
                progress(_progress_of(run))
            if checkpoint and run.solutions and time.perf_counter() > next_checkpoint:
                next_checkpoint = time.perf_counter() + CHECKPOINT_SECONDS
                checkpoint(result_of(run, "still running"))
    except KeyboardInterrupt:
        reason = "interrupted"
    finally:
        run.stop()
    try:
        return _conclude(run, finished, ended, reason)
    except KeyboardInterrupt:  # it came while the schedules were being checked
        return _conclude(run, finished, ended, "interrupted")


def _conclude(
    run: Run, finished: threading.Event, ended: list[str | BaseException], reason: str | None
) -> Result:
    finished.wait(_GRACE_SECONDS)
    outcome = ended[0] if ended else "time limit"
    if isinstance(outcome, ClusterError):
        run.tell(f"{outcome}. The result holds what was found until then.")
        outcome = "cluster failed"
    if isinstance(outcome, BaseException):
        raise outcome
    if reason != "interrupted" and run.complete:
        reason = "complete"
    result = result_of(run, reason or outcome)
    if words := target_notice(run, result):
        notice(words)
        result = replace(result, notices=(*result.notices, words))
    return result


def _overdue(run: Run) -> bool:
    return run.elapsed() > run.time_limit + _POLL_SECONDS


def _progress_of(run: Run) -> Progress:
    shop, elapsed = run.shop, run.elapsed()
    budgets = (elapsed, run.time_limit), (run.generations, run.generation_limit)
    shares = [used / limit for used, limit in budgets if 0 < limit < math.inf]
    front = tuple(map(shop.to_objectives, run.pairs))
    return Progress(run.phase, elapsed, min(1.0, max(shares)) if shares else None, front)
