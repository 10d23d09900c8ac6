"""The habits of Windows and macOS, imitated."""

import errno
import io
import multiprocessing.connection
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import hfsp
from hfsp import files
from hfsp.cli import output
from hfsp.validation.bench import places
from tests.processes import environment
from tests.shops import demo_shop


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(files, "on_windows", lambda: True)
    monkeypatch.setattr(files, "_REPLACE_PAUSES", (0, 0))
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)


@pytest.fixture
def lock(windows, monkeypatch):
    """Denies the next `times` attempts to open or replace a file."""

    def hold(name, times=1000):
        denials = iter(range(times))

        def denying(method, place):
            def call(*arguments, **options):
                if Path(arguments[place]).name == name and next(denials, None) is not None:
                    raise PermissionError(errno.EACCES, "Access is denied")
                return method(*arguments, **options)

            return call

        monkeypatch.setattr(Path, "open", denying(Path.open, 0))
        monkeypatch.setattr(Path, "replace", denying(Path.replace, 1))

    return hold


def test_a_workbook_that_is_open_in_excel_is_named_and_stays(lock, tmp_path):
    (tmp_path / "shop.xlsx").write_bytes(b"old")
    lock("shop.xlsx")
    for call in (lambda path: hfsp.write_instance(demo_shop(), path), hfsp.read):
        with pytest.raises(hfsp.InputError, match=r"shop\.xlsx: .*open in another program, such as Excel"):
            call(tmp_path / "shop.xlsx")
    assert [(path.name, path.stat().st_size) for path in tmp_path.iterdir()] == [("shop.xlsx", 3)]


def test_a_locked_output_is_refused_before_the_search(lock, cli):
    Path("result.json").write_text("old")
    lock("result.json")
    ended = cli("solve", "j20c5a6", "--out", "result.json")
    assert (ended.status, ended.out) == (2, "") and "open in another program" in ended.err


def test_a_lock_of_a_moment_is_waited_out(lock, tmp_path):
    lock("plan.csv", times=2)
    files.write_file(tmp_path / "plan.csv", "new")
    assert (tmp_path / "plan.csv").read_text() == "new"


def test_a_folder_is_not_taken_for_a_locked_file(lock, tmp_path):
    lock(tmp_path.name)
    with pytest.raises(hfsp.InputError, match="it is a folder"):
        files.read_bytes(tmp_path)


@pytest.mark.parametrize(("chosen", "expected"), [(None, "炉 ä\n".encode()), ("cp1252", b"\\u7089 \xe4\n")])
def test_redirected_output_keeps_names_unless_an_encoding_is_chosen(windows, monkeypatch, chosen, expected):
    if chosen:
        monkeypatch.setenv("PYTHONIOENCODING", chosen)
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, io.TextIOWrapper(io.BytesIO(), "cp1252", newline="\n"))
    output.use_utf8()
    output.say("炉 ä")
    assert sys.stdout.buffer.getvalue() == expected


def test_a_closed_pipe_is_no_error(windows, monkeypatch, tmp_path):
    class ClosedPipe(io.TextIOWrapper):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(output, "OUTPUT_LOST", type(output.OUTPUT_LOST)())
    with ClosedPipe((tmp_path / "pipe").open("wb")) as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        output.say("a line")
    assert not output.OUTPUT_LOST.is_set()


FOREIGN = """
import os, signal, sys
from hfsp.cli import main, progress
import contextlib, hfsp.api, hfsp.solvers.exact.cpsat

for name in ("sched_getaffinity", "fork", "getuid", "getloadavg", "killpg", "fchmod", "sysconf"):
    delattr(os, name)
signal.SIGBREAK = signal.SIGUSR1
progress.progress_bar = lambda: contextlib.nullcontext(lambda now: signal.raise_signal(signal.SIGBREAK))
main.main()
"""


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="it imitates another system on Linux")
def test_ctrl_break_saves_the_result_where_the_functions_of_linux_are_missing(tmp_path):
    command = [sys.executable, "-c", FOREIGN, "solve", "j20c5a6", "--method", "cpsat", "--out", "result.json"]
    ended = subprocess.run(command, cwd=tmp_path, env=environment(), capture_output=True, text=True)
    assert ended.returncode == 130, ended.stderr
    assert hfsp.read_result(tmp_path / "result.json").stop_reason == "interrupted"


def test_a_second_ctrl_break_does_not_cost_the_result(monkeypatch):
    monkeypatch.setattr(signal, "SIGBREAK", signal.SIGABRT, raising=False)
    with output.uninterrupted():
        assert signal.getsignal(signal.SIGBREAK) == signal.SIG_IGN


def test_more_workers_than_windows_can_wait_for_at_once(monkeypatch):
    def wait(lines, timeout):
        assert len(lines) <= 63
        return multiprocessing.connection.wait(lines, timeout)

    monkeypatch.setattr(places, "wait", wait)
    pipes = [multiprocessing.Pipe() for _ in range(70)]
    pipes[-1][1].send("done")
    assert places._answered([ours for ours, _ in pipes]) == [pipes[-1][0]]
