"""Which phases each method runs."""

from hfsp.solvers.run import Run


def search(run: Run) -> str:
    """Run the method of the settings, and say why it ended."""
    from hfsp.solvers.nsga2.search import search_nsga2

    if run.settings.generations is None and run.settings.time_limit is None:
        run.time_limit = 2
    search_nsga2(run)
    return "generations" if run.remaining() else "time limit"
