import io
import json
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import epifit
from epifit.model.loading import built_in_names
from epifit.starter import examples
from epifit.workflow.plan import find_studies
from support import DATA, MODELS, sir_incidence, table, write_study

OUTBREAK = table(
    np.random.default_rng(1).poisson(0.3 * sir_incidence(2.6, 1.4, 1e5, 10, 16)),
    "minggu,jumlah kasus",
)


def test_help_imports_no_numerical_library():
    script = (
        "import sys\nfrom epifit.cli import main\n"
        "try: main(['--help'])\nfinally: print(*sys.modules, file=sys.stderr)"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "analyse" in run.stdout
    assert {"numpy", "scipy", "pandas", "sympy", "matplotlib", "snakemake"}.isdisjoint(
        run.stderr.split()
    )


def test_models(cli):
    assert all(name in cli("models").out for name in built_in_names())


def test_analyse(cli):
    record = json.loads(
        cli("analyse", "sir", "--set", "beta=1/2", "--set", "mu=0.05", "--json").out
    )
    assert (record["R0"], record["R0_formula"]) == (pytest.approx(2), "beta / (gamma + mu)")
    assert record["thresholds"]["gamma"]["value"] == pytest.approx(0.45)
    assert "Endemic equilibrium: locally stable" in cli("analyse", MODELS / "counters.yaml").out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["analyse", "sir", "--set", "bta=1"], "Did you mean 'beta'"),
        (["analyse", "sir", "--set", "beta"], "NAME=VALUE"),
        (["check", "nowhere"], "neither a built-in model nor a file"),
        (["read", "nowhere.csv"], "no such file"),
        (["read", DATA / "measles-consett" / "cases.csv", "--dash", "nil"], "'missing' or 'zero'"),
        (["run", "nowhere"], "no study.yaml"),
        (["init", "nowhere", "--example", "measles"], "Choose from"),
        (["simulate", DATA / "measles-consett", "--set", "beta=x"], "not a number"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(cli, arguments, words):
    run = cli(*arguments)
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert words in run.err


@pytest.mark.parametrize("name", examples.folders())
def test_every_example_is_valid_and_is_never_overwritten(cli, tmp_path, name):
    assert cli("init", tmp_path, "--example", name).status == 0
    out = cli("check", tmp_path).out
    true = {"filariasis-as-published": ["far_from_start"], "filariasis-giza": ["time_varying"]}
    assert " is valid" in out
    assert re.findall(r"warning \[(\w+)\]", out) == true.get(name, [])
    assert "exists already" in cli("init", tmp_path, "--example", name).err


@pytest.mark.parametrize(
    ("options", "name"),
    [
        ([], examples.DEFAULT),
        (["--example", "measles-consett"], "measles-consett"),
        (["--data", "outbreak.csv"], "outbreak"),
        (["--model", "seir"], "seir"),
    ],
)
def test_init_without_a_folder_writes_where_run_looks(cli, tmp_path, monkeypatch, options, name):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "outbreak.csv").write_text(OUTBREAK)
    assert cli("init", *options).status == 0
    assert [path.parent.name for path in find_studies([])] == [name]


@pytest.mark.parametrize(
    "model", [*built_in_names(), MODELS / "latent_vector.yaml", MODELS / "total_defined.yaml"]
)
def test_init_writes_a_valid_study_for_any_model(cli, tmp_path, model):
    (tmp_path / "my data.csv").write_text(OUTBREAK)
    assert (
        cli(
            "init", tmp_path / "fitted", "--data", tmp_path / "my data.csv", "--model", model
        ).status
        == 0
    )
    assert epifit.load_study(tmp_path / "fitted").region().observation_count == 16
    assert cli("init", tmp_path / "paper", "--model", model).status == 0
    assert epifit.load_study(tmp_path / "paper").region().on_paper


def test_the_study_from_init_recovers_r0(cli, tmp_path):
    (tmp_path / "cases.csv").write_text(OUTBREAK)
    cli(
        "init",
        tmp_path,
        "--data",
        tmp_path / "cases.csv",
        "--model",
        "sir",
        "--population",
        "100.000",
    )
    found = epifit.fit(tmp_path).estimates["median"]
    assert [found["R0"], found["reporting"]] == pytest.approx([2.6 / 1.4, 0.3], rel=0.04)


def test_simulate_follows_the_model_and_its_study_recovers_the_truth(cli, tmp_path):
    observe = {"cases": {"incidence": "infection", "noise": "poisson"}}
    study = write_study(
        tmp_path / "source", table([""] * 30), observe=observe, parameters={"N": 1e7, "phi": None}
    )
    truth = ["--set", "beta=1.5", "--set", "gamma=0.6"]
    run = cli("simulate", study, *truth)
    assert "beta = 1.5" in run.err
    mean = sir_incidence(1.5, 0.6, 1e7, 1, 30)
    assert np.all(np.abs(pd.read_csv(io.StringIO(run.out)).cases - mean) < 4.5 * np.sqrt(mean))
    assert (
        run.out
        == cli("simulate", study, *truth).out
        != cli("simulate", study, *truth, "--seed", 2).out
    )
    cli("simulate", study, *truth, "--out", tmp_path / "twin")
    assert "simulated" in (tmp_path / "twin" / "study.yaml").read_text()
    assert epifit.fit(tmp_path / "twin").estimates["median"]["R0"] == pytest.approx(2.5, rel=0.01)
    assert len(cli("simulate", DATA / "malaria-papua").out.splitlines()) == 401
