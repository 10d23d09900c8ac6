"""Options that several commands share are declared once, as the parameters of a function."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any

Command = Callable[..., None]


def with_options(command: Command, name: str, gather: Callable[..., object]) -> Command:
    """Replace a command's parameter `name` by the parameters of `gather`, which makes its value."""
    options = inspect.signature(gather).parameters
    own = inspect.signature(command).parameters.values()
    parameters = [parameter for parameter in own if parameter.name != name]
    parameters += [option.replace(kind=option.KEYWORD_ONLY) for option in options.values()]

    @wraps(command)
    def gathering(**given: Any) -> None:
        value = gather(**{option: given.pop(option) for option in options})
        command(**given, **{name: value})

    gathering.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    gathering.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return gathering
