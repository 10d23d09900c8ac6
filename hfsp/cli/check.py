"""`hfsp check`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit

from hfsp.cli.output import FAILED, say
from hfsp.cli.reading import Layout, ShopFiles, with_reading_options
from hfsp.shop.errors import counted, notice

if TYPE_CHECKING:
    from hfsp import Instance, Result, Verdict


@with_reading_options
def check(
    instance: ShopFiles,
    file: Annotated[Path, Argument(help="A result, or a schedule as JSON, CSV or xlsx.")],
    layout: Layout,
) -> None:
    """Check a result or a schedule against every rule of the shop."""
    import hfsp
    from hfsp.cli.lists import say_bill, say_late_jobs
    from hfsp.io.results import read_schedules
    from hfsp.shop.clock import clock_of
    from hfsp.shop.result import result_faults
    from hfsp.shop.survey import same_shop
    from hfsp.shop.timeline import timeline_of

    shop = hfsp.read(instance, layout)
    stored = read_schedules(file, shop, layout)
    if isinstance(stored, hfsp.Result):
        if not same_shop(shop, stored.instance):
            notice(
                f"{file} was made for another shop than {', '.join(instance)}; its proofs do not carry over."
            )
        _fail_on(list(result_faults(shop, stored)), file)
        say(f"OK: {counted(len(stored.points), 'schedule')}, feasible and correctly stated.")
        for sentence in _ranges_of_cost_and_carbon(shop, stored):
            say(sentence)
        if shop.has_due_dates:
            say(_range_of_lateness(shop, stored))
    else:
        verdict = hfsp.check(shop, stored)
        _fail_on(list(verdict.violations), file)
        say(f"OK: the schedule is feasible. {_figures(shop, verdict)}")
        say_bill(shop, verdict)
        if verdict.late:
            say_late_jobs(timeline_of(shop, stored), clock_of(shop))


def _fail_on(faults: list[str], file: Path) -> None:
    if faults:
        say("\n".join([f"{file}: {counted(len(faults), 'violation')}", *(f"  {fault}" for fault in faults)]))
        raise Exit(FAILED)


def _figures(shop: "Instance", verdict: "Verdict") -> str:
    from hfsp.shop.late_jobs import lateness_in_words
    from hfsp.shop.numbers import readable
    from hfsp.shop.objectives import OBJECTIVES
    from hfsp.shop.units import amount, instant

    terms = [f"{name} {readable(term)}" for name, term in verdict.energy_terms._asdict().items() if term]
    energy = amount(shop, verdict.energy, "energy", 6) + (f" ({', '.join(terms)})" if terms else "")
    text = f"Makespan {amount(shop, verdict.makespan, 'time')}, energy {energy}"
    for name in ("cost", "carbon"):
        if name in verdict.accounts:
            text += f", {name} {amount(shop, getattr(verdict, name), OBJECTIVES[name].dimension)}"
    text += "."
    if shop.start:
        text += f" It ends at {instant(shop, verdict.makespan)}."
    if verdict.tardiness is not None:
        weighted = ", with the jobs' weights" if any(job.weight != 1 for job in shop.jobs) else ""
        text += f"\nTardiness {amount(shop, verdict.tardiness, 'time')}{weighted}. "
        text += lateness_in_words(shop, verdict.late)
    return text


def _ranges_of_cost_and_carbon(shop: "Instance", result: "Result") -> Iterator[str]:
    from hfsp.shop.bill import has_rates
    from hfsp.shop.checker import check
    from hfsp.shop.objectives import OBJECTIVES
    from hfsp.shop.units import amount

    verdicts = [check(shop, point.operations) for point in result.points if has_rates(shop)]
    for name in ("cost", "carbon"):
        if values := [getattr(verdict, name) for verdict in verdicts if name in verdict.accounts]:
            ends = (amount(shop, end, OBJECTIVES[name].dimension) for end in (min(values), max(values)))
            yield f"{name.capitalize()}: {' to '.join(dict.fromkeys(ends))}."


def _range_of_lateness(shop: "Instance", result: "Result") -> str:
    from hfsp.shop.checker import check
    from hfsp.shop.late_jobs import lateness_in_words
    from hfsp.shop.units import amount

    verdicts = [check(shop, point.operations) for point in result.points]
    number, best = min(enumerate(verdicts, 1), key=lambda item: (item[1].tardiness or 0, len(item[1].late)))
    return (
        f"Plan {number} is the most punctual, with tardiness {amount(shop, best.tardiness or 0, 'time')}. "
        f"{lateness_in_words(shop, best.late, named=5)}"
    )
