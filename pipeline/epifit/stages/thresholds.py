"""How much of each control, and of each pair, brings R0 below 1."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from epifit.analysis.frontiers import Frontier, Mix, cheapest_mix, frontier
from epifit.analysis.thresholds import (
    Response,
    Threshold,
    UncertainThreshold,
    crossings,
    response,
    shown_range,
    threshold,
    uncertain_threshold,
)
from epifit.arrays import Array, Values, thinned
from epifit.inference import identifiability
from epifit.inference.identifiability import PRIOR_DRIVEN, Verdict
from epifit.inference.priors import Prior, draw_priors
from epifit.language import Notice, notice
from epifit.model.reproduction import Reproduction
from epifit.records import Number
from epifit.stages.fit import best_of
from epifit.stages.results import Results, StageResult
from epifit.stages.sample import draws_of
from epifit.study.region import Region

_CURVE_DRAWS = 2000


@dataclass(frozen=True)
class FittedThreshold(UncertainThreshold):
    """With how much the data have added to what the priors alone give."""

    verdict: Verdict | None
    width_ratio: Number
    prior_q025: Number
    prior_q975: Number


@dataclass(frozen=True, eq=False)
class Pair:
    first: str
    second: str
    x: Array  # levels of the first
    y: Array
    R0: Array  # y by x, at the best fit
    frontier: Frontier
    costed: bool
    cheapest: Mix | None  # None also where no mix is enough


@dataclass(frozen=True, eq=False)
class Thresholds(StageResult):
    stage = "thresholds"

    entries: dict[str, FittedThreshold | Threshold]
    curves: dict[str, Response]
    pairs: list[Pair]

    @property
    def leading_control(self) -> str | None:
        """The one to put in the headline: the first that has a threshold, else the first."""
        return min(self.entries, key=lambda n: math.isnan(self.entries[n].value), default=None)

    def summary_entries(self) -> Mapping[str, object]:
        return {"cheapest_mixes": [pair.cheapest for pair in self.pairs if pair.cheapest]}


def run(region: Region, results: Results) -> Thresholds:
    best, draws = best_of(results), draws_of(region, results)
    reproduction, controls = Reproduction(region.model), region.model.controls
    fitted = _fitted(region, reproduction, best, draws) if draws else {}
    entries = {n: fitted[n] if draws else threshold(reproduction, n, best) for n in controls}
    ranges = {name: shown_range(controls[name], entry) for name, entry in entries.items()}
    # A study on paper is a posterior of one draw.
    some = thinned(draws, _CURVE_DRAWS) or {"draw number": np.zeros(1)}
    curves = {
        name: response(reproduction, name, np.linspace(*ranges[name], 121), some)
        for name in controls
    }
    pairs = []
    for first, second in combinations(controls, 2):
        x, y = (np.linspace(*ranges[name], 41) for name in (first, second))
        r0 = reproduction.r0({**best, first: x, second: y[:, None]})
        line = frontier(reproduction, first, second, x, thinned(some, 400), entries[second].falling)
        costed = bool(controls[first].cost and controls[second].cost)
        both = {name: entries[name] for name in (first, second)}
        mix = cheapest_mix(reproduction, both, thinned(draws, 4000) or some) if costed else None
        pairs.append(Pair(first, second, x, y, r0, line, costed, mix))
    return Thresholds(entries, curves, pairs, notices=tuple(_warnings(fitted)))


def _fitted(
    region: Region, reproduction: Reproduction, best: Values, draws: Values
) -> dict[str, FittedThreshold]:
    priors = {name: Prior(stated) for name, stated in region.priors.items()}
    prior_draws = draw_priors(priors, region.random("thresholds"), _CURVE_DRAWS)
    found = {}
    for name in region.model.controls:
        entry = uncertain_threshold(reproduction, name, best, draws)
        before, after = (
            crossings(reproduction, name, some, halvings=30).needed(entry.falling)
            for some in (prior_draws, thinned(draws, _CURVE_DRAWS))
        )
        ratio = identifiability.narrowing(before, after)
        low, high = np.quantile(before, [0.025, 0.975], method="inverted_cdf")
        found[name] = FittedThreshold(
            **vars(entry),
            verdict=identifiability.verdict(ratio),
            width_ratio=ratio,
            prior_q025=low,
            prior_q975=high,
        )
    return found


def _warnings(entries: Mapping[str, FittedThreshold]) -> list[Notice]:
    found = [
        notice("may_not_suffice", name=name, percent=100 * entry.draws_unreachable / entry.draws)
        for name, entry in entries.items()
        if entry.draws_unreachable > 0.025 * entry.draws and entry.status != "unreachable"
    ]
    if driven := [name for name, entry in entries.items() if entry.verdict == PRIOR_DRIVEN]:
        found.append(notice("prior_driven.threshold", names=driven))
    return found
