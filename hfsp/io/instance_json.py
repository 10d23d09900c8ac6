"""The formats hfsp-instance/1 and /2. Their keys are the declared fields."""

from datetime import datetime
from functools import cache
from typing import Any

from hfsp.io.json_text import json_list, json_object, require_format
from hfsp.shop.errors import InputError, located, shown
from hfsp.shop.fields import Field, Kind, fields_of
from hfsp.shop.instance import Instance, Job, Processing
from hfsp.shop.limits import require_size
from hfsp.shop.survey import format_version

NEWEST_VERSION = 2


def instance_from_json(document: Any, name: str = "shop") -> Instance:
    """An instance from parsed JSON; `name` serves if it has none."""
    require_format(document, f"hfsp-instance/{NEWEST_VERSION}")
    given = json_object(document, _required(Instance), [*_by_key(Instance), "format"])
    shop: Instance = _from_json(Instance, {"name": name} | {k: v for k, v in given.items() if k != "format"})
    return shop


def instance_to_json(instance: Instance) -> dict[str, Any]:
    """Plain values for an instance, in the oldest format that holds it. Defaults are left out."""
    head = {"format": f"hfsp-instance/{format_version(instance)}", "name": instance.name}
    document = head | _to_json(instance)
    return dict(sorted(document.items(), key=lambda item: isinstance(item[1], list)))


def _from_json(part: Any, value: Any) -> Any:
    declared, arguments = _by_key(part), {}
    for key, item in json_object(value, _required(part), declared).items():
        field = declared[key]
        if field.of is Job:
            require_size(len(json_list(item, key)), 1, 1)  # before the time goes into reading them
        arguments[field.name] = _nested(field, item) if field.of else item
    return part(**arguments)


def _nested(field: Field, value: Any) -> Any:
    if field.kind is Kind.PART:
        with located(field.key):
            return None if value is None else _from_json(field.of, value)
    if field.kind is Kind.PARTS:
        items = []
        for number, item in enumerate(json_list(value, field.key), 1):
            name = item.get("name") if isinstance(item, dict) else None
            with located(
                f"{field.of.__name__.lower()} {shown(name) if name and isinstance(name, str) else number}"
            ):
                items.append(_from_json(field.of, item))
        return items
    with located(field.key):
        by_name = json_object(value, (), None)
    parts = {}
    for machine, item in by_name.items():
        try:  # `located` costs too much for half a million cells
            several = isinstance(item, list) and item
            parts[machine] = (
                [_from_json(field.of, own) for own in item] if several else _from_json(field.of, item)
            )
        except InputError as error:
            raise InputError(f"machine {shown(machine)}: {error}") from None
    return parts


@cache
def _by_key(part: Any) -> dict[str, Field]:
    return {field.key: field for field in fields_of(part)}


@cache
def _required(part: Any) -> list[str]:
    return [field.key for field in fields_of(part) if field.required]


def _to_json(part: Any) -> dict[str, Any]:
    document: dict[str, Any] = {}
    for key, field in _by_key(part.__class__).items():
        value = getattr(part, field.name)
        if value == field.default and not (isinstance(part, Processing) and key == "power"):
            continue  # a power of 0 is shown, as a place to fill in
        if field.kind is Kind.PART:
            value = _to_json(value)
        elif field.kind is Kind.PARTS:
            value = [_to_json(item) for item in value]
        elif field.kind is Kind.PARTS_BY_NAME:
            value = {
                name: list(map(_to_json, own)) if isinstance(own, tuple) else _to_json(own)
                for name, own in value.items()
            }
        elif isinstance(value, datetime):
            value = value.isoformat(timespec="seconds" if value.second else "minutes")
        document[key] = value
    return document
