"""Name an option in a message as its reader would type it: a flag of the command, or a keyword in Python."""

import re
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

_IN_COMMAND = threading.Event()  # no context variable: helper threads write messages too
_SINGULAR_FLAGS = {"sheets": "sheet", "columns": "column"}
_NEEDS_NO_QUOTES = re.compile(r"[\w.,:=/+@%-]+")


@contextmanager
def in_command() -> Iterator[None]:
    """Inside, messages name flags."""
    _IN_COMMAND.set()
    try:
        yield
    finally:
        _IN_COMMAND.clear()


def either(command: str, library: str) -> str:
    """For what is more than a flag and its keyword, as `hfsp pick` and `hfsp.pick`."""
    return command if _IN_COMMAND.is_set() else library


def option(**values: object) -> str:
    """`option(time_limit=60)` is `--time-limit 60` or `time_limit=60`. The value `...` names it alone."""
    flags = " ".join(flag for name, value in values.items() for flag in _flags(name, value))
    return either(flags, ", ".join(f"{n}={'...' if v is ... else repr(v)}" for n, v in values.items()))


def layout_option(**values: object) -> str:
    """An option of reading: `--stages 2,3` or `Layout(stages=[2, 3])`."""
    return either(option(**values), f"Layout({option(**values)})")


def _flags(name: str, value: object) -> list[str]:
    flag = "--" + _SINGULAR_FLAGS.get(name, name).replace("_", "-")
    if value is ... or value is True:
        return [flag]
    if isinstance(value, Mapping):
        words = [f"{key}={item}" for key, item in value.items()]
    elif isinstance(value, list):  # a list of names repeats the flag
        words = value if all(isinstance(item, str) for item in value) else [",".join(map(str, value))]
    else:
        words = [",".join(map(str, value)) if isinstance(value, tuple) else str(value)]
    return [f"{flag} {quoted(word)}" for word in words]


def quoted(word: str) -> str:
    """Double quotes suit every shell, unless the word holds a sign that is live inside them."""
    if _NEEDS_NO_QUOTES.fullmatch(word):
        return word
    return "'" + word.replace("'", "'\\''") + "'" if re.search(r'["$`\\!]', word) else f'"{word}"'
