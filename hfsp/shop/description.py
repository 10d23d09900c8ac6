"""A shop in a few lines, so that its owner can see at once whether it was understood."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, NamedTuple

from hfsp.shop.errors import counted
from hfsp.shop.instance import Instance, Stage, size_in_words
from hfsp.shop.notebook import html_table
from hfsp.shop.numbers import Number, plain, readable
from hfsp.shop.survey import rules_of
from hfsp.shop.units import amount, heading, instant

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_STAGES, _MOST_MACHINES, _LONGEST_NAME = 12, 4, 24  # in the summary
_CLOSE_SHARE = 0.95  # a load is an estimate, so stages this near the highest are named too


class StageLoad(NamedTuple):
    """`load` is about how long the stage would take alone, with its work shared among its machines."""

    stage: str
    machines: int
    jobs: int
    load: Number


@dataclass(frozen=True, repr=False)
class Description:
    """What `hfsp describe` prints. `summary` is the few lines that `hfsp solve` prints first."""

    instance: Instance
    summary: str
    rules: tuple[str, ...]
    loads: tuple[StageLoad, ...]

    @property
    def bottleneck(self) -> str:
        """The name of the stage with the highest load."""
        return max(self.loads, key=lambda own: own.load).stage

    def to_frame(self) -> "DataFrame":
        """One row for each stage."""
        from pandas import DataFrame

        return DataFrame(list(self.loads))

    def __repr__(self) -> str:
        return f"{self.summary}\n\n{_aligned(self._table())}\n\n{self._conclusion()}"

    def _repr_html_(self) -> str:
        summary, conclusion = (
            escape(text).replace("\n", "<br>") for text in (self.summary, self._conclusion())
        )
        return f"<p>{summary}</p>{html_table('', self._table())}<p>{conclusion}</p>"

    def _table(self) -> list[list[str]]:
        highest = max(own.load for own in self.loads)
        return [["stage", "machines", "jobs", heading(self.instance, "load", "time"), "of highest"]] + [
            [stage, f"{machines:,}", f"{jobs:,}", readable(load), f"{load / highest:.0%}"]
            for stage, machines, jobs, load in self.loads
        ]

    def _conclusion(self) -> str:
        first, *others = sorted(self.loads, key=lambda own: -own.load)
        close = [own.stage for own in others if own.load >= _CLOSE_SHARE * first.load]
        load = amount(self.instance, first.load, "time")
        return (
            f"The likely bottleneck is {first.stage}, with a load of {load}."
            + (f" Within 5% of that: {_some(close)}." if close else "")
            + "\nA load is about how long the stage would take alone: work only, without setups or breaks."
        )


def description_of(shop: Instance) -> Description:
    times: list[list[dict[str, Number]]] = [[] for _ in shop.stages]
    for job in shop.jobs:
        by_stage: dict[int, dict[str, Number]] = {}
        for machine in job.processing:
            by_stage.setdefault(shop.stage_of[machine], {})[machine] = min(w.time for w in job.modes(machine))
        for place, choices in by_stage.items():
            times[place].append(choices)
    loads = tuple(map(_load_of, shop.stages, times))
    return Description(shop, summary_of(shop), tuple(_rules_in_words(shop)), loads)


def summary_of(shop: Instance) -> str:
    """Four lines, however large the shop."""
    units = (
        f"Times are in {shop.time_unit}, power in kW, energy in kWh."
        if shop.time_unit
        else "No units are given."
    )
    stages = [f"{_short(s.name)} ({_some([machine.name for machine in s.machines])})" for s in shop.stages]
    if len(stages) > _MOST_STAGES:
        stages[_MOST_STAGES - 2 : -1] = [f"{len(stages) - _MOST_STAGES + 1} more stages"]
    start = f" Time 0 is {instant(shop, 0)}{f' ({shop.time_zone})' if shop.time_zone else ''}."
    lines = (
        f"Shop {shop.name}: {size_in_words(shop)}. {units}{start if shop.start else ''}",
        f"Stages: {' > '.join(stages)}",
        f"Energy: {_energy_in_words(shop)}.",
        f"Rules: {', '.join(_rules_in_words(shop)) or 'none beyond the order of the stages'}.",
    )
    return "\n".join(lines)


def _rules_in_words(shop: Instance) -> list[str]:
    return [rule.value for rule in rules_of(shop)] + _route_rules(shop)


def _route_rules(shop: Instance) -> list[str]:
    """What follows from the times that are left out."""
    skipping = restricted = 0
    for job in shop.jobs:
        visited = set(map(shop.stage_of.__getitem__, job.processing))
        skipping += len(visited) < len(shop.stages)
        restricted += len(job.processing) < sum(len(shop.stages[place].machines) for place in visited)
    counts = {"skipped stages": skipping, "a limited choice of machines": restricted}
    return [f"{rule} ({counted(count, 'job')})" for rule, count in counts.items() if count]


def _energy_in_words(shop: Instance) -> str:
    powered = sum(any(work.power for _, work in job.works()) for job in shop.jobs)
    machines = {
        "standby": sum(machine.standby_power > 0 for machine in shop.machines),
        "switching off": sum(machine.switch_energy is not None for machine in shop.machines),
        "start-up": sum(machine.startup_energy > 0 for machine in shop.machines),
        "setups": sum(machine.setup_power > 0 for machine in shop.machines),
    }
    terms = [f"work ({counted(powered, 'job')})"] if powered else []
    terms += [f"{term} ({counted(count, 'machine')})" for term, count in machines.items() if count]
    return ", ".join(terms + ["base power"] * (shop.base_power > 0)) or "no power is given"


def _load_of(stage: Stage, jobs: list[dict[str, Number]]) -> StageLoad:
    """Each job goes to the machine that ends it first. Those with few machines, then long ones, go first."""
    busy: dict[str, Number] = {machine.name: 0 for machine in stage.machines}
    for times in sorted(jobs, key=lambda times: (len(times), -min(times.values()))):
        end, machine = min((busy[machine] + time, machine) for machine, time in times.items())
        busy[machine] = end
    return StageLoad(stage.name, len(busy), len(jobs), plain(round(max(busy.values()), 6)))


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 3] + "..."


def _some(names: Sequence[str]) -> str:
    if len(names) <= _MOST_MACHINES:
        return ", ".join(map(_short, names))
    return f"{_short(names[0])}, {_short(names[1])} and {len(names) - 2:,} more"


def _aligned(rows: list[list[str]]) -> str:
    """Names to the left, figures to the right."""
    from rich.cells import cell_len

    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join([name + " " * (widths[0] - cell_len(name)), *map(str.rjust, figures, widths[1:])])
        for name, *figures in rows
    )
