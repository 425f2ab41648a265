"""Samplers timed on one core, and scored by one estimator of effective sample size."""

import os
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import emcee
import numpy as np
from arviz_stats.base import array_stats

import plain
from epifit.inference.fitting import best_fits, draw_posterior
from epifit.inference.optimise import Mode
from epifit.inference.posterior import Posterior
from epifit.solver import diffsl
from epifit.study.loading import Study
from epifit.study.region import Region
from plain import Vector


@dataclass(frozen=True)
class Timed:
    """Draws of R0 and of each parameter, as quantities x chains x steps."""

    draws: Vector
    set_up: float  # seconds of compiling and warm-up
    sampling: float

    @property
    def ess(self) -> float:
        return min(float(array_stats.ess(one, method="bulk")) for one in self.draws)

    def seconds_for(self, ess: float) -> float:
        """Sampling scales with the effective samples asked for; setting up does not."""
        return self.set_up + self.sampling * ess / self.ess

    def r0(self) -> str:
        return "{1:.2f} ({0:.2f}-{2:.2f})".format(*np.quantile(self.draws[0], [0.025, 0.5, 0.975]))


def one_core() -> None:
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def timed_points(name: str, points: Vector, set_up: float, sampling: float) -> Timed:
    """From chains x steps x parameters, on the free scale."""
    return Timed(
        np.array([plain.PROBLEMS[name].r0(points), *points.transpose(2, 0, 1)]), set_up, sampling
    )


@cache
def fitted(name: str) -> tuple[Region, list[Mode]]:
    """Every sampler starts from this fit, whose time is not counted."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "study.yaml").write_text(plain.STEPPED_STUDY)
        rows = "".join(f"{week},{count:g}\n" for week, count in enumerate(plain.STEPPED_COUNTS, 1))
        Path(folder, "cases.csv").write_text(f"week,cases\n{rows}")
        region = Study(folder if name == "ten-parameters" else plain.DATA / name).ready()
    return region, best_fits(region, Posterior(region))


def starting_points(name: str, count: int) -> Vector:
    mode = fitted(name)[1][0]
    return np.random.default_rng(1).multivariate_normal(mode.point, mode.covariance, count)


def product_rate(name: str, ess: int, repeats: int = 5) -> tuple[float, Timed]:
    """Effective samples a second over several seeds, with compiling, warm-up and diagnostics."""
    region, modes = fitted(name)
    runs = []
    for seed in range(1, repeats + 1):
        fit = region.settings.fit.model_copy(update={"ess": ess})
        seeded = replace(
            region, settings=region.settings.model_copy(update={"fit": fit, "seed": seed})
        )
        diffsl.compiled.cache_clear()
        began = time.perf_counter()
        chains = draw_posterior(seeded, Posterior(seeded), modes)
        seconds = time.perf_counter() - began
        assert chains.converged
        draws = np.array([chains.draws[key] for key in ("R0", *region.priors)])
        runs.append(Timed(draws.reshape(len(draws), -1, draws.shape[-1]), 0, seconds))
    # No credit for overshooting the target.
    return sum(min(run.ess, ess) for run in runs) / sum(run.sampling for run in runs), runs[0]


def plain_script(name: str, steps: int, warm_up: int = 200) -> Timed:
    """32 walkers under differential evolution, which mixes faster here than emcee's default."""
    start = starting_points(name, 32)
    sampler = emcee.EnsembleSampler(
        *start.shape, plain.PROBLEMS[name].log_density, moves=emcee.moves.DEMove()
    )
    return ensemble(name, sampler, start, steps, warm_up)


def ensemble(
    name: str, sampler: emcee.EnsembleSampler, start: Vector, steps: int, warm_up: int
) -> Timed:
    state = emcee.State(start, random_state=np.random.RandomState(1).get_state())
    set_up = seconds(lambda: sampler.run_mcmc(state, warm_up))
    sampling = seconds(lambda: sampler.run_mcmc(None, steps))
    return timed_points(name, sampler.get_chain(discard=warm_up).swapaxes(0, 1), set_up, sampling)


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began
