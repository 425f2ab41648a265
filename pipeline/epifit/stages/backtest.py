"""Forecasts from each of many origins, using nothing later, scored against plain ones."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np
from scipy.special import ndtri

from epifit.analysis.baselines import NAMES, baselines
from epifit.arrays import Array, Band, Values, thinned
from epifit.chance import process_of
from epifit.inference.expectation import Expectation, Expected
from epifit.inference.histories import DRAWS, filters
from epifit.language import Notice, in_words, notice
from epifit.spreadsheet import Table, stacked
from epifit.stages.holdout import Score
from epifit.stages.pool_earlier import earlier_draws
from epifit.stages.results import Results, StageResult
from epifit.study.observations import extended
from epifit.study.region import Observed, Region
from epifit.study.validation import before_backtest

_EACH = 8  # futures of each draw from each origin
_NORMAL = ndtri((np.arange(1000) + 0.5) / 1000)
_COLUMNS = (
    "origin",
    "period",
    "horizon",
    "series",
    "observed",
    "q025",
    "q25",
    "median",
    "q75",
    "q975",
)
_TELLING = 8  # counts, below which no verdict is given
_COVERED = 0.85  # by the 95% intervals, below which they are called too narrow


@dataclass(frozen=True, eq=False)
class Forecasts:
    """Of one series, with a row for each origin and horizon."""

    origin: list[str]  # the last period that was used
    period: list[str]
    horizon: Array
    position: Array
    observed: Array
    band: Band
    scores: dict[str, Score]  # the model's, then each baseline's
    calendar: bool  # whether the baselines knew the time of year

    @property
    def counts(self) -> int:
        return len(np.unique(self.position[np.isfinite(self.observed)]))

    @property
    def telling(self) -> bool:
        return self.counts >= _TELLING

    def word(self, kind: str) -> str:
        """The key of a forecast's name in the language files."""
        return f"forecast.{kind}" + ".plain" * (kind in NAMES and not self.calendar)

    def table(self) -> Table:
        own = {"origin": self.origin, "period": self.period, "horizon": self.horizon}
        return own | {"observed": self.observed} | self.band.columns()


@dataclass(frozen=True, eq=False)
class Backtest(StageResult):
    stage = "backtest"

    series: dict[str, Forecasts]

    def table(self) -> Table:
        whole = stacked({name: one.table() for name, one in self.series.items()}, "series")
        return {name: whole.get(name, []) for name in _COLUMNS}

    def summary_entries(self) -> Mapping[str, object]:
        return {"backtest": {name: one.scores for name, one in self.series.items()}}


def run(region: Region, results: Results) -> Backtest:
    assert region.settings.backtest
    earlier = before_backtest(region)
    if earlier.observation_count == region.observation_count:  # only in a pooled study
        return Backtest({})
    draws, converged = earlier_draws(earlier, results, "backtest")
    first = max(series.end.max(initial=region.model.start) for series in earlier.observed)
    shown = [extended(series, region.clock, 0) for series in region.observed if series.periods]
    steps = np.arange(1, region.settings.backtest.horizon + 1)
    pairs = [
        [
            (i, i + h)
            for i in np.flatnonzero(one.end > first).tolist()
            for h in steps[: len(one.end) - 1 - i].tolist()
        ]
        for one in shown
    ]
    expected = (_filtered if region.chance else _solved)(region, shown, pairs, draws)
    found = {
        series.measure.name: _scored(region, series, own, one)
        for series, own, one in zip(shown, pairs, expected, strict=True)
        if any(np.isfinite(series.values[target]) for _, target in own)
    }
    notices = [] if converged else [notice("backtest.not_converged")]
    notices += [doubt for name, one in found.items() if one.telling for doubt in _doubts(name, one)]
    return Backtest(found, notices=tuple(notices))


Pairs = list[tuple[int, int]]  # the rows of an origin, and of a period that is forecast from it


def _solved(
    region: Region, shown: list[Observed], pairs: list[Pairs], draws: Values
) -> list[list[Expected]]:
    """Without chance a model learns nothing from new counts, so every origin says the same."""
    some, blank = thinned(draws, DRAWS * _EACH), [one.blanked() for one in shown]
    whole = Expectation(region.model, list(draws), blank)(some)
    return [
        [
            Expected(
                one.series.take(np.array([row])),
                one.mean[row],
                np.broadcast_to(one.spread, one.mean.shape)[row],
            )
            for _, row in own
        ]
        for one, own in zip(whole, pairs, strict=True)
    ]


def _filtered(
    region: Region, shown: list[Observed], pairs: list[Pairs], draws: Values
) -> list[list[Expected]]:
    process, some = process_of(region, list(draws), shown), thinned(draws, DRAWS)
    found = [np.full((len(own), 2, DRAWS, _EACH), np.nan) for own in pairs]
    for index, draw, _, run in filters(process, some, region.random("backtest")):
        random = region.random(f"backtest/{index}")
        for s, (own, ends) in enumerate(zip(pairs, process.ends, strict=True)):
            rows = len(process.rows) + s + np.array([0, len(shown)])
            for origin in dict.fromkeys(origin for origin, _ in own):
                wanted = [i for i, pair in enumerate(own) if pair[0] == origin]
                now, later = ends[origin], ends[[own[i][1] for i in wanted]]
                state = run.particles[now][:, random.choice(run.parents[now], _EACH)]
                onward = process.run(draw, state, random, slice(now + 1, later[-1] + 1), blind=True)
                found[s][wanted, :, index] = onward.particles[later - now - 1][:, rows]
    return [
        [
            Expected(series.take(np.array([row])), mean.ravel(), spread.ravel())
            for (_, row), (mean, spread) in zip(rows, own, strict=True)
        ]
        for series, rows, own in zip(shown, pairs, found, strict=True)
    ]


def _scored(region: Region, series: Observed, pairs: Pairs, expected: list[Expected]) -> Forecasts:
    random = region.random(f"backtest/{series.measure.name}")
    counts = np.array([one.replicate(random).ravel() for one in expected])
    origins, targets = np.array(pairs).T
    logs, slots = np.log1p(np.maximum(series.values, 0)), _times_of_year(series)
    scored = [
        i
        for i, (a, b) in enumerate(pairs)
        if np.isfinite(logs[b]) and np.isfinite(logs[: a + 1]).any()
    ]
    plain = [baselines(logs[: origins[i] + 1], slots, targets[i] - origins[i]) for i in scored]
    forecasts = {"model": np.log1p(np.maximum(counts[scored], 0))} | {
        name: np.maximum([one[name][0] + one[name][1] * _NORMAL for one in plain], 0)
        for name in NAMES
    }
    labels = np.array([period.label for period in series.periods])
    return Forecasts(
        labels[origins].tolist(),
        labels[targets].tolist(),
        targets - origins,
        region.positions(series)[targets],
        series.values[targets],
        Band(*np.nanquantile(counts, [0.025, 0.25, 0.5, 0.75, 0.975], axis=1)),
        {name: Score.of(logs[targets[scored]], one) for name, one in forecasts.items()},
        bool(slots.any()),
    )


def _times_of_year(series: Observed) -> Array:
    """Each period's month; all the same where the table has no calendar."""
    return np.array(
        [
            0 if period.kind in ("number", "year") else date.fromordinal(int(period.begin)).month
            for period in series.periods
        ]
    )


def _doubts(name: str, tested: Forecasts) -> list[Notice]:
    scores = tested.scores
    own, best = scores["model"], min(NAMES, key=lambda key: scores[key].wis)
    details = {
        "baseline": in_words(tested.word(best)),
        "ours": own.wis,
        "theirs": scores[best].wis,
    }
    found = [notice("backtest.beaten", series=name, **details)] * bool(scores[best].wis < own.wis)
    narrow = notice("backtest.narrow", series=name, percent=round(100 * own.coverage_95))
    return found + [narrow] * bool(own.coverage_95 < _COVERED)
