"""`hfsp export`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from hfsp.cli.output import warn
from hfsp.cli.reading import Layout, ShopFiles, with_reading_options
from hfsp.shop.errors import located


@with_reading_options
def export(
    instance: ShopFiles,
    out: Annotated[Path, Argument(help="The new file: .lp or .mps.")],
    layout: Layout,
    objective: Annotated[
        str, Option(metavar="makespan|tardiness|energy", help="What to minimise.")
    ] = "makespan",
    deadline: Annotated[
        str | None, Option(metavar="TIME", help="Only schedules that end by this time, as 84h.")
    ] = None,
    energy_budget: Annotated[float | None, Option(help="Only schedules within this energy.")] = None,
) -> None:
    """Write the shop's MILP for another solver."""
    import hfsp
    from hfsp.files import require_writable
    from hfsp.io.sources import files_of
    from hfsp.shop.durations import time_in
    from hfsp.solvers.exact.own_milp import require_model_file
    from hfsp.solvers.exact.own_model import scaled_for
    from hfsp.solvers.run.settings import Settings

    require_model_file(out, objective)
    require_writable(out, *files_of(instance, layout))
    budget = Settings(method="milp", energy_budget=energy_budget).energy_budget
    shop = hfsp.read(instance, layout)
    latest = None if deadline is None else time_in(deadline, shop.time_unit, "the deadline", bool(shop.start))
    if (latest := Settings(method="milp", deadline=latest).deadline) is not None:
        with located(", ".join(instance)):
            scaled = scaled_for(shop, None, "milp")
        latest = min(latest, scaled.to_time(scaled.horizon))  # a later one would only loosen the big-M
    hfsp.MilpModel(shop, latest).write(out, objective, budget)
    warn(f"Saved {out}")
    if objective not in shop.axes:
        warn(f"It minimises {objective}. For the shop's first objective, use --objective {shop.axes[0]}.")
