"""How far to trust a fit: its predictions against the data, and its posterior against its prior."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from epifit.analysis.effort import effort
from epifit.arrays import Array, Values, thinned
from epifit.inference import identifiability
from epifit.inference.identifiability import PARTLY, PRIOR_DRIVEN
from epifit.inference.posterior import Posterior
from epifit.inference.quantities import Quantities, possible_prior_draws
from epifit.language import Notice, notice
from epifit.model.periodic import reproduction_of
from epifit.records import keyed
from epifit.solver.endemic import EndemicSolver
from epifit.spreadsheet import Table
from epifit.stages.estimates import Learned
from epifit.stages.predictions import Check, Curve, Health, Now, Prediction, predictions
from epifit.stages.results import Results, StageResult
from epifit.stages.sample import Sample, draws_of
from epifit.study.region import Region

_DRAWS = 4096
_MOST_CELLS = 2_000_000  # periods times draws, which keeps memory flat for long series
_PER_PARAMETER = 3  # observations, below which there are too few
_UNSTABLE = 0.1  # share of the draws, from which an unstable endemic state is worth a warning
_BARELY = 1.05  # R0


@dataclass(frozen=True, eq=False)
class Marginal:
    """The shares of the posterior and of the prior in the same bins."""

    edges: Array
    posterior: Array
    prior: Array

    def table(self) -> Table:
        bins = {"from": self.edges[:-1], "to": self.edges[1:]}
        return bins | {"posterior": self.posterior, "prior": self.prior}


@dataclass(frozen=True)
class Combination:
    """A product of parameters that the data fix."""

    formula: str
    q025: float
    median: float
    q975: float


@dataclass(frozen=True, eq=False)
class Assessment(StageResult):
    stage = "assess"

    series: dict[str, Prediction]
    checks: dict[str, Check]
    learned: dict[str, Learned]
    marginals: dict[str, Marginal]  # of the quantities that vary
    combinations: list[Combination]
    reproduction: Curve  # R(t)
    drifts: dict[str, Curve]
    health: Health | None
    now: Now | None

    def summary_entries(self) -> Mapping[str, object]:
        checks = {
            name: {key: value for key, value in keyed(one.adequacy).items() if key != "residuals"}
            for name, one in self.checks.items()
        }
        return {"fixed_combinations": self.combinations, "checks": checks, "R_now": self.now}


def run(region: Region, results: Results) -> Assessment:
    random = region.random("assess")
    posterior = Posterior(region)
    quantities = Quantities(region.model, posterior.names, region.derived)
    longest = max(len(series.periods) for series in region.observed) + region.settings.forecast
    draws = thinned(draws_of(region, results), int(np.clip(_MOST_CELLS // longest, 1024, _DRAWS)))
    prior = possible_prior_draws(region, random, effort(quantities.reproduction).prior_draws)
    shown = predictions(region, draws, prior, random)

    before = prior | quantities(prior)
    after = {name: values.ravel() for name, values in results[Sample].draws.items()}
    # Those are found on the model's one trajectory, which chance does away with.
    combinations = (
        []
        if region.chance or not region.observation_count
        else identifiability.fixed_combinations(posterior, results[Sample].best)
    )
    combinations = [powers for powers in combinations if region.model.dates.isdisjoint(powers)]
    learned = {name: Learned.between(before[name], after[name]) for name in before}
    verdicts = {name: entry.verdict for name, entry in learned.items()}
    for name in identifiability.leaning_on_priors(combinations, verdicts):
        learned[name] = replace(learned[name], verdict=PARTLY)
    return Assessment(
        shown.series,
        shown.checks,
        learned,
        _marginals(region, posterior, before, after),
        [_combination(powers, draws) for powers in combinations],
        shown.reproduction,
        shown.drifts,
        shown.health,
        shown.now,
        notices=(
            *_misfits(region, shown.checks),
            *_warnings(region, posterior, draws, learned),
            *_endemic_doubts(region, thinned(draws, 128), after["R0"]),
        ),
    )


def _misfits(region: Region, checks: Mapping[str, Check]) -> list[Notice]:
    noises = {measure.name: measure.noise for measure in region.measures}
    return [
        notice(
            f"poor_fit.{failure}"
            + ".ahead" * bool(region.chance and failure == "runs")
            + ".survey" * (failure == "scatter" and noises[name] == "binomial"),
            series=name,
            inside=check.adequacy.inside,
            count=len(check.adequacy.residuals),
            ratio=check.adequacy.scatter,
        )
        for name, check in checks.items()
        for failure in check.adequacy.failures
        if failure != "scatter" or noises[name] in ("poisson", "binomial")
    ]


def _warnings(
    region: Region, posterior: Posterior, draws: Values, learned: Mapping[str, Learned]
) -> list[Notice]:
    found = []
    if region.observation_count < _PER_PARAMETER * len(region.priors):
        found.append(
            notice(
                "few_observations", count=region.observation_count, parameters=len(region.priors)
            )
        )
    named = [*region.priors, "R0", "R_start"]
    if driven := [name for name in named if learned[name].verdict == PRIOR_DRIVEN]:
        found.append(
            notice("prior_driven.headline" if "R0" in driven else "prior_driven", names=driven)
        )
    for name, prior in posterior.priors.items():
        bound = identifiability.pressed_bound(prior, draws[name])
        if bound is not None and name not in driven:
            found.append(notice("at_bound", name=name, bound=region.date(name, bound) or bound))
        elif identifiability.in_far_tail(prior, draws[name]):
            found.append(notice("prior_conflict", name=name, prior=str(prior.distribution)))
    return found


def _endemic_doubts(region: Region, draws: Values, r0: Array) -> list[Notice]:
    if not region.model.endemic:
        return []
    unstable = EndemicSolver(region.model, draws, tolerance=1e-8).unstable(draws).mean()
    found = [notice("endemic.unstable", percent=100 * unstable)] * bool(unstable > _UNSTABLE)
    if region.model.pulses:  # R0 may be low because they work
        r0 = reproduction_of(replace(region.model, pulses={})).r0(thinned(draws, 50))
    return found + [notice("endemic.barely")] * bool(np.nanmedian(r0) < _BARELY)


def _marginals(
    region: Region, posterior: Posterior, before: Values, after: Values
) -> dict[str, Marginal]:
    found = {}
    for name, guessed in before.items():
        drawn = after[name][np.isfinite(after[name])]
        low, high = np.quantile(drawn, [0.001, 0.999]) if len(drawn) else (0, 0)
        if high - low <= 1e-9 * abs(high):
            continue
        logarithmic = bool(low > 0 and high > 60 * low) and name not in region.model.dates
        edges = (np.geomspace if logarithmic else np.linspace)(low, high, 37)
        stated = posterior.priors.get(name)
        shares = (
            np.diff(stated.cdf(edges)) if stated else np.histogram(guessed, edges)[0] / len(guessed)
        )
        found[name] = Marginal(edges, np.histogram(drawn, edges)[0] / len(drawn), shares)
    return found


def _combination(powers: dict[str, float], draws: Values) -> Combination:
    product = np.prod([np.abs(draws[name]) ** power for name, power in powers.items()], axis=0)
    formula = identifiability.product_text(powers)
    return Combination(formula, *np.quantile(product, [0.025, 0.5, 0.975]))
