import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from functools import cache
from types import SimpleNamespace

import pytest
from support import DATA

import epifit
from epifit.cli import main


@pytest.fixture(scope="session")
def shipped():
    """The result of a shipped study, fitted once."""
    return cache(lambda name: epifit.fit(DATA / name))


@pytest.fixture
def cli(capsys):
    """Run a command in this process."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        return SimpleNamespace(status=stop.value.code, out=printed.out, err=printed.err)

    return run
