"""`hfsp validate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from hfsp.cli.output import FAILED, INTERRUPTED, say, say_table, uninterrupted
from hfsp.cli.reading import Layout, with_reading_options
from hfsp.shop.errors import InputError, counted
from hfsp.shop.numbers import finite, readable

if TYPE_CHECKING:
    from hfsp import Validation
    from hfsp.validation.findings import End, Finding

_MOST_LISTED = 20


@with_reading_options
def validate(
    files: Annotated[list[Path], Argument(help="A result, plans, or a table of the two objectives.")],
    layout: Layout,
    instance: Annotated[str | None, Option(metavar="SHOP", help="The shop, if no result holds it.")] = None,
    against: Annotated[
        Path | None, Option(metavar="RESULT", help="Take the reference front and its proofs from here.")
    ] = None,
    method: Annotated[str, Option(metavar="cpsat|milp", help="The exact solver.")] = "cpsat",
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="[default: 60, and 0 with --against]")
    ] = None,
    threads: Annotated[int | None, Option(help="[default: all cores]")] = None,
    min_hypervolume: Annotated[
        float | None, Option(metavar="RATIO", help="Fail if the hypervolume ratio is lower, as in 0.99.")
    ] = None,
    max_gap: Annotated[
        float | None, Option(metavar="SHARE", help="Fail if the proven gap is higher, as in 0.05.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print JSON, with each beating schedule.")] = False,
) -> None:
    """Hold a front against the exact one, or against a bound."""
    import hfsp
    from hfsp.cli.progress import progress_bar
    from hfsp.io.json_text import dump_json

    if min_hypervolume is not None and not 0 <= finite(min_hypervolume, "--min-hypervolume") <= 1:
        raise InputError(f"--min-hypervolume takes a ratio from 0 to 1, not {min_hypervolume:g}")
    if max_gap is not None and finite(max_gap, "--max-gap") < 0:
        raise InputError(f"--max-gap takes a share of 0 or more, not {max_gap:g}")
    shop = None if instance is None else hfsp.read(instance, layout)
    with progress_bar() as progress:
        validation = hfsp.validate(
            files[0] if len(files) == 1 else files,
            shop,
            against=against,
            method=method,
            time_limit=time_limit,
            threads=threads,
            layout=layout,
            progress=progress,
        )
    failures = validation.faults + _missed_thresholds(validation, min_hypervolume, max_gap)
    with uninterrupted():
        if as_json:
            say(dump_json({"passed": not failures, "failures": failures, **validation.to_json()}))
        else:
            _print_points(validation)
            _print_figures(validation)
            _print_verdict(failures)
    if validation.stop_reason == "interrupted":
        raise Exit(INTERRUPTED)
    if failures:
        raise Exit(FAILED)


def _missed_thresholds(
    validation: "Validation", least_ratio: float | None, most_gap: float | None
) -> list[str]:
    figures, missed = validation.figures, []
    if not figures and not validation.faults and (least_ratio, most_gap) != (None, None):
        missed.append("no schedule was found to compare with, so the thresholds are not known to hold")
    if figures and least_ratio is not None and figures.hypervolume_ratio < least_ratio - 1e-12:
        missed.append(f"the hypervolume ratio {figures.hypervolume_ratio:.6g} is below {least_ratio:g}")
    if figures and most_gap is not None and (figures.gap is None or figures.gap > most_gap + 1e-12):
        gap = "unknown" if figures.gap is None else f"{figures.gap:.6g}"
        missed.append(f"the proven gap is {gap}, and at most {most_gap:g} is allowed")
    return missed


def _print_points(validation: "Validation") -> None:
    from collections import Counter

    from hfsp.shop.instance import size_in_words
    from hfsp.shop.objectives import OBJECTIVES
    from hfsp.shop.units import heading

    shop = validation.instance
    say(f"{shop.name}: {size_in_words(shop)}.\n")
    rows = [
        ["#", *(heading(shop, name, OBJECTIVES[name].dimension) for name in shop.axes), "status", "evidence"]
    ]
    for number, point in enumerate(validation.points, 1):
        figures = ["-" if value is None else readable(value) for value in point.pair or (None, None)]
        rows.append([str(number), *figures, point.status, _evidence(point, shop.axes)])
    say_table(rows)
    statuses = Counter(point.status for point in validation.points)
    say(
        f"\n{counted(len(validation.points), 'point')}: {', '.join(f'{n} {s}' for s, n in statuses.items())}."
    )


def _evidence(point: "Finding", axes: tuple[str, str]) -> str:
    by_makespan = axes[0] == "makespan"
    if point.beaten_by and (amount := point.beaten_by_amount):
        better = ", ".join(readable(getattr(point.beaten_by, name)) for name in axes)
        first, second = map(readable, amount)
        gain = f"is {first} sooner" if by_makespan else f"has {first} less {axes[0]}"
        saving = {"energy": f"uses {second} less", "cost": f"costs {second} less"}.get(axes[1])
        return f"({better}) {gain} and {saving or f'causes {second} less {axes[1]}'}"
    if point.status in ("undecided", "impossible") and point.least_energy is not None:
        return f"the bound allows no less {axes[1]} than {readable(point.least_energy)}"
    return {
        "optimal": "proven",
        "off-grid": "no schedule on the time grid beats it",
        "impossible": "no schedule ends so soon" if by_makespan else f"no schedule has so little {axes[0]}",
        "infeasible": counted(len(point.faults), "violation"),
    }.get(point.status, "")


def _print_figures(validation: "Validation") -> None:
    kind = "exact" if validation.exact else "best known"
    if not validation.reference:
        say(
            "The shop has no schedule at all."
            if validation.exact
            else "No schedule was found to compare with."
        )
        return
    if not validation.exact:
        cause = "before the interruption" if validation.stop_reason == "interrupted" else "in the time given"
        say(f"The exact front was not proven {cause}. The reference is the best front known.")
    say(f"Found {len(validation.found)} of {counted(len(validation.reference), kind + ' point')}.")
    if validation.missed:
        pairs = [f"({readable(c)}, {readable(e)})" for c, e in validation.missed[:_MOST_LISTED]]
        say(f"Missed: {', '.join(pairs)}{', ...' if len(validation.missed) > _MOST_LISTED else ''}")
    if figures := validation.figures:
        corner = ", ".join(map(readable, figures.reference_point))
        say(f"\nHypervolume ratio  {figures.hypervolume_ratio:.4f}, reference point ({corner})")
        say(f"IGD+               {figures.igd_plus:.4f}")
        say(f"Additive epsilon   {figures.epsilon:.4f}")
        for name, end in figures.ends.items():
            say(f"Least {name:<13}{_end(end, kind)}")
        say(f"Proven gap         {_percent(figures.gap)}")


def _end(end: "End", kind: str) -> str:
    bound = "proven least" if end.bound == end.reference else f"bound {readable(end.bound)}"
    excess = readable(end.value - end.reference) if end.gap is None else _percent(end.gap)
    return f"{readable(end.value)}, {excess} above the {kind} {readable(end.reference)} ({bound})"


def _percent(share: float | None) -> str:
    """Rounded up, so that a gap never looks smaller than it is."""
    return "an unknown share" if share is None else f"{-(-round(share * 10_000, 6) // 1) / 100 + 0:g}%"


def _print_verdict(failures: list[str]) -> None:
    if not failures:
        say("\nOK: no broken rule, wrong figure or false claim was found.")
        return
    say(f"\nFAILED: {counted(len(failures), 'fault')}")
    for failure in failures[:_MOST_LISTED]:
        say(f"  {failure}")
    if len(failures) > _MOST_LISTED:
        say("  ... (--json lists all)")
