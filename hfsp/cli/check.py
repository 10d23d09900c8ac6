"""`hfsp check`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit

from hfsp.cli.output import FAILED, say
from hfsp.cli.reading import Layout, ShopFiles, with_reading_options
from hfsp.shop.errors import counted, notice


@with_reading_options
def check(
    instance: ShopFiles,
    file: Annotated[Path, Argument(help="A result, or a schedule as JSON, CSV or xlsx.")],
    layout: Layout,
) -> None:
    """Check a result or a schedule against every rule of the shop."""
    import hfsp
    from hfsp.io.results import read_schedules
    from hfsp.shop.numbers import readable
    from hfsp.shop.result import result_faults
    from hfsp.shop.survey import same_shop

    shop = hfsp.read(instance, layout)
    stored = read_schedules(file, shop, layout)
    if isinstance(stored, hfsp.Result):
        if not same_shop(shop, stored.instance):
            notice(
                f"{file} was made for another shop than {', '.join(instance)}; its proofs do not carry over."
            )
        faults = list(result_faults(shop, stored))
        success = f"OK: {counted(len(stored.points), 'schedule')}, feasible and correctly stated."
    else:
        verdict = hfsp.check(shop, stored)
        faults = list(verdict.violations)
        terms = [f"{name} {readable(term)}" for name, term in verdict.energy_terms._asdict().items() if term]
        split = f" ({', '.join(terms)})" if terms else ""
        time_unit, energy_unit = (f" {shop.time_unit}", " kWh") if shop.time_unit else ("", "")
        success = (
            f"OK: the schedule is feasible. Makespan {readable(verdict.makespan, 9)}{time_unit}, "
            f"energy {readable(verdict.energy)}{energy_unit}{split}."
        )
    if faults:
        say("\n".join([f"{file}: {counted(len(faults), 'violation')}", *(f"  {fault}" for fault in faults)]))
        raise Exit(FAILED)
    say(success)
