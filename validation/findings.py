"""What a validation found, as objects and as JSON."""

from dataclasses import dataclass, field
from typing import Any, Literal

from hfsp.io.result_json import point_to_json
from hfsp.shop.instance import Instance
from hfsp.shop.numbers import Number, exact, plain
from hfsp.shop.objectives import Objectives, axes_of, named_pair, pair_of
from hfsp.shop.result import Point

Status = Literal["optimal", "dominated", "undecided", "off-grid", "impossible", "infeasible"]


@dataclass(frozen=True)
class Finding:
    """What is known of one point under test.

    `status` is "optimal" (proven to be on the exact front), "dominated" (`beaten_by` is better),
    "undecided", "off-grid" (between the grid's points, none of which beats it), "impossible" (a bare pair
    below the bound) or "infeasible" (its schedule breaks a rule). `pair` holds its two objectives.
    `least_energy`: by the bound, no schedule on the grid that is as good in the first has less of the second.
    """

    makespan: Number | None
    energy: Number | None
    status: Status
    faults: tuple[str, ...] = ()
    beaten_by: Point | None = None
    least_energy: Number | None = None
    pair: Objectives | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.pair is None and self.makespan is not None and self.energy is not None:
            object.__setattr__(self, "pair", Objectives(self.makespan, self.energy))

    @property
    def beaten_by_amount(self) -> Objectives | None:
        """How much better `beaten_by` is in each objective."""
        if self.beaten_by is None or self.pair is None:
            return None
        axes = axes_of(self.pair)
        (first, second), (rival_first, rival_second) = self.pair, pair_of(axes, self.beaten_by)
        less = max(0, plain(round(second - rival_second, 9)))
        return named_pair(axes, plain(exact(first) - exact(rival_first)), less)


@dataclass(frozen=True)
class End:
    """One objective's best value in the front under test, in the reference, and by the bound."""

    value: Number
    reference: Number
    bound: Number

    @property
    def gap(self) -> float | None:
        """The share by which the value exceeds the reference's; None if it does, and that is not above 0."""
        if self.value <= self.reference:
            return 0.0
        return self.value / self.reference - 1 if self.reference > 0 else None


@dataclass(frozen=True)
class Figures:
    """The usable points against the reference. `gap` is against the bound, so it is proven in any case.

    `makespan_end` and `energy_end` are the ends in the first and the second objective, whichever those are.
    """

    hypervolume_ratio: float
    reference_point: Objectives
    igd_plus: float
    epsilon: float
    gap: float | None
    makespan_end: End
    energy_end: End

    @property
    def ends(self) -> dict[str, End]:
        """By the name of the objective."""
        return dict(zip(axes_of(self.reference_point), (self.makespan_end, self.energy_end), strict=True))


@dataclass(frozen=True, repr=False)
class Validation:
    """`reference` is the exact front if `exact`, else the best schedules known, the tested ones included.

    `found` and `missed` divide it. `refuted` holds the false claims of the result under test. `figures`
    is None if no point is usable, or no schedule is known.
    """

    instance: Instance
    points: tuple[Finding, ...]
    exact: bool
    found: tuple[Objectives, ...]
    missed: tuple[Objectives, ...]
    lower_bound: tuple[Objectives, ...]
    figures: Figures | None
    refuted: tuple[str, ...]
    stop_reason: str
    notices: tuple[str, ...]

    @property
    def reference(self) -> list[Objectives]:
        return sorted([*self.found, *self.missed])

    @property
    def faults(self) -> list[str]:
        """Broken rules, wrong figures, impossible pairs and false claims. A dominated point is no fault."""
        own = [f"point {n}: {fault}" for n, point in enumerate(self.points, 1) for fault in point.faults]
        return [*own, *self.refuted]

    def __repr__(self) -> str:
        kind = "exact" if self.exact else "best known"
        found = f"{len(self.found)} of {len(self.reference)} {kind} points found"
        return f"<Validation on {self.instance.name!r}: {found}, faults: {len(self.faults)}>"

    def to_json(self) -> dict[str, Any]:
        """Plain values, as `hfsp validate --json` prints them."""
        figures = self.figures
        ends = figures.ends if figures else {}
        return {
            "format": "hfsp-validation/1",
            "instance": self.instance.name,
            "exact": self.exact,
            "stop_reason": self.stop_reason,
            "faults": self.faults,
            **{
                name: figures and getattr(figures, name)
                for name in ("hypervolume_ratio", "igd_plus", "epsilon", "gap")
            },
            "reference_point": figures and figures.reference_point._asdict(),
            "ends": {name: {**vars(end), "gap": end.gap} for name, end in ends.items()},
            **{
                name: [pair._asdict() for pair in getattr(self, name)]
                for name in ("found", "missed", "lower_bound")
            },
            "points": [_finding_to_json(point) for point in self.points],
            "notices": list(self.notices),
        }


def _finding_to_json(finding: Finding) -> dict[str, Any]:
    amount = finding.beaten_by_amount
    return {
        **{name: value for name, value in vars(finding).items() if name != "pair"},
        **(finding.pair._asdict() if finding.pair else {}),
        "faults": list(finding.faults),
        "beaten_by": finding.beaten_by and point_to_json(finding.beaten_by),
        "beaten_by_amount": amount and amount._asdict(),
    }
