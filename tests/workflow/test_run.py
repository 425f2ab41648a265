"""The real workflow on one study."""

import json
import subprocess
import sys

import numpy as np
import pytest

import epifit
from support import HOSTILE, snapshot

pytestmark = pytest.mark.xdist_group("project")


def test_the_promised_files(project):
    names = {path.name for path in project.region.iterdir()}
    assert {
        "summary.json",
        "report.html",
        "draws.npz",
        "estimates.csv",
        "estimates.tex",
        "model.tex",
    } <= names
    for figure in (
        "fit",
        "posterior",
        "sobol",
        "threshold_gamma",
        "overview",
        "profiles",
        "holdout",
    ):
        for suffix in ("pdf", "png", "svg", "tiff", "csv"):
            assert (project.region / "figures" / f"{figure}.{suffix}").stat().st_size > 50
    logs = {path.name.partition("-")[0] for path in project.region.parent.glob("logs/*")}
    assert {"ingest", "model", "fit", "sample", "sensitivity", "thresholds", "figures"} <= logs
    assert "R0 3.2" in project.printed
    assert "report.html" in project.printed


def test_the_summary_is_strict_and_equals_the_python_interface(project):
    summary = json.loads(
        (project.region / "summary.json").read_text(encoding="utf-8"), parse_constant=pytest.fail
    )
    assert (summary["format"], summary["region"], summary["converged"]) == (1, HOSTILE, True)
    assert list(summary["estimates"]) == ["beta", "gamma", "phi", "R0", "R_start"]
    assert {"value", "mean", "sd", "q025", "median", "q975", "rhat", "ess"} <= summary["estimates"][
        "R0"
    ].keys()
    assert summary == epifit.fit(next(project.folder.glob("data/*"))).summary()


def test_nothing_is_a_pickle(project):
    assert not any(
        content.startswith(b"\x80") for content in snapshot(project.folder / "results").values()
    )
    assert np.load(project.region / "draws.npz", allow_pickle=False)["R0"].shape[0] == 4


def test_a_second_run_does_nothing(project):
    before = snapshot(project.folder, times=True)
    assert "Nothing to be done" in project.snakemake().stderr
    assert snapshot(project.folder, times=True) == before


def test_bad_input_stops_the_run_and_leaves_the_results(project):
    study = next(project.folder.glob("data/*/study.yaml"))
    text, before = study.read_text(), snapshot(project.folder / "results", times=True)
    study.write_text(text.replace("initial:", "inital:"))
    try:
        run = project.snakemake()
    finally:
        study.write_text(text)
    assert run.returncode == 2
    assert "Did you mean 'initial'" in run.stderr
    assert "Traceback" not in run.stderr
    assert snapshot(project.folder / "results", times=True) == before


def test_snakemake_report_has_captions(project, tmp_path):
    assert project.snakemake("--report", tmp_path / "report.html").returncode == 0
    assert "Each posterior against its prior" in (tmp_path / "report.html").read_text(
        encoding="utf-8"
    )


def test_another_workflow_imports_it_as_a_module(project, tmp_path):
    config = {"studies": [str(project.folder / "data")], "results": "mine"}
    (tmp_path / "Snakefile").write_text(
        "from epifit.workflow import SNAKEFILE\n"
        f"module epifit:\n    snakefile: SNAKEFILE\n    config: {config}\n"
        "use rule * from epifit as epifit_*\n"
    )
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "--cores",
        "1",
        "--until",
        "epifit_ingest",
        "--",
        "epifit_all",
    ]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert (
        next(tmp_path.glob("mine/*/*/cases.csv")).read_bytes()
        == (project.region / "cases.csv").read_bytes()
    )
