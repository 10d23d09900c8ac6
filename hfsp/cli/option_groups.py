"""Options that several commands share are declared once, as the parameters of a function."""

import inspect
from collections.abc import Callable
from copy import copy
from functools import wraps
from typing import Annotated, Any, get_args

Command = Callable[..., None]


def with_options(command: Command, name: str, gather: Callable[..., object], hidden: bool = False) -> Command:
    """Replace a command's parameter `name` by the parameters of `gather`, which makes its value.

    One that the command has too goes to both. With `hidden`, the help leaves the others out.
    """
    options = inspect.signature(gather).parameters
    own = inspect.signature(command).parameters
    parameters = [parameter for parameter in own.values() if parameter.name != name]
    parameters += [
        (_hidden(option) if hidden else option).replace(kind=option.KEYWORD_ONLY)
        for option in options.values()
        if option.name not in own
    ]

    @wraps(command)
    def gathering(**given: Any) -> None:
        value = gather(
            **{option: given[option] if option in own else given.pop(option) for option in options}
        )
        command(**given, **{name: value})

    gathering.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    gathering.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return gathering


def _hidden(parameter: inspect.Parameter) -> inspect.Parameter:
    kind, option = get_args(parameter.annotation)
    option = copy(option)
    option.hidden = True
    return parameter.replace(annotation=Annotated[kind, option])
