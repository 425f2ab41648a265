"""How far to trust a fit: its predictions against the data, and its posterior against its prior."""

from dataclasses import replace
from typing import Any

import numpy as np

from epifit.arrays import Array, Values, thinned
from epifit.inference import identifiability
from epifit.inference.adequacy import adequacy
from epifit.inference.expectation import Expectation
from epifit.inference.identifiability import PRIOR_DRIVEN
from epifit.inference.posterior import Posterior
from epifit.language import Notice, notice
from epifit.model.reproduction import Reproduction
from epifit.solver.trajectories import Solver
from epifit.stages.records import Done, Record, Table, band, best_of, draws_of
from epifit.study.observations import extended
from epifit.study.region import Observed, Region

_DRAWS = 4096
_PRIOR_DRAWS = 20_000
_MOST_CELLS = 2_000_000  # periods times draws, which keeps memory flat for long series
_CURVE_POINTS = 160
_PER_PARAMETER = 3  # observations, below which there are too few


def run(region: Region, done: Done) -> Record:
    random = region.random("assess")
    posterior = Posterior(region)
    longest = max(len(series.periods) for series in region.observed) + region.settings.forecast
    draws = thinned(draws_of(region, done), int(np.clip(_MOST_CELLS // longest, 1024, _DRAWS)))
    prior = posterior.prior_draws(random, _PRIOR_DRAWS)
    notices: list[Notice] = []

    checks = {}
    for expected in posterior.expectation(draws):
        measure, found = expected.series.measure, adequacy(expected, random)
        details = {
            "series": measure.name,
            "inside": found.inside,
            "count": len(found.residuals),
            "ratio": found.scatter,
        }
        failures = [f for f in found.failures if f != "scatter" or measure.noise == "poisson"]
        notices += [notice(f"poor_fit.{failure}", **details) for failure in failures]
        residuals = _when(region, expected.series) | {"residual": found.residuals}
        checks[measure.name] = vars(found) | {"residuals": residuals}

    shown = [
        extended(s, region.clock, region.settings.forecast) for s in region.observed if s.periods
    ]
    at_periods = Expectation(region.model, list(draws), shown)
    between = Expectation(region.model, list(draws), [_curve(region, series) for series in shown])
    series = {}
    for at, along, guessed in zip(
        at_periods(draws),
        between(thinned(draws, 1024)),
        at_periods(thinned(prior, 512)),
        strict=True,
    ):
        one = at.series
        series[one.measure.name] = {
            "periods": _when(region, one)
            | {"observed": one.values, "forecast": one.end > one.known().end.max(initial=-np.inf)}
            | band(at.mean)
            | band(at.replicate(random), "predictive_"),
            "curve": {"position": region.positions(along.series)} | band(along.mean),
            "prior": _when(region, one) | band(guessed.replicate(random), "predictive_"),
        }

    combinations = identifiability.fixed_combinations(posterior, best_of(done))
    learned = _learned(region, done, prior)
    for name in identifiability.leaning_on_priors(
        combinations, {n: e["verdict"] for n, e in learned.items()}
    ):
        learned[name]["verdict"] = identifiability.PARTLY
    notices += _warnings(region, posterior, draws, learned)
    end = max(one.end[-1] for one in shown)
    return {
        "series": series,
        "checks": checks,
        "learned": learned,
        "marginals": _marginals(posterior, done, prior, Reproduction(region.model)),
        "combinations": [_combination(powers, draws) for powers in combinations],
        "reproduction": _over_time(region, thinned(draws, 512), end),
        "notices": notices,
    }


def _when(region: Region, series: Observed) -> Table:
    labels = [period.label for period in series.periods]
    return {"period": labels, "time": series.end, "position": region.positions(series)}


def _curve(region: Region, series: Observed) -> Observed:
    """Times at which to draw the model: a level exists between observations, a count does not."""
    if series.measure.incidence or len(series.periods) > _CURVE_POINTS:
        return series
    times = np.union1d(np.linspace(region.model.start, series.end[-1], _CURVE_POINTS), series.end)
    blank = np.full(len(times), np.nan)
    return replace(
        series, periods=series.periods[:1] * len(times), begin=times, end=times, values=blank
    )


def _with_reproduction(reproduction: Reproduction, draws: Values) -> dict[str, Array]:
    return {**draws, "R0": reproduction.r0(draws), "R_start": reproduction.r_start(draws)}


def _learned(region: Region, done: Done, prior: Values) -> dict[str, Record]:
    learned = {}
    for name, before in _with_reproduction(Reproduction(region.model), prior).items():
        before = before[np.isfinite(before)] if np.isfinite(before).any() else before
        ratio = identifiability.narrowing(before, done["sample"]["draws"][name].ravel())
        low, median, high = np.quantile(before, [0.025, 0.5, 0.975])
        learned[name] = {
            "verdict": identifiability.verdict(ratio),
            "width_ratio": ratio,
            "prior_q025": low,
            "prior_median": median,
            "prior_q975": high,
        }
    return learned


def _warnings(
    region: Region, posterior: Posterior, draws: Values, learned: dict[str, Record]
) -> list[Notice]:
    found = []
    if region.observation_count < _PER_PARAMETER * len(region.priors):
        found.append(
            notice(
                "few_observations", count=region.observation_count, parameters=len(region.priors)
            )
        )
    if driven := [name for name, entry in learned.items() if entry["verdict"] == PRIOR_DRIVEN]:
        found.append(
            notice("prior_driven.headline" if "R0" in driven else "prior_driven", names=driven)
        )
    for name, prior in posterior.priors.items():
        bound = identifiability.pressed_bound(prior, draws[name])
        if bound is not None and name not in driven:
            found.append(notice("at_bound", name=name, bound=bound))
        elif identifiability.in_far_tail(prior, draws[name]):
            found.append(notice("prior_conflict", name=name, prior=str(prior.distribution)))
    return found


def _marginals(
    posterior: Posterior, done: Done, prior: Values, reproduction: Reproduction
) -> dict[str, Table]:
    """Histograms of each posterior, and the prior's share in the same bins."""
    found = {}
    for name, before in _with_reproduction(reproduction, prior).items():
        after = done["sample"]["draws"][name].ravel()
        after = after[np.isfinite(after)]
        low, high = np.quantile(after, [0.001, 0.999]) if len(after) else (0, 0)
        if high - low <= 1e-9 * abs(high):
            continue
        logarithmic = bool(low > 0 and high > 60 * low)
        edges = (np.geomspace if logarithmic else np.linspace)(low, high, 37)
        stated = posterior.priors.get(name)
        shares = (
            np.diff(stated.cdf(edges)) if stated else np.histogram(before, edges)[0] / len(before)
        )
        found[name] = {
            "from": edges[:-1],
            "to": edges[1:],
            "posterior": np.histogram(after, edges)[0] / len(after),
            "prior": shares,
        }
    return found


def _combination(powers: dict[str, float], draws: Values) -> dict[str, Any]:
    product = np.prod([np.abs(draws[name]) ** power for name, power in powers.items()], axis=0)
    low, median, high = np.quantile(product, [0.025, 0.5, 0.975])
    return {
        "formula": identifiability.product_text(powers),
        "q025": low,
        "median": median,
        "q975": high,
    }


def _over_time(region: Region, draws: Values, end: float) -> Table:
    """R(t): the reproduction number in the state and at the parameters of each moment."""
    model = region.model
    times = np.linspace(model.start, end, 241)
    state = {
        name: np.maximum(path, 0)
        for name, path in Solver(model, list(draws)).solve(draws, times).items()
    }
    values = Reproduction(model).effective(state, draws, times[:, None])
    return {"time": times, "position": region.clock.positions(times)} | band(values)
