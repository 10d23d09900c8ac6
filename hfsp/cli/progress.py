"""A progress bar on standard error, if that is a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from hfsp.shop.errors import counted
from hfsp.solvers.run.supervisor import Progress


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}"),
        progress.BarColumn(),
        progress.TextColumn("{task.fields[state]}"),
    )
    with progress.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task("starting", total=None, state="")

        def show(now: Progress) -> None:
            found = (
                f"{counted(len(now.front), 'point')}, best {now.front[0][0]}" if now.front else "no plan yet"
            )
            state = f"{now.elapsed:.0f} s, {found}"
            total = None if now.fraction is None else 1
            bar.update(task, description=now.phase, total=total, completed=now.fraction, state=state)

        yield show
