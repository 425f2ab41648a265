"""The fitted model beside its counts: solved, or filtered where it has chance in it."""

from dataclasses import dataclass, field

import numpy as np

from epifit.analysis.effort import effort
from epifit.arrays import Array, Band, Interval, Values, defined, thinned
from epifit.chance import process_of
from epifit.inference.adequacy import Adequacy, adequacy, one_step_adequacy
from epifit.inference.expectation import Expectation, Expected
from epifit.inference.histories import DRAWS, expected, histories
from epifit.model.cycle import Cycle
from epifit.model.reproduction import Reproduction
from epifit.records import Number, keyed
from epifit.solver.endemic import solver_for
from epifit.spreadsheet import Table
from epifit.study.observations import extended
from epifit.study.region import Observed, Region

_CURVE_POINTS = 160
_COPIES = 8
_STILL = 1e-4  # from 1, within which R(t) differs only by the solver's error


@dataclass(frozen=True, eq=False)
class Periods:
    period: list[str]
    time: Array
    position: Array  # on a figure's axis

    @staticmethod
    def of(region: Region, series: Observed) -> "Periods":
        labels = [period.label for period in series.periods]
        return Periods(labels, series.end, region.positions(series))


@dataclass(frozen=True, eq=False)
class Curve:
    time: Array
    position: Array
    band: Band


@dataclass(frozen=True, eq=False)
class Prediction:
    """One series, with its gaps and its forecast."""

    periods: Periods
    observed: Array
    forecast: Array  # whether each period lies past the data
    credible: Band
    predictive: Band
    prior_predictive: Band
    curve: Curve  # the model's value, between the periods too

    def table(self) -> Table:
        return (
            keyed(self.periods)
            | {"observed": self.observed, "forecast": self.forecast}
            | self.credible.columns()
            | self.predictive.columns("predictive_")
        )


@dataclass(frozen=True, eq=False)
class Check:
    periods: Periods
    adequacy: Adequacy


@dataclass(frozen=True, eq=False)
class Health:
    """The particle filter at each count, as medians over the draws."""

    time: Array
    position: Array
    effective_share: Array
    log_likelihood: Array  # given the earlier counts


@dataclass(frozen=True)
class Now:
    """R(t) at the end of the last period with a count."""

    period: str
    q025: Number
    median: Number
    q975: Number
    probability_above_1: Number  # NaN at an equilibrium, where R(t) is 1 whatever the counts

    @staticmethod
    def of(region: Region, times: Array, numbers: Array) -> "Now | None":
        if not (known := [one for series in region.observed for one in series.known().periods]):
            return None
        values = defined(numbers[np.argmin(np.abs(times - region.last_count))])
        level = np.mean(np.abs(values - 1) < _STILL) > 0.5 or np.isnan(values).all()
        above = np.nan if level else float(np.mean(values > 1))
        low, median, high = np.quantile(values, [0.025, 0.5, 0.975])
        return Now(max(known).label, low, median, high, above)

    @property
    def interval(self) -> Interval:
        return Interval(self.median, self.q025, self.q975)


@dataclass(frozen=True, eq=False)
class Predictions:
    series: dict[str, Prediction]
    checks: dict[str, Check]
    reproduction: Curve  # R(t)
    now: Now | None
    drifts: dict[str, Curve] = field(default_factory=dict)
    health: Health | None = None


def predictions(
    region: Region, draws: Values, prior: Values, random: np.random.Generator
) -> Predictions:
    shown = [
        extended(s, region.clock, region.settings.forecast) for s in region.observed if s.periods
    ]
    return (_filtered if region.chance else _solved)(region, shown, draws, prior, random)


def _solved(
    region: Region, shown: list[Observed], draws: Values, prior: Values, random: np.random.Generator
) -> Predictions:
    known = Expectation(region.model, list(draws), [series.known() for series in shown])
    checks = {
        one.series.measure.name: Check(Periods.of(region, one.series), adequacy(one, random))
        for one in known(draws)
    }
    at_periods = Expectation(region.model, list(draws), shown)
    between = Expectation(region.model, list(draws), [_curve(region, series) for series in shown])
    found = at_periods(draws), between(thinned(draws, 1024)), at_periods(thinned(prior, 512))
    end = max(series.end[-1] for series in shown)
    return Predictions(
        _by_series(region, *found, random), checks, *_over_time(region, thinned(draws, 512), end)
    )


def _filtered(
    region: Region, shown: list[Observed], draws: Values, prior: Values, random: np.random.Generator
) -> Predictions:
    process = process_of(region, list(draws), shown)
    past = histories(process, thinned(draws, DRAWS), random)
    blank = [series.blanked() for series in shown]
    guessed = histories(process_of(region, list(draws), blank), thinned(prior, 512), random)
    along = expected(process, past.paths, _COPIES)
    checks = {}
    for series, mean, spread in expected(process, past.ahead):
        seen = ~np.isnan(series.values)
        if seen.any():
            found = one_step_adequacy(Expected(series.known(), mean[seen], spread[seen]), random)
            checks[series.measure.name] = Check(Periods.of(region, series.known()), found)
    times, drifted = process.plan.edges[1:], process.drifted(past.draws, past.paths)
    middles = (times + process.plan.edges[:-1]) / 2
    state = {name: past.paths[:, row] for row, name in enumerate(region.model.compartments)}
    moments = np.nextafter(times, -np.inf)[:, None]
    numbers = Reproduction(region.model).effective(state, past.draws | drifted, moments)
    counted = times[process.seen]
    medians = (np.median(one[process.seen], axis=1) for one in (past.effective, past.terms))
    return Predictions(
        _by_series(region, along, along, expected(process, guessed.paths), random),
        checks,
        Curve(times, region.clock.positions(times), Band.of(numbers)),
        Now.of(region, times, numbers),
        {
            n: Curve(middles, region.clock.positions(middles), Band.of(v))
            for n, v in drifted.items()
        },
        Health(counted, region.clock.positions(counted), *medians),
    )


def _by_series(
    region: Region,
    at_periods: list[Expected],
    between: list[Expected],
    from_prior: list[Expected],
    random: np.random.Generator,
) -> dict[str, Prediction]:
    return {
        at.series.measure.name: Prediction(
            Periods.of(region, at.series),
            observed=at.series.values,
            forecast=at.series.end > at.series.known().end.max(initial=-np.inf),
            credible=Band.of(at.mean),
            predictive=Band.of(at.replicate(random)),
            prior_predictive=Band.of(guessed.replicate(random)),
            curve=Curve(along.series.end, region.positions(along.series), Band.of(along.mean)),
        )
        for at, along, guessed in zip(at_periods, between, from_prior, strict=True)
    }


def _curve(region: Region, series: Observed) -> Observed:
    """Times at which to draw the model: a level exists between observations, a count does not."""
    if series.measure.incidence or len(series.periods) > _CURVE_POINTS:
        return series
    times = np.union1d(np.linspace(region.model.start, series.end[-1], _CURVE_POINTS), series.end)
    blank = np.full(len(times), np.nan)
    return Observed(series.measure, series.periods[:1] * len(times), times, times, blank)


def _over_time(region: Region, draws: Values, end: float) -> tuple[Curve, Now | None]:
    """R(t): the reproduction number in the state and at the parameters of each moment."""
    model, draws = region.model, thinned(draws, effort(Reproduction(region.model)).curve_draws)
    cycle = Cycle(model)
    turns = (end - model.start) / cycle.length() if cycle else 0
    times = np.linspace(model.start, end, int(np.clip(np.nan_to_num(24 * turns), 240, 960)) + 1)
    times[np.argmin(np.abs(times - region.last_count))] = region.last_count
    state = {
        name: np.maximum(path, 0)
        for name, path in solver_for(model, list(draws), once=True).solve(draws, times).items()
    }
    values = Reproduction(model).effective(state, draws, times[:, None])
    return Curve(times, region.clock.positions(times), Band.of(values)), Now.of(
        region, times, values
    )
