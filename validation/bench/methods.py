"""The methods of a campaign: a function, or `NAME` or `MODULE:FUNCTION` and then `:SETTING=VALUE,...`."""

import ast
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any

from hfsp.shop.errors import InputError, located, require_extra, shown, suggestion
from hfsp.shop.numbers import finite
from hfsp.solvers.run.settings import EXACT_METHODS, METHODS, Nsga2Options, Settings
from hfsp.validation.bench.own_solver import OwnSolver, imported_function
from hfsp.validation.rivals.catalogue import RIVALS

Spec = str | Callable[..., Any]
_BUDGET = ("time_limit", "generations")
_OF_EVERY_METHOD = (*_BUDGET, "threads")
_OF_SOLVE = ("warm_start", "warm_share", "max_points", "energy_step")
_OF_NSGA2 = tuple(field.name for field in fields(Nsga2Options))


@dataclass(frozen=True)
class Method:
    """`settings` are complete but for the seed; `options` are those that only this rival or solver knows."""

    label: str
    name: str
    settings: Settings
    options: Mapping[str, Any]
    own: OwnSolver | None = None


def parse_methods(specs: Iterable[Spec] | Mapping[str, Spec], shared: Mapping[str, Any]) -> list[Method]:
    """`shared` holds the campaign's time limit, generations and threads. A mapping's keys are labels."""
    Settings(**shared)
    labelled = specs.items() if isinstance(specs, Mapping) else ((None, spec) for spec in specs)
    methods = [_method(label, spec, shared) for label, spec in labelled]
    labels = [method.label for method in methods]
    if not labels:
        raise InputError("name at least one method")
    for label in labels:
        if labels.count(label) > 1:
            raise InputError(f"two methods are called {shown(label)}; give each one once, or a label")
    return methods


def _method(label: str | None, spec: Spec, shared: Mapping[str, Any]) -> Method:
    if callable(spec):
        name = getattr(spec, "__name__", type(spec).__name__)
        return Method(label or name, name, Settings(**shared), {}, OwnSolver(spec, {}))
    if not isinstance(spec, str):
        raise InputError(f"a method is a name or a function, not {shown(spec)}")
    name, _, rest = spec.partition(":")
    function = None
    if name not in (*METHODS, *RIVALS):
        function_name, _, rest = rest.partition(":")
        if not function_name.isidentifier():
            raise InputError(f"unknown method {shown(name)}; {suggestion(name, [*METHODS, *RIVALS])}")
        with located(f"method {shown(spec)}"):
            function = imported_function(name, function_name)
        name = f"{name}:{function_name}"
    with located(f"method {shown(spec)}"):
        given = _settings_in(rest)
        label = str(given.pop("label", label or spec))
        common = {**shared, **dict.fromkeys(_BUDGET)} if given.keys() & _BUDGET else dict(shared)
        common |= {key: given.pop(key) for key in _OF_EVERY_METHOD if key in given}
        if function:
            return Method(label, name, Settings(**common), given, OwnSolver(function, given))
        if name in METHODS:
            return Method(label, name, _of_hfsp(name, common, given), {})
        return _rival(label, name, common, given)


def _settings_in(text: str) -> dict[str, Any]:
    """A comma starts the next setting only before `NAME=`, so that a value may be a list."""
    settings = {}
    for item in re.split(r",(?=\s*\w+\s*=)", text) if text else ():
        key, equals, value = (part.strip() for part in item.partition("="))
        if not equals or not value:
            raise InputError(f"expected SETTING=VALUE, not {shown(item)}")
        try:
            settings[key] = value if key == "label" else ast.literal_eval(value)
        except (ValueError, SyntaxError, TypeError):
            settings[key] = value
    return settings


def _require_known(given: Iterable[str], known: Iterable[str]) -> None:
    known = [*known, *_OF_EVERY_METHOD, "label"]
    for key in given:
        if key not in known:
            raise InputError(f"unknown setting {shown(key)}; {suggestion(key, known)}")


def _of_hfsp(name: str, common: dict[str, Any], given: dict[str, Any]) -> Settings:
    _require_known(given, (*_OF_SOLVE, *(_OF_NSGA2 if name == "nsga2" else ())))
    if (warm := given.pop("warm_start", None)) not in (None, *EXACT_METHODS):
        raise InputError(f"in a campaign, warm_start is cpsat or milp, not {shown(warm)}")
    if not isinstance(mix := given.get("decoder_mix", ()), tuple | list):
        raise InputError(f"decoder_mix takes three shares, as in 0.9,0.05,0.05, not {shown(mix)}")
    nsga2 = Nsga2Options(**{key: given.pop(key) for key in _OF_NSGA2 if key in given})
    return Settings(method=name, warm_method=warm, nsga2=nsga2, **common, **given)


def _rival(label: str, name: str, common: dict[str, Any], given: dict[str, Any]) -> Method:
    rival = RIVALS[name]
    if rival.library:
        require_extra(rival.library, "peers")
    if not rival.has_generations and common.get("generations") is not None:
        raise InputError(f"the method {name} has no generations; give it a time limit")
    if rival.has_generations and all(common.get(key) is None for key in _BUDGET):
        raise InputError("it needs a time limit or a number of generations")
    if name == "nsga2-bare":
        _require_known(given, _OF_NSGA2)
        return Method(label, name, _of_hfsp("nsga2", common, given), {})
    _require_known(given, rival.ranges)
    for key, value in given.items():
        least, most = rival.ranges[key]
        whole = isinstance(least, int)
        if not least <= finite(value, key) <= most or (whole and not isinstance(value, int)):
            raise InputError(f"{key} must be a {'whole ' * whole}number from {least} to {most}, not {value}")
    return Method(label, name, Settings(**common), given)
