"""Posterior draws, and the estimates that they give."""

import logging

import numpy as np

from epifit.inference.fitting import draw_posterior
from epifit.inference.posterior import Posterior
from epifit.inference.sampler import ENSEMBLES, WALKERS
from epifit.language import notice
from epifit.model.reproduction import Reproduction
from epifit.stages.fit import modes_of
from epifit.stages.records import Done, Record, best_of
from epifit.study.region import Region

log = logging.getLogger(__name__)


def run(region: Region, done: Done) -> Record:
    def progress(steps: int, ess: float) -> None:
        log.info("step %d, %.0f of %d effective samples", steps, ess, region.settings.fit.ess)

    chains = draw_posterior(region, Posterior(region), modes_of(done), progress)
    reproduction, best = Reproduction(region.model), best_of(done)
    values = best | {
        "R0": float(reproduction.r0(best)),
        "R_start": float(reproduction.r_start(best)),
    }
    estimates, notices = {}, []
    for name, draws in chains.draws.items():
        defined = draws[np.isfinite(draws)] if np.isfinite(draws).any() else draws
        low, median, high = np.quantile(defined, [0.025, 0.5, 0.975])
        estimates[name] = {
            "value": values[name],
            "mean": defined.mean(),
            "sd": defined.std(ddof=1),
            "q025": low,
            "median": median,
            "q975": high,
            "rhat": chains.rhat[name],
            "ess": chains.ess[name],
        }
        if not np.isfinite(draws).all():
            share = 100 * float(np.mean(~np.isfinite(draws)))
            notices.append(notice("undefined_draws", name=name, percent=share))
    rhat = max((r for r in chains.rhat.values() if not np.isnan(r)), default=np.nan)
    ess = min((e for e in chains.ess.values() if not np.isnan(e)), default=0.0)
    if not chains.converged:
        details = {"rhat": rhat, "ess": round(ess), "target": region.settings.fit.ess}
        notices.append(notice("not_converged", steps=chains.steps, **details))
    return {
        # One chain for each ensemble, walker after walker, which keeps the autocorrelation.
        "draws": {name: draws.reshape(ENSEMBLES, -1) for name, draws in chains.draws.items()},
        "estimates": estimates,
        "converged": chains.converged,
        "sampler": {
            "ensembles": ENSEMBLES,
            "walkers": WALKERS,
            "steps": chains.steps,
            "warm_up": chains.warm_up,
            "draws": chains.draws["R0"].size,
            "rhat": rhat,
            "ess": ess,
        },
        "notices": notices,
    }
