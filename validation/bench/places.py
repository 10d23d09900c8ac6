"""Where runs take place: in this process, in several, or on a Dask cluster. Each is reported as it ends."""

import multiprocessing
import pickle
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

from hfsp.shop.errors import InputError, require_extra
from hfsp.solvers.run.cluster import Cluster, ClusterError
from hfsp.validation.bench.records import Record
from hfsp.validation.bench.trial import Trial, attempt

Outcomes = Generator[tuple[Trial, Record | str], None, None]
_POLL_SECONDS = 0.01
_SETTLING_SECONDS = 10
_MOST_LINES_AT_ONCE = 60  # Windows waits for at most 63


def in_this_process(trials: Sequence[Trial]) -> Outcomes:
    for trial in trials:
        before = set(threading.enumerate())
        yield trial, attempt(trial)
        for thread in set(threading.enumerate()) - before:
            if thread.name.startswith("hfsp-"):  # a solver that is slow to stop would slow the next run
                thread.join(_SETTLING_SECONDS)


def in_processes(trials: Sequence[Trial], count: int) -> Outcomes:
    """Unlike in a pool, a process that dies costs only its own run."""
    for trial in {trial.method.label: trial for trial in trials}.values():
        try:
            pickle.dumps(trial.method)
        except (pickle.PicklingError, AttributeError, TypeError):
            raise InputError(
                f"method {trial.method.label!r}: with workers, a solver must be a module's top-level function"
            ) from None
    context = multiprocessing.get_context("spawn")
    waiting, processes = deque(trials), []
    idle: list[Connection] = []
    busy: dict[Any, Trial] = {}
    try:
        while waiting or busy:
            while waiting and len(busy) < count:
                if not idle:
                    ours, theirs = context.Pipe()
                    processes.append(context.Process(target=_serve, args=[theirs]))
                    processes[-1].start()
                    theirs.close()
                    idle.append(ours)
                line = idle.pop()
                busy[line] = waiting.popleft()
                with suppress(OSError):  # a dead process shows below
                    line.send(busy[line])
            for line in _answered(list(busy)):
                try:
                    outcome = line.recv()
                    idle.append(line)
                except (EOFError, OSError):
                    outcome = "its process died"
                yield busy.pop(line), outcome
    finally:
        for process in processes:
            if process.pid:
                process.kill()
                process.join()


def _answered(lines: list[Any]) -> list[Any]:
    """The lines that have something to read, once any has."""
    groups = [lines[n : n + _MOST_LINES_AT_ONCE] for n in range(0, len(lines), _MOST_LINES_AT_ONCE)]
    timeout = _POLL_SECONDS if groups[1:] else None
    while not (ready := [line for group in groups for line in wait(group, timeout)]):
        pass
    return ready


def _serve(line: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the campaign ends its processes itself
    with suppress(EOFError, OSError):
        while True:
            for _, outcome in in_this_process([line.recv()]):
                line.send(outcome)


def on_cluster(trials: Sequence[Trial], cluster: Cluster) -> Outcomes:
    """Only as many runs are handed out as can start, so none waits behind a long one."""
    waiting, busy = deque(trials), dict[Any, Trial]()
    try:
        while waiting or busy:
            try:
                for _ in range(min(len(waiting), cluster.slots() - len(busy))):
                    busy[cluster.submit(_attempt_packed, _packed(waiting[0]))] = waiting[0]
                    waiting.popleft()
            except (OSError, RuntimeError) as error:
                raise ClusterError(f"the Dask cluster failed: {error}") from error
            while not (ended := [future for future in busy if future.done()]):
                time.sleep(_POLL_SECONDS)
            for future in sorted(ended, key=lambda future: future.status != "finished"):
                if future.cancelled():
                    raise ClusterError("the Dask scheduler is gone; the finished runs are kept")
                try:
                    outcome = future.result()
                except Exception as error:
                    outcome = f"{type(error).__name__}: {error}"
                yield busy.pop(future), outcome
    finally:
        for future in busy:
            with suppress(Exception):
                future.cancel()


def _packed(trial: Trial) -> bytes:
    """A solver from the current folder travels with its run, since workers cannot import it."""
    cloudpickle = require_extra("cloudpickle", "dask")
    module = sys.modules.get(getattr(trial.method.own and trial.method.own.function, "__module__", ""))
    if Path(getattr(module, "__file__", None) or "").parent != Path.cwd():
        return bytes(cloudpickle.dumps(trial))
    cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(trial))
    finally:
        cloudpickle.unregister_pickle_by_value(module)


def _attempt_packed(packed: bytes) -> Record | str:
    return attempt(pickle.loads(packed))
