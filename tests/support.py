"""Small studies and models for tests, and SciPy versions of the built-in equations."""

import json
import os
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest
import yaml
from scipy.integrate import solve_ivp

import epifit
from epifit.model.loading import find_model, load_model

ROOT = Path(__file__).parents[1]
DATA = ROOT / "data"
MODELS = ROOT / "tests" / "fixtures" / "models"
SHARED = ROOT.parent / "shared"
TABLES = SHARED / "tables"
needs_tables = pytest.mark.skipif(
    not TABLES.is_dir() and not os.environ.get("CI"), reason="the third-party tables are absent"
)

HOSTILE = r"=$\frac{a}_b$ <script>alert(1)</script> & 50% `id` ../x"

IN_BED = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4]
DISTRICTS = "region,day,cases\nShort,1,5\n" + "".join(
    f"{name},{day},{count // part}\n"
    for name, part in (("North", 1), ("../South", 2))
    for day, count in enumerate(IN_BED, 1)
)
BOARDING = {
    "model": "sir",
    "data": {"file": "cases.csv"},
    "start": 0,
    "observe": {"cases": {"prevalence": "I", "dispersion": "phi"}},
    "parameters": {
        "N": 763,
        "beta": "normal(2, 1)",
        "gamma": "normal(0.4, 0.5)",
        "phi": "exponential(5)",
    },
    "initial": {"S": "N - 1", "I": 1},
    "fit": {"starts": 4},
}


def program(name):
    """An outside program. Only outside CI may a test skip for want of it."""
    path = shutil.which(name)
    if path is None and not os.environ.get("CI"):
        pytest.skip(f"{name} is not installed")
    assert path, f"{name} is not installed"
    return path


def snapshot(folder, times=False):
    """Every result, without logs and markers."""
    files = (
        p for p in sorted(folder.rglob("*")) if p.is_file() and p.suffix not in (".log", ".done")
    )
    return {
        str(p.relative_to(folder)): p.stat().st_mtime_ns if times else p.read_bytes() for p in files
    }


def table(values, header="day,cases", first=1):
    return "\n".join([header, *(f"{i},{value}" for i, value in enumerate(values, first))]) + "\n"


def daily(values, header="date,cases"):
    """From 1 June 2021."""
    days = np.datetime64("2021-06-01") + np.arange(len(values))
    return "\n".join([header, *(f"{d},{v}" for d, v in zip(days, values, strict=True))]) + "\n"


def write_study(folder, cases=None, base=BOARDING, **changes):
    """The boarding school, with top-level keys replaced; `parameters` are merged."""
    folder.mkdir(parents=True, exist_ok=True)
    study = (
        base | changes | {"parameters": base.get("parameters", {}) | changes.get("parameters", {})}
    )
    study["parameters"] = {
        name: value for name, value in study["parameters"].items() if value is not None
    }
    text = yaml.safe_dump(
        {key: value for key, value in study.items() if value is not None}, sort_keys=False
    )
    (folder / "study.yaml").write_text(text)
    (folder / "cases.csv").write_text(cases or table(IN_BED), encoding="utf-8")
    return folder


CONSETT = {
    "model": "sir",
    "time_unit": "week",
    "data": {"file": "cases.csv", "time": "week"},
    "observe": {"cases": {"incidence": "recovery", "reporting": "rho", "dispersion": 0.1}},
    "parameters": {
        "N": 38000,
        "gamma": 2,
        "beta": "uniform(2, 12)",
        "eta": "uniform(0.1, 0.9)",
        "rho": "uniform(0.01, 0.5)",
    },
    "initial": {"S": "eta * N", "I": 1, "R": "N - S - I"},
    "stochastic": {"step": "1/7"},
}


def consett(folder, **changes):
    """The SIR model of King, Ionides and Breto's course."""
    cases = (DATA / "measles-consett" / "cases.csv").read_text()
    return write_study(folder, cases, CONSETT, **changes)


def write_districts(folder):
    study = folder / "data" / "study"
    write_study(study, DISTRICTS, model="model.yaml", figures={"per_region": False})
    shutil.copy(find_model("sir"), study / "model.yaml")
    return folder


def write_map(path, names, size=1, **more):
    """Squares in a row. Each further property is a list."""
    features = [
        {
            "type": "Feature",
            "properties": {"nama": name} | {key: values[i] for key, values in more.items()},
            "geometry": {
                "type": "Polygon",
                "coordinates": [
                    [
                        [size * (i + x), size * y]
                        for x, y in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))
                    ]
                ],
            },
        }
        for i, name in enumerate(names)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def model_from(tmp_path, text):
    path = tmp_path / "model.yaml"
    path.write_text(textwrap.dedent(text), encoding="utf-8")
    return load_model(path)


def on_paper(folder, **study):
    """The result of a study without a table."""
    return epifit.fit(write_study(folder, base=study))


def epifit_process(*arguments, cwd=None, **options):
    command = [sys.executable, "-m", "epifit", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=900, **options)


def snakemake_process(*arguments, cwd):
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "--cores", "4"]
    return subprocess.run(
        [*command, *arguments], cwd=cwd, capture_output=True, text=True, timeout=900
    )


def integrate(slopes, start, times, **options):
    """Compartments x times, from t = 0."""
    return solve_ivp(
        slopes, (0, times[-1]), start, "LSODA", times, rtol=1e-11, atol=1e-13, **options
    ).y


def sir_incidence(beta, gamma, people, first, periods):
    """New infections in each unit of time; `beta` may be a function of time."""

    def slopes(t, y):
        infection = (beta(t) if callable(beta) else beta) * y[0] * y[1] / people
        return [-infection, infection - gamma * y[1]]

    return -np.diff(
        integrate(slopes, [people - first, first], np.arange(periods + 1.0), max_step=0.25)[0]
    )


def _sir(p, S, I, R):
    new = p.beta * S * I / p.N
    return [p.mu * p.N - new - p.mu * S, new - (p.gamma + p.mu) * I, p.gamma * I - p.mu * R]


def _seir(p, S, E, I, R):
    new = p.beta * S * I / p.N
    return [
        p.mu * (p.N - S) - new,
        new - (p.sigma + p.mu) * E,
        p.sigma * E - (p.gamma + p.mu) * I,
        p.gamma * I - p.mu * R,
    ]


def _malaria_seir(p, S, E, I, R):
    new = p.beta * S * I / p.N
    return [
        (1 - p.rho) * p.mu * p.N - new - p.mu * S,
        new - (p.delta + p.mu) * E,
        p.delta * E - (p.epsilon + p.mu) * I,
        p.epsilon * I + p.rho * p.mu * p.N - p.mu * R,
    ]


def _measles(p, S, E, I, R):
    new = p.beta * S * I / p.N
    return [
        (1 - p.p) * p.mu * p.N - new - (p.mu + p.gamma) * S,
        new - (p.mu + p.gamma + p.sigma) * E,
        p.sigma * E - (p.mu + p.delta + p.gamma) * I,
        p.p * p.mu * p.N + p.gamma * (S + E + I) + p.delta * I - p.mu * R,
    ]


def _filariasis(p, Sh, Eh, Ih, Rh, Sv, Iv):
    human, vector = (1 - p.alpha) * p.gamma * Sh * Iv, p.beta * Sv * Ih / p.N
    return [
        p.A_h - human - (p.mu_h + p.alpha) * Sh,
        human - (p.mu_h + p.delta) * Eh,
        p.delta * Eh - (p.mu_h + p.theta) * Ih,
        p.alpha * Sh - p.mu_h * Rh,
        p.A_v - vector - p.mu_v * Sv,
        vector - p.mu_v * Iv,
    ]


def _sirs_si(p, Sh, Ih, Rh, Sm, Im):
    force = p.theta * (p.a * p.beta_1 * Im + p.b * p.beta_2 * Ih) / p.N_h
    vector = p.c * p.beta_3 * Ih * Sm / p.N_h
    return [
        p.Lambda_h * p.N_h + p.sigma * Rh - (1 - p.theta + force + p.mu_h) * Sh,
        force * Sh - (p.mu_h + p.gamma) * Ih,
        p.gamma * Ih + (1 - p.theta) * Sh - (p.sigma + p.mu_h) * Rh,
        p.Lambda_m * p.N_m - vector - (p.mu_m + p.rho) * Sm,
        vector - (p.mu_m + p.rho) * Im,
    ]


def _sirs(p, S, I, R):
    return [
        p.b - (p.p + p.d) * S - p.beta * I * S + p.gamma * R,
        p.beta * I * S - (p.d + p.mu) * I,
        p.mu * I + p.p * S - (p.gamma + p.d) * R,
    ]


EQUATIONS = {
    "sir": _sir,
    "seir": _seir,
    "malaria_seir": _malaria_seir,
    "measles_seir": _measles,
    "filariasis_seir_si": _filariasis,
    "malaria_sirs_si": _sirs_si,
    "sirs_vaccination": _sirs,
}
