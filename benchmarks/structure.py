"""The cost of 16 age groups, and of fitted dates. All counts are simulated.

Usage: python benchmarks/structure.py groups [CHECKOUT] | dates

CHECKOUT is a checkout of release 1, which fits the same model written out in full.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import yaml
from scipy.integrate import odeint

from epifit.inference.posterior import Posterior
from epifit.study.loading import Study

ROOT = Path(__file__).parents[1]
GROUPS = range(16)
SIZES = np.round(1e5 * np.exp(-0.08 * np.arange(16)))
# Made up, reciprocal, and strongest among people of the same age.
CONTACTS = (SIZES * (1e-5 + 6e-5 * np.exp(-np.abs(np.subtract.outer(GROUPS, GROUPS))))).round(4)
PRIORS = {"beta": "loguniform(0.005, 0.2)", "I0": "loguniform(0.1, 100)", "seen": "uniform(0, 1)"}
RATES = {"sigma": 0.25, "gamma": 0.2}

TIMED = """
import sys, time, epifit
began = time.perf_counter()
result = epifit.fit(sys.argv[1])
fitted = time.perf_counter()
if sys.argv[2] == "all":
    result.summary()
print(fitted - began, time.perf_counter() - fitted, result.draws.R0.median(), result.converged)
"""


def weekly(slopes, start, weeks: int, first: float = 0.0) -> str:
    """The last state counts cases."""
    times = np.append(first, np.maximum(7.0 * np.arange(weeks + 1), first))
    means = np.diff(odeint(slopes, start, times, hmax=1)[1:, -1]) * 0.3
    counts = np.random.default_rng(1).negative_binomial(20, 20 / (20 + means))
    return "day,cases\n" + "".join(f"{7 * i},{n}\n" for i, n in enumerate(counts, 1))


def write(folder: Path, cases: str, study: dict, model: dict | None = None) -> Path:
    folder.mkdir()
    (folder / "cases.csv").write_text(cases)
    (folder / "model.yaml").write_text(yaml.safe_dump(model, sort_keys=False))
    common = {
        "data": "cases.csv",
        "observe": {"cases": {"incidence": "onset", "reporting": "seen"}},
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(common | study, sort_keys=False))
    return folder


def written_out() -> tuple[dict, dict]:
    flows = {}
    for i in GROUPS:
        force = " + ".join(f"{CONTACTS[i, j]} * I{j}_ / {SIZES[j]}" for j in GROUPS)
        flows[f"infection{i}"] = {
            "from": f"S{i}_",
            "to": f"E{i}_",
            "per_capita": f"beta * ({force})",
        }
        flows[f"onset{i}"] = {"from": f"E{i}_", "to": f"I{i}_", "per_capita": "sigma"}
        flows[f"recovery{i}"] = {"from": f"I{i}_", "to": f"R{i}_", "per_capita": "gamma"}
    model = {
        "compartments": [f"{kind}{i}_" for kind in "SEIR" for i in GROUPS],
        "infected": [f"{kind}{i}_" for kind in "EI" for i in GROUPS],
        "parameters": RATES | {"beta": 0.03, "I0": 1},
        "flows": flows,
        "initial": {f"S{i}_": f"{SIZES[i]} - I0" for i in GROUPS}
        | {f"I{i}_": "I0" for i in GROUPS},
        "controls": {"gamma": {"range": [0, "inf"]}},
    }
    onsets = " + ".join(f"onset{i}" for i in GROUPS)
    observe = {"cases": {"incidence": onsets, "reporting": "seen"}}
    return {"model": "model.yaml", "parameters": PRIORS, "observe": observe}, model


def groups(folder: Path, checkout: str | None) -> None:
    def slopes(y, _):
        S, E, I = y[:-1].reshape(3, -1)
        new = 0.025 * S * (CONTACTS @ (I / SIZES))
        return [*-new, *(new - 0.25 * E), *(0.25 * E - 0.2 * I), 0.25 * E.sum()]

    cases = weekly(slopes, [*(SIZES - 2), *0 * SIZES, *(2 + 0 * SIZES), 0], 30)
    study = {
        "model": "seir",
        "groups": [f"{5 * i}-{5 * i + 4}" for i in range(15)] + ["75+"],
        "sizes": SIZES.tolist(),
        "contacts": CONTACTS.tolist(),
        "parameters": RATES | PRIORS,
        "initial": {"S": "N - I0", "I": "I0"},
    }
    runs = {"groups": (ROOT, write(folder / "groups", cases, study), "all")}
    if checkout:
        runs["release 1"] = (Path(checkout), write(folder / "long", cases, *written_out()), "fit")
    for _ in range(2):
        for name, (root, path, what) in runs.items():
            environment = os.environ | {"PYTHONPATH": str(root / "pipeline")}
            words = subprocess.check_output(
                [sys.executable, "-c", TIMED, path, what], env=environment, text=True
            )
            fit, analysis, r0, converged = words.split()
            later = f", analysis {float(analysis):.1f} s" * (what == "all")
            print(
                f"{name}: fit {float(fit):.1f} s{later}; R0 {float(r0):.3f}, converged {converged}"
            )


def dates(folder: Path) -> None:
    """A batch of 1024 likelihoods, with each time fixed and fitted, and the prior's whole range."""

    def slopes(y, t):
        S, E, I, _ = y
        new = (0.5 if t < 75 else 0.15) * S * I / 1e6
        return [-new, new - 0.25 * E, 0.25 * E - 0.2 * I, 0.25 * E]

    cases, random = weekly(slopes, [1e6 - 5, 0, 5, 0], 30), np.random.default_rng(1)
    base = {"N": 1e6, **RATES, "seen": "uniform(0.2, 0.4)", "beta": "uniform(0.45, 0.55)"}
    stepped = {"steps": {"start": "uniform(0.45, 0.55)", "when": 0.15}}
    pulse = {"round": {"from": "S", "to": "R", "share": 0.7, "at": "when"}}
    kinds = {
        "start": lambda fitted: {"start": "uniform(-30, 0)" if fitted else -15, "parameters": base},
        "step": lambda fitted: {
            "parameters": base | {"beta": stepped, "when": "uniform(50, 100)" if fitted else 75}
        },
        "pulse": lambda fitted: {
            "parameters": base | {"when": "uniform(50, 100)" if fitted else 75},
            "pulses": pulse,
        },
    }
    kinds["start and step"] = lambda fitted: kinds["start"](fitted) | kinds["step"](fitted)
    for name, kind in kinds.items():
        for count in (64, 1024):
            batches, seconds = [], [np.inf, np.inf]
            for fitted in (False, True):
                study = {"model": "seir"} | kind(fitted)
                path = write(folder / f"{name} {count} {fitted}", cases, study)
                posterior = Posterior(Study(path).ready())
                batches.append((posterior, posterior.prior_draws(random, count)))
            for _ in range(100):  # in turn, so that a busy machine slows both alike
                for index, (posterior, draws) in enumerate(batches):
                    began = time.perf_counter()
                    posterior.log_likelihood(draws)
                    seconds[index] = min(seconds[index], time.perf_counter() - began)
            fixed, ratio = 1000 * seconds[0], seconds[1] / seconds[0]
            print(f"{name}, {count} draws: {fixed:.2f} ms fixed, times {ratio:.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        if sys.argv[1] == "groups":
            groups(Path(temporary), next(iter(sys.argv[2:]), None))
        else:
            dates(Path(temporary))
