"""The `observe` entries of a study, and their series placed in the model's time."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from epifit.cases import periods, vocabulary
from epifit.cases.periods import DAYS, LENGTHS, WHOLE_MONTHS, Period
from epifit.cases.series import Series, differenced
from epifit.cases.timeline import read_period
from epifit.errors import InputError, suggest
from epifit.language import Notice, notice
from epifit.model.expressions import TIME, ZERO, Expr, Name, long_total
from epifit.model.parser import constant, parse
from epifit.model.system import Model
from epifit.study.clock import Clock, changed_spacing, evident_period, since_last, widened
from epifit.study.dates import stated_start
from epifit.study.distributions import Distribution
from epifit.study.region import Measure, Observed, RegionError
from epifit.study.schema import DataEntry, ObserveEntry, StudyFile
from epifit.study.surveys import found_positive
from epifit.study.tables import Tables, is_cumulative

_MOST_FILLED = 5000
_SLACK = 3  # days by which a weekly report may come early


def read_measure(name: str, entry: ObserveEntry, model: Model, own_spread: str) -> Measure:
    """`own_spread` names the parameter to add if the entry leaves the spread to be estimated."""
    if (entry.prevalence is None) == (entry.incidence is None):
        remedy = "Give `incidence: <flow>` for new cases, or `prevalence: <compartment>`."
        raise InputError("the series needs exactly one of `incidence` and `prevalence`", remedy)
    stated = entry.sd or entry.dispersion
    noise = "beta_binomial" if entry.noise == "binomial" and stated else entry.noise
    if noise == "poisson" and stated:
        raise InputError(
            "Poisson noise has no spread to set", "Remove it, or use negative_binomial."
        )
    if entry.sd and (entry.dispersion or entry.noise == "negative_binomial"):
        raise InputError("`sd` belongs to normal and lognormal noise", "Keep `dispersion` alone.")
    parameters = [*model.parameters, TIME]
    spread = ZERO if noise in ("poisson", "binomial") else Name(own_spread)
    return Measure(
        name,
        entry.incidence is not None,
        found_positive(_quantity(entry, model), entry, model),
        noise,
        model.read(stated, parameters, entry.group) if stated else spread,
        model.read(entry.reporting, parameters, entry.group),
        entry.label,
        entry.group,
    )


def _quantity(entry: ObserveEntry, model: Model) -> Expr:
    known = [*model.compartments, *model.parameters, *model.definitions, TIME]
    if entry.incidence is None:
        level = model.read(entry.prevalence or "", known, entry.group)
        if level.names.isdisjoint(model.compartments):
            raise InputError("the prevalence names no compartment", suggest("", model.compartments))
        return level
    flows = flow_totals(model, entry.group)
    if entry.incidence in flows:
        return flows[entry.incidence]
    rate = parse(entry.incidence)
    grouped = model.strata.grouped if model.strata and entry.group else ()
    unknown = sorted(rate.names - {*flows, *known, *grouped})
    spelled = ZERO if unknown else _with_flows(model, entry, flows, known)
    if isinstance(rate, Name) or spelled.names.isdisjoint(model.compartments):
        word = unknown[0] if unknown else entry.incidence
        raise InputError(f"'{word}' is not a flow of the model", suggest(word, flows))
    return spelled


def _with_flows(
    model: Model, entry: ObserveEntry, flows: dict[str, Expr], known: list[str]
) -> Expr:
    """A flow's name comes before that of a definition."""
    plain = replace(
        model, definitions={n: d for n, d in model.definitions.items() if n not in flows}
    )
    return plain.read(entry.incidence or "", [*known, *flows], entry.group).substitute(flows)


def flow_totals(model: Model, group: str | None = None) -> dict[str, Expr]:
    """By name, in one group or in all; and as `name_group`."""
    parts: dict[str, list[Expr]] = {}
    for flow in model.flows:
        if group in (None, flow.group):
            parts.setdefault(flow.name, []).append(flow.rate)
    for flow in (flow for flow in model.flows if flow.group):
        parts.setdefault(f"{flow.name}_{flow.group}", []).append(flow.rate)
    return {name: long_total(rates) for name, rates in parts.items()}


def default_spread(noise: str, series: Series | None) -> Distribution:
    """A wide prior for a spread that the study leaves out."""
    if noise == "beta_binomial":
        return Distribution("beta", (1.0, 49.0), 0.0, 1.0)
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
    entry = file.observe[name]
    data = entry.data or file.data
    if not series.periods or entry.incidence is None:
        return series
    running = is_cumulative(data, entry)
    if running:
        series = _from_totals(name, series, file.start is not None, notes)
    # A total stands at its date, so its period cannot begin there.
    starting = (data.dated or vocabulary.time_role(time_name)) == "start" and not running
    timed = _with_lengths(name, series, data, running, starting, notes)
    if series.baseline:
        return Series(timed.periods[1:], timed.values[1:], since=timed.periods[0].end)
    return timed


def _with_lengths(
    name: str, series: Series, data: DataEntry, running: bool, starting: bool, notes: list[Notice]
) -> Series:
    known, plain = series.known(), series.periods[0].kind == "number"
    if not plain and any(period.kind != "day" for period in series.periods):
        return series
    if data.period == "since_last":
        if len(known.periods) < 2:
            return series
        return Series(since_last(known.periods, starting and not plain), known.values)
    settled = data.period or data.step or data.count or running
    if changed := None if settled else changed_spacing(known.periods):
        notes.append(notice("changing_spacing", series=name, period=known.periods[changed].label))
    if plain:
        step = data.step or _step(series.periods)
        return Series([replace(p, begin=p.end - step) for p in series.periods], series.values)
    kind = "day" if data.count else data.period or evident_period(series.periods)
    # A weekly total may stand on one day's row, among blank ones.
    if (data.period or evident_period(known.periods)) != "day" == evident_period(series.periods):
        series, kind = known, data.period or evident_period(known.periods)
    if kind == "day" or not series.periods:
        gaps = np.diff([period.end for period in known.periods])
        if not (settled or changed) and len(gaps) > 1 and np.median(gaps) >= 3:
            notes.append(notice("sparse_dates", series=name, days=round(np.median(gaps))))
        return series
    own = widened(series.periods, kind, starting)
    if any(later.begin < earlier.end - _SLACK for earlier, later in pairwise(own)):
        remedy = "Counts are not gathered into longer periods: leave out `period`. For uneven "
        remedy += "reports, set `period: since_last` under `data` (or --period since_last)."
        raise RegionError(f"two dates of '{name}' lie in one {kind}", remedy)
    if data.period is None:
        key = "read.widened" + ("" if kind in WHOLE_MONTHS else ".start" if starting else ".end")
        notes.append(notice(key, days=int(own[0].end - own[0].begin)))
    return Series(own, series.values)


def _from_totals(name: str, series: Series, started: bool, notes: list[Notice]) -> Series:
    try:
        series = differenced(series, name, notes)
    except InputError as error:
        raise RegionError(error.problem, error.remedy) from None
    present = np.flatnonzero(~np.isnan(series.values))
    first, later = series.values[present[:1]], series.values[present[1:5]]
    if not (started or series.baseline) and len(later) and first[0] > 20 + 5 * later.max():
        notes.append(notice("first_total", series=name, value=f"{first[0]:g}"))
        return Series(series.periods[present[0] :], series.values[present[0] :], baseline=True)
    return series


def _step(numbers: list[Period]) -> float:
    gaps = np.diff([period.end for period in numbers])
    return float(f"{gaps.min():.12g}") if len(gaps) else 1.0


def set_clock(
    file: StudyFile, unit: str, series: Mapping[str, Series], tables: Tables
) -> tuple[Clock, float]:
    """The study's clock, and the time of the initial state."""
    incidence = any(entry.incidence for entry in file.observe.values())
    known = [period for one in series.values() for period in one.known().periods[:1]]
    listed = [
        period if one.since is None else replace(period, begin=one.since)
        for one in series.values()
        for period in one.periods[:1]
    ]
    first = min(listed if incidence else known or listed, default=None)
    text = stated_start(file)
    if first is None and text and "-" in text[1:]:
        first = read_period(text)
    if first is None or first.kind == "number":
        start = 0.0 if first is None else first.begin if incidence else first.end
        counted = file.data.period if file.data and file.data.period == tables.unit else None
        clock = Clock(unit, scale=LENGTHS[counted or unit] / DAYS[unit])
        return clock, constant(text) if text else clock.time(start)
    clock = Clock(unit, first.kind, weeks=tables.weeks)
    stated = clock.period(text) if text else first
    if stated is None:
        problem = f"the table follows the calendar, and '{text}' is not a period of it"
        raise InputError(problem, f"Write it like {first.label}, or leave it out.")
    clock = replace(clock, origin=stated.begin if incidence or not series else stated.end)
    return replace(clock, lag=-clock.time(stated.begin)), 0.0


def place(measure: Measure, series: Series, clock: Clock, start: float, running: bool) -> Observed:
    """The series in the model's time. A `running` total counts from the total before it."""
    opened = start if series.since is None else clock.time(series.since)
    series = series.known() if running else series
    end = np.array([clock.time(period.end) for period in series.periods])
    begin = np.array([clock.time(period.begin) for period in series.periods])
    if running:
        begin = np.concatenate([[opened], end[:-1]])[: len(end)]
    observed = Observed(
        measure, series.periods, begin if measure.incidence else end, end, series.values
    )
    early = (observed.begin < start - 1e-9) | (measure.incidence & (end <= start))
    for row in np.flatnonzero(early & ~np.isnan(series.values)):
        problem = f"'{measure.name}' has a value for {series.periods[row].label}, before the start"
        later = [p.label for p, out in zip(series.periods, early, strict=True) if not out]
        remedy = "Move `start` earlier"
        remedy += (
            f", or leave such rows out with `from: {later[0].partition('/')[0]}` under `data`."
            if later
            else "."
        )
        raise RegionError(problem, remedy)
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
    whole = Observed(observed.measure, list(own), np.array(begin), np.array(end), np.array(values))
    if observed.tested is None:
        return whole
    tested = np.full(len(own), np.round(np.median(observed.tested)))
    tested[np.searchsorted(whole.end, observed.end)] = observed.tested
    return replace(whole, tested=tested)


def read_quantity(model: Model, text: str) -> Expr:
    """It may name flows, as well as all that a rate may."""
    known = [*model.compartments, *model.parameters, *model.definitions, TIME]
    flows = {name: rate for name, rate in flow_totals(model).items() if name not in known}
    return model.read(text, [*known, *flows]).substitute(flows)
