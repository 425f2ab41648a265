"""The `observe` entries of a study, and their series placed in the model's time."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from epifit.cases import periods, vocabulary
from epifit.cases.periods import DAYS, Period
from epifit.cases.series import Series, differenced, looks_cumulative, looks_like_rates
from epifit.cases.timeline import read_period
from epifit.errors import InputError, suggest
from epifit.language import Notice, notice
from epifit.model import roles
from epifit.model.expressions import TIME, ZERO, Expr, Name, total
from epifit.model.parser import constant, parse
from epifit.model.system import Model, spelled_out
from epifit.study.clock import Clock, evident_period, widened
from epifit.study.distributions import Distribution
from epifit.study.region import Measure, Observed, RegionError
from epifit.study.schema import ObserveEntry, StudyFile
from epifit.study.tables import is_cumulative

_MOST_FILLED = 5000


def read_measure(name: str, entry: ObserveEntry, model: Model, own_spread: str) -> Measure:
    """`own_spread` names the parameter to add if the entry leaves the spread to be estimated."""
    if (entry.prevalence is None) == (entry.incidence is None):
        remedy = "Give `incidence: <flow>` for new cases, or `prevalence: <compartment>`."
        raise InputError("the series needs exactly one of `incidence` and `prevalence`", remedy)
    stated = entry.sd or entry.dispersion
    if entry.noise == "poisson" and stated:
        raise InputError(
            "Poisson noise has no spread to set", "Remove it, or use negative_binomial."
        )
    if entry.sd and (entry.dispersion or entry.noise == "negative_binomial"):
        raise InputError("`sd` belongs to normal and lognormal noise", "Keep `dispersion` alone.")
    parameters = [*model.parameters, TIME]
    spread = ZERO if entry.noise == "poisson" else Name(own_spread)
    return Measure(
        name,
        entry.incidence is not None,
        _quantity(entry, model),
        entry.noise,
        parse(stated, parameters) if stated else spread,
        parse(entry.reporting, parameters),
        entry.label,
    )


def _quantity(entry: ObserveEntry, model: Model) -> Expr:
    known = [*model.compartments, *model.parameters, *model.definitions, TIME]
    definitions = spelled_out(model.definitions)
    if entry.incidence is None:
        level = parse(entry.prevalence or "", known).substitute(definitions)
        if level.names.isdisjoint(model.compartments):
            raise InputError("the prevalence names no compartment", suggest("", model.compartments))
        return level
    flows = {f.name: total(g.rate for g in model.flows if g.name == f.name) for f in model.flows}
    if entry.incidence in flows:
        return flows[entry.incidence]
    rate = parse(entry.incidence)
    unknown = sorted(rate.names - {*flows, *known})
    spelled = rate.substitute(definitions | flows)
    if unknown or isinstance(rate, Name) or spelled.names.isdisjoint(model.compartments):
        word = unknown[0] if unknown else entry.incidence
        raise InputError(f"'{word}' is not a flow of the model", suggest(word, flows))
    return spelled


def default_spread(noise: str, series: Series | None) -> Distribution:
    """A wide prior for a spread that the study leaves out."""
    if noise != "normal":
        return Distribution("exponential", (1.0,), 0.0, np.inf)
    size = float(np.max(np.abs(series.known().values), initial=0)) if series else 0.0
    bounds = (1e-5 * (size or 1.0), 2 * (size or 1.0))
    return Distribution("loguniform", bounds, *bounds)


def as_counted(
    name: str, series: Series, file: StudyFile, time_name: str, notes: list[Notice]
) -> Series:
    """New cases in periods of their true length, from totals or from bare dates and numbers."""
    assert file.data
    data, entry = file.data, file.observe[name]
    if not series.periods or entry.incidence is None:
        return series
    if running := is_cumulative(data, entry):
        series = _from_totals(name, series, file.start is not None, notes)
    if series.periods[0].kind == "number":
        step = data.step or _step(series.periods)
        own = [replace(period, begin=period.end - step) for period in series.periods]
        return Series(own, series.values)
    if any(period.kind != "day" for period in series.periods):
        return series
    kind = data.period or evident_period(series.periods)
    if kind == "day":
        gaps = np.diff([period.end for period in series.periods])
        if not (data.period or running) and len(gaps) > 1 and np.median(gaps) >= 3:
            notes.append(notice("sparse_dates", series=name, days=round(np.median(gaps))))
        return series
    # A total stands at its date, so its period cannot begin there.
    starting = vocabulary.time_role(time_name) == "start" and not running
    own = widened(series.periods, kind, starting)
    if len(set(own)) < len(own):
        raise RegionError(f"two dates lie in one {kind}", "Correct them, or remove `period`.")
    if data.period is None:
        notes.append(notice("read.widened", days=int(own[0].end - own[0].begin)))
    return Series(own, series.values)


def _from_totals(name: str, series: Series, started: bool, notes: list[Notice]) -> Series:
    try:
        series = differenced(series, name, notes)
    except InputError as error:
        raise RegionError(error.problem, error.remedy) from None
    present = np.flatnonzero(~np.isnan(series.values))
    first, later = series.values[present[:1]], series.values[present[1:5]]
    if not started and len(later) and first[0] > 20 + 5 * later.max():
        notes.append(notice("first_total", series=name, value=f"{first[0]:g}"))
        return Series(series.periods[present[0] + 1 :], series.values[present[0] + 1 :])
    return series


def _step(numbers: list[Period]) -> float:
    gaps = np.diff([period.end for period in numbers])
    return float(f"{gaps.min():.12g}") if len(gaps) else 1.0


def set_clock(file: StudyFile, unit: str, series: Mapping[str, Series]) -> tuple[Clock, float]:
    """The study's clock, and the time of the initial state."""
    incidence = any(entry.incidence for entry in file.observe.values())
    known = [period for one in series.values() for period in one.known().periods[:1]]
    listed = [period for one in series.values() for period in one.periods[:1]]
    first = min(listed if incidence else known or listed, default=None)
    weeks = file.data.weeks if file.data else None
    if first is None and file.start and "-" in file.start[1:]:
        first = read_period(file.start)
    if first is None or first.kind == "number":
        start = 0.0 if first is None else first.begin if incidence else first.end
        return Clock(unit), constant(file.start) if file.start else start
    clock = Clock(unit, first.kind, weeks=weeks)
    stated = clock.period(file.start) if file.start else first
    if stated is None:
        problem = f"the table follows the calendar, and '{file.start}' is not a period of it"
        raise InputError(problem, f"Write it like {first.label}, or leave it out.")
    return replace(clock, origin=stated.begin if incidence or not series else stated.end), 0.0


def place(measure: Measure, series: Series, clock: Clock, start: float, running: bool) -> Observed:
    """The series in the model's time. A `running` total counts from the total before it."""
    series = series.known() if running else series
    end = np.array([clock.time(period.end) for period in series.periods])
    begin = np.array([clock.time(period.begin) for period in series.periods])
    if running:
        begin = np.concatenate([[start], end[:-1]])[: len(end)]
    observed = Observed(
        measure, series.periods, begin if measure.incidence else end, end, series.values
    )
    early = (observed.begin < start - 1e-9) | (measure.incidence & (end <= start))
    for row in np.flatnonzero(early & ~np.isnan(series.values)):
        problem = f"'{measure.name}' has a value for {series.periods[row].label}, before the start"
        raise RegionError(problem, "Move `start` earlier, or leave such rows out with `where`.")
    if measure.noise == "lognormal":
        for row in np.flatnonzero(series.values <= 0):
            value = f"{series.values[row]:g} in {series.periods[row].label}"
            problem = f"'{measure.name}' is {value}, which lognormal noise cannot produce"
            raise RegionError(problem, "Use negative_binomial or normal noise.")
    return replace(observed, begin=np.maximum(observed.begin, start)).take(~early)


def extended(observed: Observed, clock: Clock, ahead: int) -> Observed:
    """The series with blank periods in its gaps, and `ahead` more past its end."""
    if not observed.periods:
        return observed
    rows = list(zip(observed.periods, observed.begin, observed.end, observed.values, strict=True))
    last = observed.periods[-1]
    step = last.end - last.begin or _step(observed.periods)

    def after(period: Period) -> tuple[Period, float, float, float]:
        following = periods.following(period, step)
        end = clock.time(following.end)
        return following, clock.time(period.end) if observed.measure.incidence else end, end, np.nan

    full = rows[:1]
    for row in rows[1:]:
        while len(full) < _MOST_FILLED:
            blank = after(full[-1][0])
            if blank[2] > (row[1] + 1e-9 if observed.measure.incidence else row[2] - 1e-9):
                break
            full.append(blank)
        full.append(row)
    for _ in range(ahead):
        full.append(after(full[-1][0]))
    own, begin, end, values = zip(*full, strict=True)
    return Observed(observed.measure, list(own), np.array(begin), np.array(end), np.array(values))


def doubts(
    file: StudyFile, model: Model, measure: Measure, series: Series, time_name: str
) -> list[Notice]:
    """Signs that a series is not what the study declares."""
    found = []
    assert file.data
    running = is_cumulative(file.data, file.observe[measure.name])
    if measure.incidence and not running and looks_cumulative(series):
        found.append(notice("looks_cumulative", series=measure.name))
    if measure.noise in ("poisson", "negative_binomial") and looks_like_rates(series):
        found.append(notice("looks_like_rates", series=measure.name))
    if len(series.known().values) and not series.known().values.any():
        found.append(notice("no_cases", series=measure.name))
    counted = measure.quantity.names & model.compartments.keys()
    if not measure.incidence and counted.isdisjoint(roles.active(model)):
        found.append(notice("running_totals", series=measure.name))
    role = vocabulary.time_role(time_name)
    plain = bool(series.periods) and series.periods[0].kind == "number"
    if plain and role in DAYS and role != model.time_unit:
        found.append(notice("time_unit", column=time_name, unit=model.time_unit))
    return found
