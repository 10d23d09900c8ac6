"""The format hfsp-instance/1."""

from collections.abc import Callable
from dataclasses import MISSING, fields
from functools import cache
from typing import Any, TypeVar

from hfsp.io.json_text import json_list, json_object, require_format
from hfsp.shop.errors import InputError, located, shown
from hfsp.shop.instance import Instance, Job, Machine, Processing, Setup, Stage
from hfsp.shop.limits import require_size

INSTANCE_FORMAT = "hfsp-instance/1"
Item = TypeVar("Item")


def instance_from_json(document: Any, name: str = "shop") -> Instance:
    """An instance from parsed JSON; `name` serves if it has none."""
    require_format(document, INSTANCE_FORMAT)
    given = _fields_of(Instance, document, "format")
    stages = _each(given, "stages", _stage)
    require_size(len(json_list(given["jobs"], "jobs")), len(stages), sum(len(s.machines) for s in stages))
    given.pop("format", None)
    return Instance(**{"name": name, **given, "stages": stages, "jobs": _each(given, "jobs", _job)})


def instance_to_json(instance: Instance) -> dict[str, Any]:
    """Plain values for an instance, without the fields that stand at their defaults."""
    document = {"format": INSTANCE_FORMAT, "name": instance.name, **_to_json(instance)}
    return dict(sorted(document.items(), key=lambda item: isinstance(item[1], list)))


def _stage(value: Any) -> Stage:
    given = _fields_of(Stage, value)
    return Stage(**{**given, "machines": _each(given, "machines", _machine)})


def _machine(value: Any) -> Machine:
    given = _fields_of(Machine, value)
    return Machine(**{**given, "setups": _each(given, "setups", _setup)})


def _setup(value: Any) -> Setup:
    given = json_object(value, ("from", "to", "time"), ())
    return Setup(given["from"], given["to"], given["time"])


def _job(value: Any) -> Job:
    given = _fields_of(Job, value)
    with located("processing"):
        by_machine = json_object(given["processing"], (), None)
    processing = {}
    for machine, work in by_machine.items():
        try:  # `located` costs too much for half a million cells
            processing[machine] = Processing(**_fields_of(Processing, work))
        except InputError as error:
            raise InputError(f"machine {shown(machine)}: {error}") from None
    return Job(**{**given, "processing": processing})


def _each(owner: dict[str, Any], key: str, build: Callable[[Any], Item]) -> list[Item]:
    items = []
    for number, value in enumerate(json_list(owner.get(key, []), key), 1):
        name = value.get("name") if isinstance(value, dict) else None
        with located(f"{key[:-1]} {shown(name) if name and isinstance(name, str) else number}"):
            items.append(build(value))
    return items


@cache
def _defaults(kind: Any) -> dict[str, Any]:
    return {field.name: field.default for field in fields(kind)}


@cache
def _required(kind: Any) -> list[str]:
    return [name for name, default in _defaults(kind).items() if default is MISSING]


def _fields_of(kind: Any, value: Any, *extra: str) -> dict[str, Any]:
    return dict(json_object(value, _required(kind), [*_defaults(kind), *extra]))


def _to_json(value: Any) -> Any:
    if isinstance(value, Setup):
        return {"from": value.from_family, "to": value.to_family, "time": value.time}
    if isinstance(value, tuple):
        return [_to_json(item) for item in value]
    if isinstance(value, dict):
        return {machine: {"time": work.time, "power": work.power} for machine, work in value.items()}
    if isinstance(value, Instance | Stage | Machine | Job):
        kind: Any = type(value)
        own = ((name, getattr(value, name), default) for name, default in _defaults(kind).items())
        return {name: _to_json(item) for name, item, default in own if item != default}
    return value
