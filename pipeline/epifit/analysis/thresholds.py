"""The level of a control at which R0 = 1, on every draw."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from epifit.arrays import Array, Interval, Values, shape_of
from epifit.model.reproduction import Reproduction
from epifit.model.system import Control
from epifit.records import Number

CERTAINTY = 0.95

_SCANNED = 33


@dataclass(frozen=True, eq=False)
class Crossings:
    level: Array  # NaN where R0 does not cross 1 within the control's range
    falling: Array  # whether R0 falls as the control rises
    lowest: Array  # the lowest R0 within the range

    def needed(self, falling: bool) -> Array:
        """The levels, with an infinite one beyond the range for each draw that has none."""
        never = np.inf if falling else -np.inf
        return np.where(np.isnan(self.level), np.where(self.lowest < 1, -never, never), self.level)


@dataclass(frozen=True)
class Threshold:
    """One control, at the best fit or at the stated values."""

    status: Literal["already_below", "reachable", "unreachable"]
    direction: Literal["above", "below"]  # the side of the threshold on which R0 < 1
    value: Number  # NaN where R0 does not cross 1
    current: Number
    lowest_R0: Number

    @property
    def falling(self) -> bool:
        return self.direction == "above"

    @property
    def interval(self) -> Interval:
        return Interval(self.value)


@dataclass(frozen=True)
class UncertainThreshold(Threshold):
    """The same over the posterior. An infinite level lies beyond the control's range."""

    q025: Number
    median: Number
    q975: Number
    level_95: Number
    draws: int
    draws_unreachable: int
    draws_always_below: int
    probability_below_now: Number
    lowest_R0_interval: tuple[Number, Number]

    @property
    def interval(self) -> Interval:
        return Interval(self.median, self.q025, self.q975)

    @property
    def only_probably_below(self) -> bool:
        return self.status == "already_below" and self.probability_below_now < CERTAINTY


@dataclass(frozen=True, eq=False)
class Response:
    """R0 and the probability that it is below 1, at each level of a control."""

    level: Array
    R0_median: Array
    R0_q025: Array
    R0_q975: Array
    probability_below_1: Array


def crossings(
    reproduction: Reproduction, name: str, draws: Values, halvings: int = 44
) -> Crossings:
    """Scan the control's range, then bisect. Of several crossings, take the nearest to now."""
    model = reproduction.model
    shape = shape_of(draws)
    now = np.broadcast_to(model.values(draws)[name], shape)

    def r0(level: Any) -> Array:
        return reproduction.r0({**draws, name: level})

    grid = _scan_levels(model.controls[name], float(np.median(now)))
    scanned = np.array([np.broadcast_to(r0(level), shape) for level in grid])
    below = scanned < 1
    distance = np.abs(np.subtract.outer((grid[1:] + grid[:-1]) / 2, now))
    changes = below[1:] != below[:-1]
    cell = np.where(changes, distance, np.inf).argmin(axis=0)
    falling = np.take_along_axis(below, cell[None] + 1, axis=0)[0]
    level = _bisect(lambda x: (r0(x) < 1) == falling, grid[cell], grid[cell + 1], halvings)
    # A jump, or the edge of where R0 is defined, is no threshold.
    crossed = changes.any(axis=0) & (np.abs(r0(level) - 1) < 0.01)
    with np.errstate(invalid="ignore"):
        trend = np.nansum(np.diff(scanned, axis=0), axis=0) <= 0
    return Crossings(
        np.where(crossed, level, np.nan), np.where(crossed, falling, trend), np.fmin.reduce(scanned)
    )


def _scan_levels(control: Control, now: float) -> Array:
    if np.isfinite(control.high):
        return np.linspace(control.low, control.high, _SCANNED)
    size = abs(now - control.low) or 1.0
    return np.append(control.low, control.low + size * np.geomspace(1e-7, 1e9, _SCANNED))


def _bisect(reached: Callable[[Array], Array], low: Array, high: Array, halvings: int) -> Array:
    for _ in range(halvings):
        middle = (low + high) / 2
        there = reached(middle)
        low, high = np.where(there, low, middle), np.where(there, middle, high)
    return np.asarray((low + high) / 2)


def quantiles(values: Array, shares: Any, axis: int | None = None) -> Any:
    """Quantiles that stay meaningful when some values are infinite."""
    return np.quantile(values, shares, axis=axis, method="inverted_cdf")


def threshold(reproduction: Reproduction, name: str, best: Values) -> Threshold:
    at_best = crossings(reproduction, name, best)
    never = np.isnan(at_best.level) and not at_best.lowest < 1
    return Threshold(
        "already_below" if reproduction.r0(best) < 1 else "unreachable" if never else "reachable",
        "above" if at_best.falling else "below",
        value=float(at_best.level),
        current=float(reproduction.model.values(best)[name]),
        lowest_R0=round(float(at_best.lowest), 12),
    )


def uncertain_threshold(
    reproduction: Reproduction, name: str, best: Values, draws: Values
) -> UncertainThreshold:
    control, at_best = reproduction.model.controls[name], threshold(reproduction, name, best)
    falling = at_best.falling
    found = crossings(reproduction, name, draws)
    needed = found.needed(falling)
    never = np.inf if falling else -np.inf
    # A draw that is below 1 throughout needs no more than the easy end of the range.
    levels = np.where(needed == -never, control.low if falling else control.high, needed)
    certain = quantiles(levels, CERTAINTY if falling else 1 - CERTAINTY)
    if (
        np.isfinite(certain)
        and probability_below(reproduction, draws, {name: certain}) < CERTAINTY - 0.002
    ):
        certain = np.nan  # R0 does not move the same way on all draws
    low, median, high = quantiles(levels, [0.025, 0.5, 0.975]).tolist()
    return UncertainThreshold(
        **vars(at_best),
        q025=low,
        median=median,
        q975=high,
        level_95=float(certain),
        draws=len(needed),
        draws_unreachable=int(np.sum(needed == never)),
        draws_always_below=int(np.sum(needed == -never)),
        probability_below_now=probability_below(reproduction, draws, {}),
        lowest_R0_interval=tuple(np.nanquantile(found.lowest, [0.025, 0.975]).tolist()),
    )


def probability_below(reproduction: Reproduction, draws: Values, levels: Values) -> float:
    return float(np.mean(reproduction.r0({**draws, **levels}) < 1))


def shown_range(control: Control, entry: Threshold) -> tuple[float, float]:
    """The part of the control's range in which something happens."""
    low, high = control.low, control.high
    if np.isnan(entry.value) and np.isfinite(high):
        return low, high
    marks = np.array([entry.value, entry.current])
    if isinstance(entry, UncertainThreshold):
        marks = np.append(marks, [entry.q025, entry.q975, entry.level_95])
    marks = marks[np.isfinite(marks)]
    if not entry.falling and np.isfinite(high):
        reach = 2 * (high - marks.min())
        return (high - reach if 0 < reach < 0.6 * (high - low) else low), high
    reach = 1.8 * (marks.max() - low) or 1.0
    return low, (low + reach if reach < 0.6 * (high - low) else high)


def response(reproduction: Reproduction, name: str, levels: Array, draws: Values) -> Response:
    r0 = reproduction.r0({**draws, name: levels[:, None]})
    low, median, high = quantiles(np.where(np.isnan(r0), np.inf, r0), [0.025, 0.5, 0.975], axis=1)
    return Response(levels, median, low, high, np.mean(r0 < 1, axis=1))
