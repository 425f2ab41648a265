"""A refit without the last periods, scored on them beside a last-value forecast."""

import numpy as np

from epifit.arrays import thinned
from epifit.inference import scores
from epifit.inference.expectation import Expectation
from epifit.inference.fitting import best_fits, draw_posterior
from epifit.inference.posterior import Posterior
from epifit.language import notice
from epifit.stages.records import Done, Record, band
from epifit.study.region import Region

_DRAWS = 4000


def run(region: Region, done: Done) -> Record:
    known = [series.known() for series in region.observed]
    cut = np.unique(np.concatenate([series.end for series in known]))[-region.settings.holdout]
    earlier = region.with_observed([series.take(series.end < cut) for series in known])
    posterior = Posterior(earlier)
    chains = draw_posterior(earlier, posterior, best_fits(earlier, posterior))
    draws = thinned({name: chains.draws[name].ravel() for name in region.priors}, _DRAWS)
    random = region.random("holdout")
    scored, tables = {}, {}
    for expected in Expectation(region.model, list(draws), known)(draws):
        series, replicates = expected.series, expected.replicate(random)
        held = series.end >= cut
        if held.all() or not held.any():
            continue
        truth = series.values[held]
        naive = scores.last_value_forecast(series.values[~held], len(truth), random, _DRAWS)
        scored[series.measure.name] = {
            kind: {
                "wis": scores.weighted_interval_score(truth, forecasts).mean(),
                "coverage_50": scores.covered(truth, forecasts, 0.5).mean(),
                "coverage_95": scores.covered(truth, forecasts, 0.95).mean(),
            }
            for kind, forecasts in (("model", replicates[held]), ("baseline", naive))
        }
        tables[series.measure.name] = {
            "period": [period.label for period in series.periods],
            "position": region.positions(series),
            "observed": series.values,
            "held_out": held,
        } | band(replicates, "predictive_")
    notices = [] if chains.converged else [notice("holdout.not_converged")]
    notices += [
        notice("holdout.beaten", series=name)
        for name, entry in scored.items()
        if entry["model"]["wis"] > entry["baseline"]["wis"]
    ]
    return {"scores": scored, "series": tables, "converged": chains.converged, "notices": notices}
