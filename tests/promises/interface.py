"""The public interface as plain data. Run this file against a release to record it."""

import dataclasses
import inspect
import json
from typing import Annotated, get_args, get_origin

from typer.main import get_command

import hfsp
from hfsp.cli.main import app


def parameters_of(function):
    """Name, kind and default of each parameter. A required one has no default."""
    return [
        [
            name,
            parameter.kind.name,
            *([] if parameter.default is parameter.empty else [repr(parameter.default)]),
        ]
        for name, parameter in inspect.signature(function).parameters.items()
    ]


def members_of(kind):
    """Methods with their parameters, and properties with None."""
    own = {name for base in kind.__mro__ if base.__module__.startswith("hfsp") for name in vars(base)}
    members = {name: getattr(kind, name) for name in sorted(own) if not name.startswith("_")}
    return {name: parameters_of(it) if inspect.isfunction(it) else None for name, it in members.items()}


def shape_of(value):
    if inspect.isfunction(value):
        return {"parameters": parameters_of(value)}
    if not inspect.isclass(value):
        return {}
    if issubclass(value, BaseException):
        return {"bases": [base.__name__ for base in value.__mro__]}
    shape = {"parameters": parameters_of(value), "members": members_of(value)}
    if dataclasses.is_dataclass(value):
        shape["fields"] = [field.name for field in dataclasses.fields(value)]
    elif issubclass(value, tuple):
        shape["tuple"] = list(value._fields)
    return shape


def types_in(annotation):
    """`list[str] | None` gives list and str."""
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return types_in(parts[0])
    if origin is None:
        return [] if annotation is type(None) else [getattr(annotation, "__name__", "str")]
    return ["list"] * (origin is list) + [name for part in parts for name in types_in(part)]


def command_shape(command):
    declared = inspect.signature(command.callback).parameters  # typer's own objects change with its version

    def shape(parameter):
        own = declared[parameter.name]
        types = types_in(own.annotation)
        return {
            "type": types[-1],
            "required": own.default is own.empty,
            "default": repr(own.default),
            "many": "list" in types,
        }

    return {
        "arguments": [shape(p) for p in command.params if p.param_type_name == "argument"],
        "options": {
            flag: shape(p)
            for p in command.params
            if p.param_type_name == "option"
            for flag in (*p.opts, *p.secondary_opts)
        },
    }


def interface():
    names = {name: getattr(hfsp, name) for name in hfsp.__all__}
    names |= {f"report.{name}": getattr(hfsp.report, name) for name in hfsp.report.__all__}
    root = get_command(app)
    return {
        "names": {name: shape_of(value) for name, value in names.items()},
        "commands": {name: command_shape(it) for name, it in {"hfsp": root, **root.commands}.items()},
    }


if __name__ == "__main__":
    from hfsp.io.json_text import dump_json

    print(dump_json(json.loads(json.dumps(interface())), 4))
