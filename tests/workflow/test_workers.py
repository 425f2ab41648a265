"""The processes that a local run's jobs share."""

import os
import subprocess
import sys

import pytest

from epifit.workflow.job import Job
from epifit.workflow.workers import Workers
from support import write_study


@pytest.fixture
def workers(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_study(tmp_path / "study")
    running = Workers(1)
    yield running
    running.close()


def ingest(folder):
    """Whether the job, which must succeed, did the work in its own process."""
    job = Job("ingest", folder / "results", folder / "log", [str(folder / "study")])
    command = [sys.executable, "-X", "importtime", "-m", "epifit.workflow.job", *job.arguments()]
    run = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120)
    (folder / "results/study/all/cases.csv").unlink()
    return "numpy" in run.stderr


def test_a_job_is_done_by_a_worker_or_else_by_itself(workers, tmp_path):
    assert not ingest(tmp_path)
    process = workers._started[0][0]
    process.kill()
    process.wait()
    assert ingest(tmp_path)
    assert not ingest(tmp_path)
    workers.close()
    assert ingest(tmp_path)


def test_workers_serve_only_their_own_run(workers, tmp_path, monkeypatch):
    directions = os.environ["EPIFIT_WORKERS"]
    with monkeypatch.context() as patch:
        patch.setenv("EPIFIT_WORKERS", directions[:-4] + '!"]')
        assert ingest(tmp_path)
    assert not ingest(tmp_path)
    monkeypatch.chdir(tmp_path / "study")
    assert ingest(tmp_path)
