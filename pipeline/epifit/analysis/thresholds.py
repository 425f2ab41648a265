"""The level of a control at which R0 = 1, on every draw."""

from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np

from epifit.analysis.effort import effort
from epifit.arrays import Array, Interval, Values, flattened, shape_of, some_of
from epifit.model.reproduction import Reproduction
from epifit.model.size import rises_with_size
from epifit.model.system import Control
from epifit.records import Number

CERTAINTY = 0.95


@dataclass(frozen=True, eq=False)
class Crossings:
    level: Array  # NaN where R0 does not cross 1 within the control's range
    falling: Array  # whether R0 falls as the control rises
    ever_below: Array
    best: Array  # the level at which R0 is lowest

    def needed(self, falling: bool) -> Array:
        """The levels, with an infinite one beyond the range for each draw that has none."""
        never = np.inf if falling else -np.inf
        return np.where(np.isnan(self.level), np.where(self.ever_below, -never, never), self.level)

    def within(self, control: Control, falling: bool) -> Array:
        """As `needed`, but a draw that is below 1 throughout needs the easy end of the range."""
        needed = self.needed(falling)
        easy = np.isinf(needed) & self.ever_below
        return np.where(easy, control.low if falling else control.high, needed)


@dataclass(frozen=True)
class Threshold:
    """One control, at the best fit or at the stated values."""

    status: Literal["already_below", "below_for_now", "reachable", "unreachable", "undecided"]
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

    def lasting(self, lasts: bool) -> Self:
        """An R0 that is below 1 at one time only does not make the disease controlled."""
        passing = self.status == "already_below" and not lasts
        return replace(self, status="below_for_now") if passing else self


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


def crossings(reproduction: Reproduction, name: str, draws: Values) -> Crossings:
    """Scan the control's range, then close in. Of several crossings, take the nearest to now."""
    from scipy.optimize.elementwise import find_root

    model, work = reproduction.model, effort(reproduction)
    shape, flat = shape_of(draws), flattened(draws)
    rows = np.arange(int(np.prod(shape)))
    now = np.broadcast_to(model.values(flat)[name], rows.shape)

    def excess(level: Any, rows: Array) -> Array:
        some = some_of(flat, rows.astype(int)) | {name: level}
        return np.broadcast_to(reproduction.excess(some, single=not shape), rows.shape)

    grid = _scan_levels(model.controls[name], float(np.median(now)), work.scanned)
    scanned = np.array([excess(level, rows) for level in grid])
    below = scanned < 0
    distance = np.abs(np.subtract.outer((grid[1:] + grid[:-1]) / 2, now))
    changes = below[1:] != below[:-1]
    cell = np.where(changes, distance, np.inf).argmin(axis=0)
    level, sought = np.full(len(rows), np.nan), rows[changes.any(axis=0)]
    if len(sought):
        precision = 1e-3 * work.resolution if shape else 1e-12
        found = find_root(
            lambda x, rows: np.nan_to_num(excess(x, rows), nan=1.0),
            (grid[cell[sought]], grid[cell[sought] + 1]),
            args=(sought,),
            tolerances={"xrtol": precision, "fatol": 10 * precision if shape else 0.0},
            maxiter=80,
        )
        # A jump, or the edge of where R0 is defined, is no threshold; but R0 does jump where
        # rounds fall into step with the seasons.
        interval = any(name in pulse.every.names for pulse in model.pulses.values() if pulse.every)
        level[sought] = np.where((np.abs(found.f_x) < work.jump) | interval, found.x, np.nan)
    with np.errstate(invalid="ignore"):
        trend = np.nansum(np.diff(scanned, axis=0), axis=0) <= 0
    best = grid[np.nan_to_num(scanned, nan=2).argmin(axis=0)]
    if model.pulses:
        # The excess then has only the sign of R0 - 1, so R0 itself is asked, on a typical draw.
        typical = {key: np.median(values) for key, values in flat.items()}
        tried = np.array([np.median(best), grid[0], grid[-1]])
        r0 = np.nan_to_num(reproduction.r0(typical | {name: tried}) + 0 * tried, nan=np.inf)
        if r0.min() < (1 - 1e-3) * r0[0]:
            best, trend = (
                np.full_like(best, tried[r0.argmin()]),
                np.full_like(trend, r0[2] <= r0[1]),
            )
    falling = np.where(np.isnan(level), trend, below[cell + 1, rows])
    return Crossings(*(np.reshape(one, shape) for one in (level, falling, below.any(axis=0), best)))


def _scan_levels(control: Control, now: float, count: int) -> Array:
    if np.isfinite(control.high):
        return np.linspace(control.low, control.high, count)
    size, reach = abs(now - control.low) or 1.0, 10.0 ** (count // 4)
    return np.append(control.low, control.low + size * np.geomspace(10 / reach, 10 * reach, count))


def quantiles(values: Array, shares: Any, axis: int | None = None) -> Any:
    """Quantiles that stay meaningful when some values are infinite."""
    return np.quantile(values, shares, axis=axis, method="inverted_cdf")


def interval_of(values: Array) -> Interval:
    """Over the draws that have a value. A single draw is a value that is not uncertain."""
    known = values[~np.isnan(values)]
    low, median, high = quantiles(known if len(known) else values, [0.025, 0.5, 0.975]).tolist()
    return Interval(median, low, high) if np.size(values) > 1 else Interval(median)


def threshold(reproduction: Reproduction, name: str, best: Values) -> Threshold:
    at_best = crossings(reproduction, name, best)
    never = np.isnan(at_best.level) and not at_best.ever_below
    found = Threshold(
        "already_below" if reproduction.r0(best) < 1 else "unreachable" if never else "reachable",
        "above" if at_best.falling else "below",
        value=float(at_best.level),
        current=float(reproduction.model.values(best)[name]),
        lowest_R0=round(float(reproduction.r0({**best, name: at_best.best})), 12),
    )
    # Stability has the last word: where R0 is called below 1, a few cases must indeed die out.
    safe = [best] + [{**best, name: float(at_best.best)}] * bool(at_best.ever_below)
    if any(map(reproduction.contradicted, safe)):
        return replace(found, status="undecided", value=np.nan)
    return found.lasting(not rises_with_size(reproduction, best))


def uncertain_threshold(
    reproduction: Reproduction,
    name: str,
    best: Values,
    draws: Values,
    found: Crossings | None = None,
) -> UncertainThreshold:
    control, at_best = reproduction.model.controls[name], threshold(reproduction, name, best)
    falling = at_best.falling
    found = found or crossings(reproduction, name, draws)
    needed = found.needed(falling)
    never = np.inf if falling else -np.inf
    levels, lowest = found.within(control, falling), reproduction.r0({**draws, name: found.best})
    certain = quantiles(levels, CERTAINTY if falling else 1 - CERTAINTY)
    if np.isfinite(certain) and probability_below(
        reproduction, draws, {name: certain}
    ) < CERTAINTY - 0.002 - 2 / len(levels):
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
        lowest_R0_interval=tuple(np.nanquantile(lowest, [0.025, 0.975]).tolist()),
    )


def probability_below(reproduction: Reproduction, draws: Values, levels: Values) -> float:
    return float(np.mean(reproduction.excess({**draws, **levels}, single=False) < 0))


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
    count = effort(reproduction).curve_levels
    if count >= len(levels) or np.prod(shape_of(draws)) == 1:
        r0 = reproduction.r0({**draws, name: levels[:, None]})
    else:
        from scipy.interpolate import PchipInterpolator

        some = np.linspace(levels[0], levels[-1], count)
        r0 = np.nan_to_num(reproduction.r0({**draws, name: some[:, None]}), nan=1e9, posinf=1e9)
        # Squared, R0 is nearly straight in a control of vectors.
        r0 = np.sqrt(np.maximum(PchipInterpolator(some, r0**2)(levels), 0))
    low, median, high = quantiles(np.where(np.isnan(r0), np.inf, r0), [0.025, 0.5, 0.975], axis=1)
    return Response(levels, median, low, high, np.mean(r0 < 1, axis=1))
