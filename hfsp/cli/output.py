"""Printing. Text goes out as it is, never through a markup language."""

import errno
import io
import logging
import os
import shutil
import signal
import sys
import textwrap
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TextIO

from hfsp import files
from hfsp.shop.errors import LOGGER

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
OUTPUT_LOST = threading.Event()
_NARROWEST = 40  # a terminal may report no width at all


def say(text: str = "") -> None:
    """A result, on standard output."""
    _write(sys.stdout, text)


def warn(text: str) -> None:
    """Progress, a notice or an error, on standard error."""
    _write(sys.stderr, text)


def is_terminal() -> bool:
    """Whether a person reads standard output, and not a program."""
    return bool(sys.stdout and sys.stdout.isatty())


def screen_width() -> int:
    return max(shutil.get_terminal_size().columns, _NARROWEST)


def say_sentences(*texts: str) -> None:
    """Each that is not empty on a line of its own, which a terminal gets broken between words."""
    wrapper = textwrap.TextWrapper(screen_width(), break_long_words=False, break_on_hyphens=False)
    for text in filter(None, map(str.rstrip, texts)):
        say(wrapper.fill(text) if is_terminal() else text)


def say_table(rows: Sequence[Sequence[str]]) -> None:
    """Cells in right-aligned columns."""
    from rich.cells import cell_len

    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (" " * (width - cell_len(cell)) + cell for cell, width in zip(row, widths, strict=True))
        say("  ".join(cells).rstrip())


@contextmanager
def with_information() -> Iterator[None]:
    """Inside, what the library logs as information is shown too, beside its notices."""
    before = LOGGER.level
    LOGGER.setLevel(logging.INFO)
    try:
        yield
    finally:
        LOGGER.setLevel(before)


def stop_signals() -> list[int]:
    """Those that mean what Ctrl-C does. Windows has no SIGTERM to catch, but Ctrl-Break."""
    return [getattr(signal, name) for name in ("SIGTERM", "SIGBREAK") if hasattr(signal, name)]


@contextmanager
def uninterrupted() -> Iterator[None]:
    """A second Ctrl-C must not cost the result that the first one asked for."""
    signals = (
        (signal.SIGINT, *stop_signals()) if threading.current_thread() is threading.main_thread() else ()
    )
    before = {number: signal.signal(number, signal.SIG_IGN) for number in signals}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def use_utf8() -> None:
    """Keep names whole where the locale is plain ASCII, and never fail on one elsewhere.

    Windows shows any letter in its console, but writes to a file or a pipe in a code page that has few.
    """
    code_page = files.on_windows() and not os.environ.get("PYTHONIOENCODING")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            if code_page or stream.encoding.lower() in ("ascii", "ansi_x3.4-1968", "utf-8"):
                stream.reconfigure(encoding="utf-8", errors="surrogateescape")
            else:
                stream.reconfigure(errors="backslashreplace")


def _write(stream: TextIO, text: str) -> None:
    try:
        print(text, file=stream, flush=True)
    except UnicodeEncodeError:
        _write(stream, text.encode("ascii", "backslashreplace").decode())
    except OSError as error:
        # The reader has gone, as after `| head`, or the disk is full: finish the work in silence.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        gone = isinstance(error, BrokenPipeError) or (files.on_windows() and error.errno == errno.EINVAL)
        if stream is sys.stdout and not gone:
            OUTPUT_LOST.set()
            warn(f"error: cannot write to standard output: {error.strerror}")
