"""Fixtures that all tests share."""

import signal
from typing import NamedTuple

import pytest

from hfsp.cli.main import run


class Ended(NamedTuple):
    status: int
    out: str
    err: str


def pytest_configure():
    """A shell starts background jobs with SIGINT ignored, and the commands under test would inherit that."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        capsys.readouterr()
        status = run([str(argument) for argument in arguments])
        return Ended(status, *capsys.readouterr())

    return call
