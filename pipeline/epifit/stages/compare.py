"""Studies of the same data, ranked by how well they predict them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from epifit.arrays import Array, thinned
from epifit.errors import InputError
from epifit.inference import scores
from epifit.inference.filtering import ParticleLikelihood
from epifit.inference.fitting import best_fits, sample_and_climb
from epifit.inference.noise import noise_of
from epifit.inference.posterior import Posterior
from epifit.inference.profiles import maximum_likelihood
from epifit.study.region import Region

MAX_PARETO_K = 0.7
_LEAST_DIFFERENCE = 4.0  # in elpd; below it the standard error itself is unreliable
_FILTERED = 600  # draws


@dataclass(frozen=True)
class Scored:
    study: str
    parameters: int
    observations: int
    converged: bool
    log_likelihood: float
    aicc: float
    elpd_loo: float
    max_pareto_k: float
    high_pareto_k: int


@dataclass(frozen=True)
class Ranked(Scored):
    """Beside the best."""

    delta_aicc: float
    elpd_diff: float
    elpd_diff_se: float
    distinguishable: bool


def compare(regions: Sequence[Region]) -> list[Ranked]:
    """A row for each study, the best by PSIS-LOO first."""
    _require_same_data(regions)
    by_period = any(region.chance for region in regions)
    ranked = sorted(
        (_score(region, by_period) for region in regions), key=lambda pair: -pair[0].elpd_loo
    )
    least_aicc = np.fmin.reduce([scored.aicc for scored, _ in ranked])
    rows = []
    for scored, elpd in ranked:
        behind = ranked[0][1] - elpd
        error = float(np.sqrt(len(behind) * behind.var(ddof=1))) if len(behind) > 1 else np.nan
        rows.append(
            Ranked(
                **vars(scored),
                delta_aicc=scored.aicc - least_aicc,
                elpd_diff=-behind.sum() + 0.0,
                elpd_diff_se=error,
                distinguishable=bool(behind.sum() > max(_LEAST_DIFFERENCE, 2 * error)),
            )
        )
    return rows


def _data(region: Region) -> list[tuple[tuple[str, ...], tuple[float, ...]]]:
    known = (series.known() for series in region.observed)
    return [(tuple(p.label for p in s.periods), tuple(s.values.tolist())) for s in known]


def _in_order(region: Region) -> Region:
    """With its series in an order that does not depend on their names."""
    order = sorted(range(len(region.observed)), key=_data(region).__getitem__)
    return region.with_observed([region.observed[i] for i in order])


def _require_same_data(regions: Sequence[Region]) -> None:
    first = _in_order(regions[0])
    for region in map(_in_order, regions):
        if region.on_paper:
            raise InputError(
                f"'{region.study}' has no data", "Compare studies that fit the same table."
            )
        if _data(region) != _data(first):
            raise InputError(
                f"'{first.study}' and '{region.study}' fit different data, and cannot be compared",
                "Give both the same series, periods and counts.",
            )
        kinds = [[noise_of(s).counts for s in r.observed] for r in (first, region)]
        if kinds[0] != kinds[1]:
            raise InputError(
                f"of '{first.study}' and '{region.study}', only one treats the data as counts",
                "Give both Poisson or negative binomial noise, or both normal or lognormal.",
            )


def _score(region: Region, by_period: bool) -> tuple[Scored, Array]:
    """With the elpd of each observation, or of each period's together.

    Under chance the counts depend on each other, so each is predicted from the earlier ones.
    """
    region = _in_order(region)
    posterior = Posterior(region)
    sampled = sample_and_climb(region, posterior, best_fits(region, posterior))
    chains = sampled.chains
    draws = thinned(chains.flat(region.priors), 8000)
    if sampled.filter and sampled.filter.exact:
        filtering = ParticleLikelihood(
            region, region.random("compare"), 4 * sampled.filter.particles
        )
        pointwise = filtering.pointwise(thinned(draws, _FILTERED))
    else:
        pointwise = posterior.pointwise(thinned(draws, _FILTERED) if region.chance else draws)
    if by_period and not region.chance:
        ends = np.concatenate([series.known().end for series in region.observed]).round(7)
        pointwise = np.array([pointwise[ends == end].sum(axis=0) for end in np.unique(ends)])
    elpd, shapes = scores.leave_one_out(pointwise[:, np.isfinite(pointwise).all(axis=0)])
    likelihood = np.nan if region.chance else maximum_likelihood(posterior, sampled.modes)[1]
    scored = Scored(
        study=region.study,
        parameters=len(region.priors),
        observations=len(elpd),
        converged=chains.converged,
        log_likelihood=likelihood,
        aicc=scores.aicc(likelihood, len(region.priors), len(elpd)),
        elpd_loo=float(elpd.sum()),
        max_pareto_k=float(shapes.max()),
        high_pareto_k=int(np.sum(shapes > MAX_PARETO_K)),
    )
    return scored, elpd
