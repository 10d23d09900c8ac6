"""Tasks of one run on threads of their own."""

import threading
from collections.abc import Callable, Sequence

from hfsp.solvers.run.state import Run


def side_by_side(run: Run, tasks: Sequence[Callable[[], object]]) -> None:
    """Run all tasks to their end. If one fails, the run is stopped and the error is raised here.

    They are daemon threads, unlike a pool's, so that a solver that is slow to stop never holds up an exit.
    """
    errors: list[BaseException] = []

    def guarded(task: Callable[[], object]) -> None:
        try:
            task()
        except BaseException as error:
            errors.append(error)
            run.stop()

    threads = [
        threading.Thread(target=guarded, args=[task], name="hfsp-task", daemon=True) for task in tasks[1:]
    ]
    for thread in threads:
        thread.start()
    guarded(tasks[0])
    for thread in threads:
        thread.join()
    if errors:
        raise errors[0]
