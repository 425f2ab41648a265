"""Simulation-based calibration: do the intervals cover the truth as often as they claim?

Each data set is simulated from a draw of the prior, and fitted with the product's defaults.
Usage: python benchmarks/calibration.py [DATA_SETS] [PROCESSES]
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.stats import binom, kstest

from epifit.analysis.thresholds import crossings
from epifit.arrays import Array, thinned
from epifit.inference.fitting import best_fits, draw_posterior
from epifit.inference.posterior import Posterior
from epifit.model.reproduction import Reproduction
from epifit.stages.simulate import draw_truth, simulate
from epifit.study.loading import Study
from epifit.study.region import Region

LEVELS = (0.5, 0.95)

# Name -> the control, the number of periods, and the study.
STUDIES = {
    "SIR prevalence": (
        "gamma",
        20,
        """
model: sir
start: 0
observe: {cases: {prevalence: I, dispersion: phi}}
parameters:
  N: 2000
  beta: lognormal(1, 0.35)
  gamma: lognormal(0.35, 0.35)
  phi: exponential(10)
initial: {S: N - 3, I: 3}
""",
    ),
    "SEIR incidence": (
        "p",
        30,
        """
model: measles_seir
time_unit: week
observe: {cases: {incidence: onset, dispersion: phi, reporting: seen}}
parameters:
  N: 50000
  mu: 1/3650
  gamma: 0
  p: 0
  sigma: lognormal(0.9, 0.2)
  delta: 1.4
  beta: uniform(2, 5)
  I0: loguniform(1, 20)
  seen: uniform(0.1, 0.6)
  phi: exponential(10)
initial: {S: N - I0, I: I0}
""",
    ),
    "host-vector": (
        "alpha",
        10,
        """
model: filariasis_seir_si
observe: {cases: {prevalence: I_h, noise: poisson}}
parameters:
  N: 14415049
  mu_h: 1/70
  A_h: mu_h * N
  A_v: mu_v * N
  alpha: 0
  gamma: loguniform(4e-9, 3e-8)
  beta: lognormal(44, 0.5)
  delta: uniform(1, 2)
  mu_v: lognormal(40, 0.3)
  I0: loguniform(20, 200)
initial: {S_h: N - 1.1 * I0, E_h: 0.1 * I0, I_h: I0, S_v: N, I_v: I0 * beta / mu_v}
""",
    ),
}


class Trial(NamedTuple):
    converged: bool
    r0: float  # the share of the posterior that lies below the truth
    threshold: float
    r0_draws: Array
    true_r0: float


@cache
def template(name: str) -> Region:
    _, periods, text = STUDIES[name]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "study.yaml").write_text(f"{text}data: {{file: cases.csv, time: t}}\n")
        Path(folder, "cases.csv").write_text(
            "t,cases\n" + "".join(f"{t},0\n" for t in range(1, periods + 1))
        )
        return Study(folder).ready()


def trial(name: str, index: int) -> Trial:
    region = replace(template(name), name=f"{name} {index}")
    random = region.random("truth")
    truth = draw_truth(region, {}, random)
    region = region.with_observed(simulate(region, truth, random))
    posterior = Posterior(region)
    chains = draw_posterior(region, posterior, best_fits(region, posterior))
    draws = thinned({key: chains.draws[key].ravel() for key in region.priors}, 4000)
    reproduction = Reproduction(region.model)

    def rank(values: Array, true: Array) -> float:
        # Draws without a threshold tie with each other, and ties are broken at random.
        return float(np.mean(values < true) + random.random() * np.mean(values == true))

    needed = (crossings(reproduction, STUDIES[name][0], d).needed(True) for d in (draws, truth))
    r0, true = reproduction.r0(draws), reproduction.r0(truth)
    return Trial(chains.converged, rank(r0, true), rank(*needed), r0, float(true))


def covered(ranks: list[float], level: float) -> int:
    return int(np.sum(np.abs(np.array(ranks) - 0.5) <= level / 2))


def main(count: int = 200, processes: int = 2) -> None:
    ranges = [binom.interval(0.95, count, level) for level in LEVELS]
    print(
        "By chance, 19 times in 20:", *(f"{a / count:.1%} to {b / count:.1%};" for a, b in ranges)
    )
    print("| Study | Not converged | Quantity | 50% interval | 95% interval | Uniform ranks, p |")
    with ProcessPoolExecutor(processes) as pool:
        for name in STUDIES:
            trials = list(pool.map(partial(trial, name), range(count), chunksize=5))
            failed = [i for i, one in enumerate(trials) if not one.converged]
            for quantity in ("r0", "threshold"):
                ranks = [getattr(one, quantity) for one in trials]
                shares = " | ".join(f"{covered(ranks, level) / count:.1%}" for level in LEVELS)
                p = kstest(ranks, "uniform").pvalue
                print(
                    f"| {name} | {len(failed)} of {count} {failed or ''}"
                    f"| {quantity} | {shares} | {p:.2f} |",
                    flush=True,
                )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
