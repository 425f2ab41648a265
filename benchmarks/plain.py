"""The benchmark's posteriors as one would write them without epifit, with SciPy's odeint.

They use the same log and logit scales and the same tolerance as the product, and likelihoods
written out rather than through the slower scipy.stats.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from math import exp, log
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import odeint
from scipy.special import expit, gammaln

Vector = NDArray[np.float64]
# Another library in place of odeint: (rates, initial state, times, compartment) -> its path.
Solve = Callable[[list[float], list[float], Vector, str], Vector]

DATA = Path(__file__).parents[1] / "data"
TOLERANCE = {"rtol": 1e-6, "atol": 1e-6}


def counts(study: str) -> Vector:
    return np.genfromtxt(DATA / study / "cases.csv", delimiter=",", skip_header=1, usecols=1)


def negative_binomial(y: Vector, mean: Vector, dispersion: float) -> float:
    size, mean = 1 / dispersion, np.maximum(mean, 1e-12)
    ways = gammaln(y + size) - gammaln(size)
    return float(
        np.sum(ways + size * np.log(size / (size + mean)) + y * np.log(mean / (size + mean)))
    )


def between(z: float, low: float, high: float) -> float:
    return float(low + (high - low) * expit(z))


def log_between(z: float, low: float, high: float) -> float:
    return exp(between(z, log(low), log(high)))


def flat(*logits: float) -> float:
    """The log density of the logit of something uniform."""
    return sum(-abs(z) - 2 * log(1 + exp(-abs(z))) for z in logits)


def lognormal(z: float, median: float, sd: float) -> float:
    return -0.5 * ((z - log(median)) / sd) ** 2


@dataclass(frozen=True)
class Problem:
    log_density: Callable[[Vector], float]
    r0: Callable[[Vector], Vector]  # of points with the parameters last


IN_BED = counts("influenza-boarding-school")
DAYS = np.arange(15.0)


def boarding_school(z: Vector, solve: Solve | None = None) -> float:
    beta, gamma, dispersion = np.exp(z)

    def slopes(y: Vector, _: float) -> list[float]:
        infection = beta * y[0] * y[1] / 763
        return [-infection, infection - gamma * y[1], gamma * y[1]]

    ill = (
        solve([beta, gamma], [762, 1], DAYS, "I")
        if solve
        else odeint(slopes, [762, 1, 0], DAYS, **TOLERANCE)[:, 1]
    )[1:]
    prior = -0.5 * (beta - 2) ** 2 - 0.5 * ((gamma - 0.4) / 0.5) ** 2 - 5 * dispersion
    return negative_binomial(IN_BED, ill, dispersion) + prior + z.sum()


REGISTER = np.array([60.0, 127, 156, 164])
YEARS = np.array([0.0, 5, 6, 7])
PEOPLE, MU_H = 14415049, 1 / 70


def filariasis(z: Vector, solve: Solve | None = None) -> float:
    gamma, beta, delta = log_between(z[0], 1e-12, 1e-5), exp(z[1]), between(z[2], 1, 2)
    mu_v, first = exp(z[3]), log_between(z[4], 20, 200)

    def slopes(y: Vector, _: float) -> list[float]:
        s, e, i, s_v, i_v = y
        human, vector = gamma * s * i_v, beta * s_v * i / PEOPLE
        return [
            MU_H * PEOPLE - human - MU_H * s,
            human - (MU_H + delta) * e,
            delta * e - MU_H * i,
            mu_v * PEOPLE - vector - mu_v * s_v,
            vector - mu_v * i_v,
        ]

    start = [PEOPLE - 1.1 * first, 0.1 * first, first, PEOPLE, first * beta / mu_v]
    ill = (
        solve([gamma, beta, delta, mu_v], start, YEARS, "H")
        if solve
        else odeint(slopes, start, YEARS, **TOLERANCE)[:, 2]
    )
    mean = np.maximum(ill, 1e-12)
    prior = flat(z[0], z[2], z[4]) + lognormal(z[1], 44, 0.5) + lognormal(z[3], 40, 0.3)
    return float(np.sum(REGISTER * np.log(mean) - mean)) + prior


def filariasis_r0(z: Vector) -> Vector:
    gamma, delta = 1e-12 * 1e7 ** expit(z[..., 0]), 1 + expit(z[..., 2])
    return np.sqrt(gamma * PEOPLE * delta * np.exp(z[..., 1] - z[..., 3]) / ((MU_H + delta) * MU_H))


REPORTS = counts("measles-consett")
WEEKS = np.arange(43.0)
MU, SIGMA, DELTA = 1 / 3650, 7 / 8, 7 / 5


def consett(z: Vector) -> float:
    beta, share = between(z[0], 16.8, 25.2), log_between(z[1], 0.02, 0.5)
    first, reporting, dispersion = (
        log_between(z[2], 0.01, 20),
        log_between(z[3], 0.01, 1),
        exp(z[4]),
    )

    def slopes(y: Vector, _: float) -> list[float]:
        s, e, i, _ = y
        infection = beta * s * i / 38000
        return [
            MU * (38000 - s) - infection,
            infection - (MU + SIGMA) * e,
            SIGMA * e - (MU + DELTA) * i,
            SIGMA * e,
        ]

    onsets = np.diff(odeint(slopes, [share * 38000, 0, first, 0], WEEKS, **TOLERANCE)[:, 3])
    return (
        negative_binomial(REPORTS, reporting * onsets, dispersion)
        + flat(*z[:4])
        - dispersion
        + z[4]
    )


# An SEIR epidemic whose transmission changes four times. The counts are simulated.
STEPPED_STUDY = """
model: seir
time_unit: week
data: {file: cases.csv, time: week}
observe: {cases: {incidence: onset, reporting: seen, dispersion: phi}}
parameters:
  N: 1000000
  beta:
    steps:
      start: lognormal(2, 0.5)
      10: lognormal(2, 0.5)
      20: lognormal(2, 0.5)
      30: lognormal(2, 0.5)
      40: lognormal(2, 0.5)
  sigma: lognormal(1.5, 0.2)
  gamma: lognormal(1.4, 0.2)
  I0: lognormal(20, 1)
  seen: lognormal(0.2, 0.3)
  phi: lognormal(0.05, 1)
initial: {S: N - I0, I: I0}
"""
STEPPED_PRIORS = [(2, 0.5)] * 5 + [(1.5, 0.2), (1.4, 0.2), (20, 1), (0.2, 0.3), (0.05, 1)]


def stepped_means(values: Vector) -> Vector:
    sigma, gamma, first, seen = values[5:9]

    def slopes(y: Vector, _: float, beta: float) -> list[float]:
        infection = beta * y[0] * y[2] / 1e6
        return [-infection, infection - sigma * y[1], sigma * y[1] - gamma * y[2], sigma * y[1]]

    state, onsets = np.array([1e6 - first, 0, first, 0]), []
    for beta, (begin, end) in zip(values[:5], pairwise(range(0, 51, 10)), strict=True):
        path = odeint(slopes, state, np.arange(begin, end + 1.0), (beta,), **TOLERANCE)
        state = path[-1]
        onsets.append(np.diff(path[:, 3]))
    return seen * np.concatenate(onsets)


_MEANS = stepped_means(np.array([2.8, 1.1, 2.0, 1.3, 2.1, 1.5, 1.4, 20, 0.2]))
STEPPED_COUNTS = np.random.default_rng(1).negative_binomial(20, 20 / (20 + _MEANS)).astype(float)


def stepped(z: Vector) -> float:
    prior = sum(lognormal(value, *stated) for value, stated in zip(z, STEPPED_PRIORS, strict=True))
    return negative_binomial(STEPPED_COUNTS, stepped_means(np.exp(z)), exp(z[9])) + prior


PROBLEMS = {
    "influenza-boarding-school": Problem(boarding_school, lambda z: np.exp(z[..., 0] - z[..., 1])),
    "filariasis-north-sumatra": Problem(filariasis, filariasis_r0),
    "measles-consett": Problem(
        consett, lambda z: (16.8 + 8.4 * expit(z[..., 0])) * SIGMA / (MU + SIGMA) / (MU + DELTA)
    ),
    "ten-parameters": Problem(stepped, lambda z: np.exp(z[..., 0] - z[..., 6])),
}
