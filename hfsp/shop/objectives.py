"""What a front's two axes can be."""

from collections import namedtuple
from collections.abc import Sequence
from itertools import product
from typing import Any, Literal, NamedTuple, cast

from hfsp.shop.errors import InputError, shown, suggestion
from hfsp.shop.numbers import Number
from hfsp.shop.rules import Rule

Dimension = Literal["time", "power", "energy", "money", "mass"]
Axes = tuple[str, str]


class Objective(NamedTuple):
    """`name` is also the attribute of a Point or a Verdict that holds its value."""

    name: str
    dimension: Dimension
    best_plan: str  # what the plan with the least of it is called
    rule: Rule | None = None
    rates: str | None = None  # the field of the shop that says what a unit of energy counts for


FIRST = {
    "makespan": Objective("makespan", "time", "the fastest plan"),
    "tardiness": Objective("tardiness", "time", "the most punctual plan", Rule.TARDINESS),
}
SECOND = {
    "energy": Objective("energy", "energy", "the plan that uses least energy"),
    "cost": Objective("cost", "money", "the cheapest plan", Rule.COST, "tariff"),
    "carbon": Objective("carbon", "mass", "the plan with least carbon", Rule.CARBON, "carbon"),
}
OBJECTIVES = FIRST | SECOND
DEFAULT_AXES: Axes = ("makespan", "energy")


class Words(NamedTuple):
    """How sentences speak of an objective."""

    noun: str
    better: str
    label: str  # of the plan with the least of it
    worse_by: str  # around an amount
    worst: str


WORDS = {
    "makespan": Words("time", "faster", "fastest", "takes {} longer", "takes longest"),
    "tardiness": Words(
        "tardiness", "more punctual", "most punctual", "has {} more tardiness", "has the most tardiness"
    ),
    "energy": Words("energy", "less energy", "least energy", "uses {} more", "uses the most energy"),
    "cost": Words("cost", "cheaper", "cheapest", "costs {} more", "costs most"),
    "carbon": Words(
        "carbon", "less carbon", "least carbon", "causes {} more carbon", "causes the most carbon"
    ),
}


class Objectives(NamedTuple):
    """A makespan and an energy."""

    makespan: Number
    energy: Number


_PAIR_TYPES: dict[Axes, Any] = {DEFAULT_AXES: Objectives}
for _axes in set(product(FIRST, SECOND)) - {DEFAULT_AXES}:
    _name = "And".join(map(str.title, _axes))
    _PAIR_TYPES[_axes] = globals()[_name] = namedtuple(_name, _axes)  # pickle looks here


def named_pair(axes: Axes, first: Number, second: Number) -> Objectives:
    """A pair whose fields have the objectives' names. Code for any objectives unpacks it by position."""
    return cast(Objectives, _PAIR_TYPES[axes](first, second))


def axes_of(pair: Objectives) -> Axes:
    """The names of a pair's fields."""
    return pair._fields


def pair_of(axes: Axes, figures: object) -> Objectives:
    """The two objectives of a Point or a Verdict."""
    return named_pair(axes, getattr(figures, axes[0]), getattr(figures, axes[1]))


def axes_from(given: object, what: str = "objectives", default: Axes = DEFAULT_AXES) -> Axes:
    """From two names, or from text such as 'tardiness,energy'. A name left out keeps its default."""
    names = given.replace(",", " ").split() if isinstance(given, str) else given
    if not isinstance(names, Sequence) or not all(isinstance(name, str) for name in names):
        raise InputError(f"{what} must be two names such as 'tardiness,energy', not {shown(given)}")
    names = [name.strip().lower() for name in names]
    for name in names:
        if name not in OBJECTIVES:
            raise InputError(f"{what}: unknown objective {shown(name)}; {suggestion(name, OBJECTIVES)}")
    first, second = ([name for name in names if name in known] for known in (FIRST, SECOND))
    if len(first) > 1 or len(second) > 1 or not names:
        raise InputError(
            f"{what} takes {' or '.join(FIRST)} first, and {' or '.join(SECOND)} second, not {shown(given)}"
        )
    return (first or default)[0], (second or default)[-1]
