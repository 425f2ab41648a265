"""How much of each control, and of each pair, brings R0 below 1."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from epifit.analysis.effort import effort
from epifit.analysis.frontiers import Frontier, Mix, cheapest_mix, frontier
from epifit.analysis.phases import Timeline, timeline_of
from epifit.analysis.schedules import Schedule, schedules
from epifit.analysis.thresholds import (
    Crossings,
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
from epifit.inference.quantities import possible_prior_draws
from epifit.language import Notice, notice
from epifit.model.periodic import reproduction_of
from epifit.model.reproduction import Reproduction
from epifit.records import Number
from epifit.stages.results import Results, StageResult
from epifit.stages.sample import best_of, draws_of
from epifit.study.region import Region

KEPT_LEVELS = 4000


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
    levels: dict[str, Array]  # what each of some evenly spaced draws needs
    schedules: list[Schedule]
    timeline: Timeline | None

    @property
    def leading_control(self) -> str | None:
        """The one to put in the headline: the first that has a threshold, else the first."""
        return min(self.entries, key=lambda n: math.isnan(self.entries[n].value), default=None)

    def summary_entries(self) -> Mapping[str, object]:
        return {
            "cheapest_mixes": [pair.cheapest for pair in self.pairs if pair.cheapest],
            "schedules": self.schedules,
            "phases": self.timeline and self.timeline.phases,
        }


def run(region: Region, results: Results) -> Thresholds:
    reproduction, controls = reproduction_of(region.model), region.model.controls
    work = effort(reproduction)
    best, draws = best_of(results), thinned(draws_of(region, results), work.threshold_draws)
    found = {name: crossings(reproduction, name, draws) for name in controls if draws}
    fitted = {n: _fitted(region, reproduction, n, best, draws, one) for n, one in found.items()}
    entries = {n: fitted[n] if draws else threshold(reproduction, n, best) for n in controls}
    timeline = timeline_of(region, best, thinned(draws, work.curve_draws), entries)
    entries = {n: one.lasting(not timeline or timeline.rises is None) for n, one in entries.items()}
    ranges = {name: shown_range(controls[name], entry) for name, entry in entries.items()}
    # A study on paper is a posterior of one draw.
    some = thinned(draws, work.curve_draws) or {"draw number": np.zeros(1)}
    curves = {
        name: response(reproduction, name, np.linspace(*ranges[name], 121), some)
        for name in controls
    }
    pairs = []
    for first, second in region.model.control_pairs:
        x, y = (np.linspace(*ranges[name], work.frontier_levels) for name in (first, second))
        r0 = reproduction.r0({**best, first: x, second: y[:, None]})
        few = thinned(some, work.frontier_draws)
        # The interval of rounds that reach nobody has no direction of its own, so the map is asked.
        idle = np.allclose(curves[second].R0_median, curves[second].R0_median[0], rtol=1e-3)
        falling = bool(np.nansum(r0[-1] - r0[0]) <= 0) if idle else entries[second].falling
        line = frontier(reproduction, first, second, x, few, falling)
        costed = bool(controls[first].cost and controls[second].cost)
        both = {name: entries[name] for name in (first, second)}
        enough = thinned(draws, 2 * work.curve_draws) or some
        mix = cheapest_mix(reproduction, both, enough) if costed else None
        pairs.append(Pair(first, second, x, y, r0, line, costed, mix))
    levels = {n: one.within(controls[n], entries[n].falling) for n, one in found.items()}
    return Thresholds(
        entries,
        curves,
        pairs,
        thinned(levels, KEPT_LEVELS),
        schedules(reproduction, draws, thinned(draws, 2 * work.curve_draws)),
        timeline,
        notices=tuple(_warnings(fitted)),
    )


def _fitted(
    region: Region,
    reproduction: Reproduction,
    name: str,
    best: Values,
    draws: Values,
    found: Crossings,
) -> FittedThreshold:
    entry = uncertain_threshold(reproduction, name, best, draws, found)
    count = effort(reproduction).curve_draws
    prior_draws = possible_prior_draws(region, region.random("thresholds"), max(count, 500))
    before = crossings(reproduction, name, prior_draws).needed(entry.falling)
    ratio = identifiability.narrowing(before, found.needed(entry.falling))
    low, high = np.quantile(before, [0.025, 0.975], method="inverted_cdf")
    return FittedThreshold(
        **vars(entry),
        verdict=identifiability.verdict(ratio),
        width_ratio=ratio,
        prior_q025=low,
        prior_q975=high,
    )


def _warnings(entries: Mapping[str, FittedThreshold]) -> list[Notice]:
    found = [
        notice("may_not_suffice", name=name, percent=100 * entry.draws_unreachable / entry.draws)
        for name, entry in entries.items()
        if entry.draws_unreachable > 0.025 * entry.draws and entry.status != "unreachable"
    ]
    if driven := [name for name, entry in entries.items() if entry.verdict == PRIOR_DRIVEN]:
        found.append(notice("prior_driven.threshold", names=driven))
    return found
