import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import shutil
from functools import cache, partial
from pathlib import Path
from types import SimpleNamespace

import pytest

import epifit
from epifit.cli import main
from support import (
    DATA,
    HOSTILE,
    IN_BED,
    epifit_process,
    snakemake_process,
    snapshot,
    table,
    write_districts,
    write_study,
)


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


@pytest.fixture
def init(cli, tmp_path, monkeypatch):
    """`epifit init s --data cases.csv` on a table's text, with the study that it wrote, if any."""
    monkeypatch.chdir(tmp_path)

    def run(cases, *options):
        shutil.rmtree("s", ignore_errors=True)
        Path("cases.csv").write_text(cases, encoding="utf-8")
        done = cli("init", "s", "--data", "cases.csv", *options)
        assert Path("s").exists() == (done.status == 0), done.err
        done.study = epifit.load_study("s") if done.status == 0 else None
        return done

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

    snakemake = partial(snakemake_process, cwd=folder)
    first = snakemake()
    assert first.returncode == 0, first.stderr
    (summary,) = folder.glob("results/*/*/summary.json")
    return SimpleNamespace(
        folder=folder,
        region=summary.parent,
        snakemake=snakemake,
        printed=first.stdout + first.stderr,
    )


@pytest.fixture(scope="session")
def districts(tmp_path_factory):
    """A finished `epifit run` of three regions without figures, one with too little data."""
    folder = write_districts(tmp_path_factory.mktemp("districts"))
    inputs = snapshot(folder / "data"), snapshot(folder / "data", times=True)
    run = epifit_process("run", "--cores", 1, cwd=folder)
    assert inputs == (snapshot(folder / "data"), snapshot(folder / "data", times=True))
    return folder, run


@pytest.fixture
def copy(districts, tmp_path):
    return Path(shutil.copytree(districts[0], tmp_path / "copy"))
