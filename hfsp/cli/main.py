"""The `hfsp` command. Each subcommand imports the library only when it runs, to start quickly."""

import gc
import logging
import os
import signal
import sys
import threading
from collections.abc import Sequence
from typing import Annotated

import typer

from hfsp.cli import (
    bench,
    check,
    convert,
    describe,
    export,
    generate,
    pick,
    plot,
    replan,
    report,
    solve,
    template,
    validate,
)
from hfsp.cli.output import BAD_INPUT, FAILED, INTERRUPTED, OUTPUT_LOST, say, stop_signals, use_utf8, warn
from hfsp.shop.errors import LOGGER, HfspError, InputError
from hfsp.shop.options import in_command
from hfsp.shop.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
app.command()(solve.solve)
app.command()(replan.replan)
app.command()(describe.describe)
app.command()(pick.pick)
app.command()(report.report)
app.command()(plot.plot)
app.command()(check.check)
app.command()(validate.validate)
app.command()(generate.generate)
app.command()(convert.convert)
app.command()(export.export)
app.command()(template.template)
app.command()(bench.bench)


def _show_version(asked: bool) -> None:
    if asked:
        say(f"hfsp {__version__}")
        raise typer.Exit


@app.callback()
def _hfsp(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """How fast can this shop finish, and what does each hour saved cost in energy?

    Try: hfsp solve j20c5a6
    """


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn(("note: " if record.levelno > logging.INFO else "") + record.getMessage())


def run(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit status."""
    notices = _Notices()
    LOGGER.addHandler(notices)
    try:
        with in_command():
            app(list(arguments), prog_name="hfsp")
    except SystemExit as ending:
        return ending.code if isinstance(ending.code, int) else 0
    except HfspError as error:
        warn(f"error: {error}")
        return BAD_INPUT if isinstance(error, InputError) else FAILED
    except KeyboardInterrupt:
        return INTERRUPTED
    finally:
        LOGGER.removeHandler(notices)
    return 0


def main() -> None:
    use_utf8()
    for number in stop_signals():
        signal.signal(number, signal.default_int_handler)  # save and stop, as on Ctrl-C
    status = run(sys.argv[1:]) or (BAD_INPUT if OUTPUT_LOST.is_set() else 0)
    if any(thread.name.startswith("hfsp-") for thread in threading.enumerate()):
        os._exit(status)  # a compiler or solver that is still busy would delay or crash a normal exit
    gc.freeze()  # collecting at exit takes half a second and gains nothing
    sys.exit(status)
