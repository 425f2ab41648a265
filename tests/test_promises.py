"""What must stay true from one release to the next."""

import json
import re
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import epifit
from epifit.records import restored
from epifit.stages.pool import Population
from epifit.stages.summary import Summary
from epifit.workflow.catalogue import STAGES
from support import ROOT, epifit_process, snapshot, write_study

STORED = ROOT / "tests" / "fixtures" / "format-1"
LAYERS = (
    "shell errors records arrays spreadsheet software textfile document language formats cases "
    "model sbml solver study chance inference analysis stages figures report starter workflow "
    "api cli"
)


def keys(value, path=()):
    if not isinstance(value, dict):
        return {path}
    return {found for key, entry in value.items() for found in keys(entry, (*path, key))}


def test_a_study_and_a_model_of_format_1_give_their_stored_results(tmp_path):
    stored = json.loads((STORED / "results" / "summary.json").read_text(encoding="utf-8"))
    result = epifit.fit(shutil.copytree(STORED / "study", tmp_path / "study"), stored["region"])
    assert keys(stored) <= keys(result.summary())
    with np.load(STORED / "results" / "draws.npz") as draws:
        for name, then in stored["estimates"].items():
            assert result.estimates["mean"][name] == pytest.approx(
                then["mean"], abs=0.15 * then["sd"]
            )
            assert draws[name].mean() == pytest.approx(then["mean"])


@pytest.mark.parametrize(
    ("name", "region", "tables"),
    [
        ("programme", None, ["rounds", "costs"]),
        ("ages", None, []),
        ("districts", "A", ["backtest"]),
    ],
)
def test_the_later_keys_give_their_stored_results(name, region, tables):
    folder = STORED / name / "results"
    text = (folder / "summary.json").read_bytes()
    stored, result = json.loads(text), epifit.fit(STORED / name, region)
    assert restored(Summary, text).estimates.keys() == stored["estimates"].keys()
    assert keys(stored) <= keys(result.summary())
    for key, then in stored["estimates"].items():
        now = result.estimates["mean"][key]
        assert now == pytest.approx(then["mean"], abs=0.15 * then["sd"], rel=1e-6)
    for table in tables:
        then, now = pd.read_csv(folder / f"{table}.csv"), getattr(result, table)()
        assert len(then) == len(now)
        assert {*then} - {"option"} <= {*now}
    if region:
        pooled = restored(Population, (folder / "pooled.json").read_bytes())
        assert pooled.estimates["beta"].centre.median == pytest.approx(1.6, abs=0.05)


def test_a_results_folder_of_release_1_is_listed_kept_and_rerun(tmp_path):
    shutil.unpack_archive(STORED / "project.zip", tmp_path)
    old = tmp_path / "results" / "old"
    # It remembers where its study lay, and the archive has moved it.
    listing = old / ".work" / "contents.json"
    listing.write_text(listing.read_text().replace("/project", tmp_path.as_posix()))
    (old / "north" / "my notes.txt").write_text("mine")
    then = json.loads((old / "north" / "summary.json").read_text(encoding="utf-8"))
    before = snapshot(old)

    write_study(
        tmp_path / "new",
        base={"model": "sir", "regions": {"a": {}, "b": {}}},
        figures={"per_region": False},
    )
    assert epifit_process("run", "new", cwd=tmp_path).returncode == 0
    index = (tmp_path / "results" / "index.html").read_text(encoding="utf-8")
    assert "{median:.2f} ({q025:.2f} to {q975:.2f})".format(**then["estimates"]["R0"]) in index
    assert "too little data" in index
    assert snapshot(old) == before

    assert "Short: FAILED" in epifit_process("run", "data/old", cwd=tmp_path).stdout
    after = snapshot(old)
    assert before.keys() <= after.keys()
    assert epifit.__version__ in after["north/provenance.json"].decode()
    now = json.loads(after["north/summary.json"])
    assert keys(then) <= keys(now)
    for name, estimate in then["estimates"].items():
        assert now["estimates"][name]["mean"] == pytest.approx(
            estimate["mean"], abs=0.15 * estimate["sd"]
        )
    for name in (name for name in before if name.endswith(".csv")):
        headings = (set(files[name].splitlines()[0].split(b",")) for files in (before, after))
        assert next(headings) <= next(headings), name


def test_a_program_written_for_release_1_still_runs(tmp_path):
    run = subprocess.run(
        [sys.executable, STORED / "program.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr[-3000:]


def test_every_stage_has_a_rule_and_a_frozen_result():
    rules = "".join(path.read_text() for path in (ROOT / "pipeline").rglob("*.smk"))
    assert set(re.findall(r"rule (\w+):", rules)) == {
        *STAGES,
        "summarise",
        "index",
        "status",
        "result_file",
    }
    for position, (name, stage) in enumerate(STAGES.items()):
        assert set(stage.needs) <= set(list(STAGES)[:position])
        assert stage.result_type.stage == name
        assert stage.result_type.__dataclass_params__.frozen


def test_imports_point_one_way():
    layers, package = LAYERS.split(), ROOT / "pipeline" / "epifit"
    for path in package.rglob("*.py"):
        own = path.relative_to(package).parts[0].removesuffix(".py")
        if not own.startswith("__"):
            used = re.findall(r"from epifit\.(\w+)", path.read_text(encoding="utf-8"))
            assert all(layers.index(name) <= layers.index(own) for name in used), path
