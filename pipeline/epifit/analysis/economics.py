"""Cost-effectiveness: which options are worth considering, and which is best at each price."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from epifit.arrays import Array
from epifit.records import Number

_SAME = 1e-6  # relative differences below this are the solver's


@dataclass(frozen=True)
class Standing:
    status: Literal["efficient", "dominated", "extended"]
    icer: Number  # for each further case averted; only an efficient option has one
    versus: str | None  # the efficient option before it, or one that dominates it


def standings(cost: Mapping[str, float], effect: Mapping[str, float]) -> dict[str, Standing]:
    """By rising cost.

    An option is dominated if another averts as much for no more. It is dominated by extension if a
    mix of two others does, which shows as a ratio above that of the next option.
    """
    slight = _SAME * max(map(abs, effect.values()))
    order = sorted(cost, key=lambda name: (cost[name], -effect[name]))
    found, frontier = {}, order[:1]

    def ratio(cheaper: str, dearer: str) -> float:
        return (cost[dearer] - cost[cheaper]) / (effect[dearer] - effect[cheaper])

    for name in order[1:]:
        if effect[name] <= effect[frontier[-1]] + slight:
            found[name] = Standing("dominated", np.nan, frontier[-1])
            continue
        while len(frontier) > 1 and ratio(*frontier[-2:]) > ratio(frontier[-1], name):
            found[frontier.pop()] = Standing("extended", np.nan, None)
        frontier.append(name)
    found[frontier[0]] = Standing("efficient", np.nan, None)
    found |= {b: Standing("efficient", ratio(a, b), a) for a, b in pairwise(frontier)}
    return {name: found[name] for name in order}


def acceptability(cost: Array, effect: Array, willingness: Array) -> Array:
    """Prices x options, from options x draws: how often each has the highest net benefit."""
    benefit = willingness[:, None, None] * effect - cost
    best = benefit == benefit.max(axis=1, keepdims=True)
    return np.asarray(np.mean(best / best.sum(axis=1, keepdims=True), axis=2))
