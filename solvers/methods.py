"""Which phases each method runs."""

from hfsp.solvers.run import Run


def search(run: Run) -> str:
    """Run the method of the settings, and say why it ended."""
    return "dispatched"
