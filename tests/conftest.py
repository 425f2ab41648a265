import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import subprocess
import sys
from functools import cache
from types import SimpleNamespace

import pytest

import epifit
from epifit.cli import main
from support import DATA, HOSTILE, IN_BED, ROOT, table, write_study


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


@pytest.fixture(scope="session")
def project(tmp_path_factory):
    """A real `snakemake --cores 4`, in a folder with a space, with special characters all over."""
    folder = tmp_path_factory.mktemp("run") / "my project"
    cases = (
        table(IN_BED, f"day,{HOSTILE},region")
        .replace("\n", f",{HOSTILE}\n")
        .replace(f"region,{HOSTILE}", "region")
    )
    write_study(
        folder / "data" / "it's a $tudy",
        cases,
        title=HOSTILE,
        notes=HOSTILE,
        observe={HOSTILE: {"prevalence": "I", "dispersion": "phi"}},
        scenarios={HOSTILE: {"gamma": 1.5}},
        figures={"formats": ["svg", "tiff"]},
        profiles=True,
        holdout=3,
        forecast=2,
    )

    def snakemake(*arguments):
        command = [
            sys.executable,
            "-m",
            "snakemake",
            "-s",
            ROOT / "Snakefile",
            "--cores",
            "4",
            *arguments,
        ]
        return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=900)

    first = snakemake()
    assert first.returncode == 0, first.stderr
    (summary,) = folder.glob("results/*/*/summary.json")
    return SimpleNamespace(
        folder=folder, region=summary.parent, snakemake=snakemake, printed=first.stderr
    )
