"""Posterior draws, and the estimates that they give."""

import io
import logging
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from epifit.arrays import Array, Interval
from epifit.inference.fitting import draw_posterior
from epifit.inference.posterior import Posterior
from epifit.inference.sampler import ENSEMBLES, WALKERS
from epifit.language import notice
from epifit.model.reproduction import Reproduction
from epifit.records import Number
from epifit.stages.fit import Fit
from epifit.stages.results import Results, StageResult
from epifit.study.region import Region

DRAWS_FILE = "draws.npz"

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Estimate:
    value: Number  # at the best fit, or at the stated values

    @property
    def interval(self) -> Interval:
        return Interval(self.value)


@dataclass(frozen=True)
class PosteriorEstimate(Estimate):
    mean: Number
    sd: Number
    q025: Number
    median: Number
    q975: Number
    rhat: Number
    ess: Number

    @property
    def interval(self) -> Interval:
        return Interval(self.median, self.q025, self.q975)


@dataclass(frozen=True)
class SamplerRun:
    ensembles: int
    walkers: int
    steps: int
    warm_up: int
    draws: int
    rhat: Number  # the worst of any quantity
    ess: Number


@dataclass(frozen=True, eq=False)
class Sample(StageResult):
    stage = "sample"

    estimates: dict[str, PosteriorEstimate]  # each fitted parameter, R0 and R_start
    converged: bool
    sampler: SamplerRun

    @cached_property
    def draws(self) -> dict[str, Array]:
        """A chain for each ensemble, walker after walker, which keeps the autocorrelation."""
        with np.load(io.BytesIO(self.files[DRAWS_FILE])) as archive:
            return dict(archive)


def run(region: Region, results: Results) -> Sample:
    def progress(steps: int, ess: float) -> None:
        log.info("step %d, %.0f of %d effective samples", steps, ess, region.settings.fit.ess)

    fit, reproduction = results[Fit], Reproduction(region.model)
    chains = draw_posterior(region, Posterior(region), fit.modes, progress)
    values = fit.best | {
        "R0": float(reproduction.r0(fit.best)),
        "R_start": float(reproduction.r_start(fit.best)),
    }
    estimates, notices = {}, []
    for name, draws in chains.draws.items():
        defined = draws[np.isfinite(draws)] if np.isfinite(draws).any() else draws
        low, median, high = np.quantile(defined, [0.025, 0.5, 0.975])
        estimates[name] = PosteriorEstimate(
            value=values[name],
            mean=defined.mean(),
            sd=defined.std(ddof=1),
            q025=low,
            median=median,
            q975=high,
            rhat=chains.rhat[name],
            ess=chains.ess[name],
        )
        if not np.isfinite(draws).all():
            share = 100 * float(np.mean(~np.isfinite(draws)))
            notices.append(notice("undefined_draws", name=name, percent=share))
    rhat = max((r for r in chains.rhat.values() if not np.isnan(r)), default=np.nan)
    ess = min((e for e in chains.ess.values() if not np.isnan(e)), default=0.0)
    if not chains.converged:
        details = {"rhat": rhat, "ess": round(ess), "target": region.settings.fit.ess}
        notices.append(notice("not_converged", steps=chains.steps, **details))
    size = chains.draws["R0"].size
    return Sample(
        estimates,
        chains.converged,
        SamplerRun(ENSEMBLES, WALKERS, chains.steps, chains.warm_up, size, rhat, ess),
        notices=tuple(notices),
        files={DRAWS_FILE: _npz({n: d.reshape(ENSEMBLES, -1) for n, d in chains.draws.items()})},
    )


def draws_of(region: Region, results: Results) -> dict[str, Array]:
    """The fitted parameters' posterior draws; none for a study on paper."""
    return {name: results[Sample].draws[name].ravel() for name in region.priors}


def converged(results: Results) -> bool:
    """True on paper, where nothing is sampled."""
    return Sample not in results or results[Sample].converged


def _npz(arrays: Mapping[str, Array]) -> bytes:
    """As numpy.savez, for which `file` could not be a parameter's name."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, values in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as entry:
                np.save(entry, values, allow_pickle=False)
    return buffer.getvalue()
