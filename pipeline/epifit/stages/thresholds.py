"""How much of each control, and of each pair, brings R0 below 1."""

from itertools import combinations

import numpy as np

from epifit.analysis.frontiers import cheapest_mix, frontier
from epifit.analysis.thresholds import crossings, response, shown_range, threshold
from epifit.arrays import Values, thinned
from epifit.inference import identifiability
from epifit.inference.priors import Prior, draw_priors
from epifit.language import notice
from epifit.model.reproduction import Reproduction
from epifit.stages.records import Done, Record, best_of, draws_of
from epifit.study.region import Region


def run(region: Region, done: Done) -> Record:
    best, draws = best_of(done), draws_of(region, done)
    reproduction = Reproduction(region.model)
    controls = region.model.controls
    entries = {name: threshold(reproduction, name, best, draws) for name in controls}
    ranges = {name: shown_range(controls[name], entry) for name, entry in entries.items()}
    # A study on paper is a posterior of one draw.
    some = thinned(draws, 2000) or {"draw number": np.zeros(1)}
    notices = []
    if draws:
        random = region.random("thresholds")
        prior = draw_priors({name: Prior(p) for name, p in region.priors.items()}, random, 2000)
        for name, entry in entries.items():
            entry |= _learned(reproduction, name, entry["direction"] == "above", prior, some)
            if (
                0.025 * entry["draws"] < entry["draws_unreachable"]
                and entry["status"] != "unreachable"
            ):
                notices.append(
                    notice(
                        "may_not_suffice",
                        name=name,
                        percent=100 * entry["draws_unreachable"] / entry["draws"],
                    )
                )
    curves = {
        name: response(reproduction, name, np.linspace(*ranges[name], 121), some)
        for name in controls
    }
    pairs = []
    for first, second in combinations(controls, 2):
        x, y = (np.linspace(*ranges[name], 41) for name in (first, second))
        falling = entries[second]["direction"] == "above"
        pair: Record = {
            "controls": [first, second],
            "x": x,
            "y": y,
            "R0": reproduction.r0({**best, first: x, second: y[:, None]}),
            "frontier": frontier(reproduction, first, second, x, thinned(some, 400), falling),
        }
        if controls[first].cost and controls[second].cost:
            both = {name: entries[name] for name in (first, second)}
            pair["cheapest"] = cheapest_mix(reproduction, both, thinned(draws, 4000) or some)
        pairs.append(pair)
    return {"entries": entries, "curves": curves, "pairs": pairs, "notices": notices}


def _learned(
    reproduction: Reproduction, name: str, falling: bool, prior: Values, posterior: Values
) -> Record:
    before, after = (
        crossings(reproduction, name, d, halvings=30).needed(falling) for d in (prior, posterior)
    )
    ratio = identifiability.narrowing(before, after)
    low, high = np.quantile(before, [0.025, 0.975], method="inverted_cdf")
    return {
        "verdict": identifiability.verdict(ratio),
        "width_ratio": ratio,
        "prior_q025": low,
        "prior_q975": high,
    }
