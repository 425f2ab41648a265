"""What must stay true from one release to the next."""

import json
import re
import shutil

import numpy as np
import pytest

import epifit
from epifit.language import ENGLISH
from epifit.report import pages, terminal
from support import ROOT

STORED = ROOT / "tests" / "fixtures" / "format-1"
LAYERS = (
    "errors arrays textfile document language model cases study solver inference analysis stages "
    "figures report starter workflow api cli"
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


def test_results_of_format_1_are_still_listed():
    stored = json.loads((STORED / "results" / "summary.json").read_text(encoding="utf-8"))
    r0 = f"{stored['estimates']['R0']['median']:.2f}"
    study = {
        "title": "",
        "link": "",
        "controls": list(stored["thresholds"]),
        "regions": [{"link": "", "summary": stored}],
    }
    assert r0 in pages.listing("", [study], ENGLISH, {})
    assert r0 in terminal.headline(stored)


def test_imports_point_one_way():
    layers, package = LAYERS.split(), ROOT / "pipeline" / "epifit"
    for path in package.rglob("*.py"):
        own = path.relative_to(package).parts[0].removesuffix(".py")
        if not own.startswith("__"):
            used = re.findall(r"from epifit\.(\w+)", path.read_text(encoding="utf-8"))
            assert all(layers.index(name) <= layers.index(own) for name in used), path
