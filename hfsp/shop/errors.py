"""What the user is told: errors and notices."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from importlib import import_module
from typing import Any

LOGGER = logging.getLogger("hfsp")


class HfspError(Exception):
    """The base of every error that hfsp raises on purpose."""


class InputError(HfspError, ValueError):
    """Bad input or usage. The message names the place and the cause."""


class UnsuitedShopError(InputError):
    """A shop that was read well is too large for a method, or has a rule that it lacks.

    Whoever knows its file adds the name.
    """


class NoScheduleError(HfspError):
    """No schedule meets the request."""


class CheckError(HfspError):
    """A schedule or a result breaks the rules of its shop."""


def notice(message: str) -> None:
    """Tell the user something that does not stop the work."""
    LOGGER.warning("%s", message)


@contextmanager
def located(place: object, kind: type[InputError] = InputError) -> Iterator[None]:
    """Put `place` in front of the message of an error of that `kind` raised inside."""
    try:
        yield
    except kind as error:
        raise InputError(f"{place}: {error}") from None


def require_extra(module: str, extra: str) -> Any:
    """An optional module, or a message that names the extra to install."""
    try:
        return import_module(module)
    except ImportError:
        raise InputError(f"this needs {module}; in hfsp's folder, run: pip install '.[{extra}]'") from None


def shown(value: object) -> str:
    """A value from the user, quoted and cut to a length that suits a message."""
    text = repr(value)
    return text if len(text) <= 80 else text[:77] + "..."


def suggestion(word: object, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or some of them."""
    by_lower = {name.lower(): name for name in known}
    if nearest := get_close_matches(str(word)[:80].lower(), by_lower, n=1, cutoff=0.5):
        return f"did you mean {by_lower[nearest[0]]!r}?"
    names = list(by_lower.values())
    return "known: " + ", ".join(names[:12]) + (", ..." if len(names) > 12 else "")


def counted(count: int, noun: str) -> str:
    """'1 job', '2 jobs'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
