"""What coverage, how often: the share that a repeating pulse needs at each of several intervals."""

from dataclasses import dataclass

import numpy as np

from epifit.analysis.thresholds import CERTAINTY, crossings, interval_of, quantiles
from epifit.arrays import Interval, Values
from epifit.cases.periods import DAYS
from epifit.model.expressions import Name
from epifit.model.reproduction import Reproduction
from epifit.model.system import Model
from epifit.records import Number

_ROUND_YEARS = (1 / 12, 1 / 4, 1 / 2, 1, 2, 3, 4, 5, 10)
_MOST = 6


@dataclass(frozen=True)
class Schedule:
    share: str  # the two controls
    interval: str
    every: float
    needed: Interval  # infinite where no share is enough
    level_95: Number


def schedules(reproduction: Reproduction, draws: Values, fewer: Values) -> list[Schedule]:
    """For each pulse whose share and interval are both controls.

    The present interval takes all the `draws`, so that it agrees with the share's own threshold.
    """
    model, found = reproduction.model, []
    for share, interval in _planned(reproduction):
        for every in _intervals(model, interval):
            some = draws if every == model.values()[interval] else fewer
            levels = crossings(reproduction, share, {**some, interval: every})
            needed = levels.within(model.controls[share], falling=True)
            certain = float(quantiles(needed, CERTAINTY))
            found.append(Schedule(share, interval, every, interval_of(needed), certain))
    return found


def _planned(reproduction: Reproduction) -> list[tuple[str, str]]:
    model, pulses = reproduction.model, reproduction.cycle.pulses if reproduction.cycle else []
    pairs = (
        (share, pulse.every.name)
        for pulse in pulses
        if isinstance(pulse.every, Name) and pulse.every.name in model.controls
        for share in model.controls
        if share in model.parameters_behind(pulse.share_names)
    )
    return list(dict.fromkeys(pairs))


def _intervals(model: Model, name: str) -> list[float]:
    """The present one, and the round ones nearest to it."""
    control, now = model.controls[name], float(model.values()[name])
    year = DAYS["year"] / DAYS[model.time_unit]
    rounded = (round(years * year) if year > 12 else years * year for years in _ROUND_YEARS)
    usual = [float(every) for every in rounded if control.low <= every <= control.high]
    if len(usual) < 3:
        usual = [float(f"{every:.2g}") for every in np.geomspace(control.low, control.high, 4)]
    apart = sorted(usual, key=lambda every: abs(np.log(every / now)))
    return sorted([now, *[e for e in apart if abs(e / now - 1) > 0.02][: _MOST - 1]])
