"""Signs that a study does not say what its author meant."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from epifit.cases.course import is_endemic, trend
from epifit.cases.meaning import Tally, tally
from epifit.cases.periods import DAYS
from epifit.cases.series import Series, looks_cumulative, looks_like_rates, never_falls_far
from epifit.language import Notice, in_words, notice
from epifit.model import roles
from epifit.model.cycle import Cycle
from epifit.model.expressions import TIME, Name, Op
from epifit.model.parser import dotted
from epifit.model.system import Model
from epifit.study.clock import Clock
from epifit.study.distributions import Distribution
from epifit.study.observations import flow_totals
from epifit.study.region import Measure, Observed, RegionError
from epifit.study.schema import StudyFile
from epifit.study.tables import Tables, is_cumulative

_COUNTS = ("poisson", "negative_binomial")
_BEYOND_NOISE = 2.0  # times the population, which no count of it can reach
_NAIVE = 0.95  # the susceptible share of a population that has not met the disease
_LONG = 4  # years


def about_series(
    file: StudyFile, model: Model, measure: Measure, series: Series, tables: Tables, clock: Clock
) -> list[Notice]:
    assert file.data
    entry, found = file.observe[measure.name], []
    named, values = tally(entry.column or measure.name), series.known().values
    if measure.incidence and not (is_cumulative(file.data, entry) or file.data.count):
        if looks_cumulative(series) or (named is Tally.RUNNING and never_falls_far(series)):
            found.append(notice("looks_cumulative", series=measure.name))
        if named is Tally.PRESENT:
            found.append(notice("looks_like_prevalence", series=measure.name))
    if measure.noise in _COUNTS and looks_like_rates(series):
        found.append(notice("looks_like_rates", series=measure.name))
    if len(values) and values.max() > _most_of_a_share(model, measure):
        found.append(notice("looks_like_percent", series=measure.name, value=f"{values.max():g}"))
    if len(values) and not values.any():
        found.append(notice("no_cases", series=measure.name))
    counted = measure.quantity.names & model.compartments.keys()
    if not measure.incidence and counted.isdisjoint(roles.active(model)):
        found.append(notice("running_totals", series=measure.name))
    if tables.unit not in (None, model.time_unit) and clock.scale == 1:
        details = {"unit": in_words(f"unit.{model.time_unit}"), "period": tables.unit}
        found.append(notice("time_unit", column=tables.time_name, **details))
    return found


def _most_of_a_share(model: Model, measure: Measure) -> float:
    """What a prevalence such as I / N can reach; infinite for anything else."""
    people = model.head_count()
    if measure.incidence or measure.reporting.names or people <= len(model.compartments):
        return np.inf
    with np.errstate(all="ignore"):
        whole = measure.quantity.evaluate(
            model.values() | dict.fromkeys(model.compartments, _people(model, {}))
        )
    most = float(whole * measure.reporting.evaluate({}))
    return most if 1 <= whole <= len(model.compartments) else np.inf


def about_start(model: Model, observed: Iterable[Observed]) -> list[Notice]:
    """Years of steady new cases, in a study that begins with a first few among the susceptible."""
    state = model.initial_state()
    naive = sum(state[name] for name in roles.susceptible(model) if name in model.people)
    if model.endemic or not naive > _NAIVE * model.head_count():
        return []
    for series in (one.known() for one in observed if one.measure.incidence):
        years = (series.end - model.start) * DAYS[model.time_unit] / DAYS["year"]
        if (
            len(years)
            and years[0] < 2
            and np.ptp(years) > _LONG
            and is_endemic(years, series.values)
        ):
            first = series.values[years < years[0] + 0.99]
            if first.mean() > series.values.mean() / 4:
                return [notice("looks_endemic", series=series.measure.name)]
    return []


def about_trend(model: Model, observed: Sequence[Observed]) -> list[Notice]:
    """Counts that rise or fall for years, under a model that stays on its endemic state."""
    last = max((one.end.max(initial=model.start) for one in observed), default=model.start)
    rounds = [
        t for pulse in model.pulses.values() for t in pulse.times[:1] if model.start <= t < last
    ]
    if not model.endemic or rounds or Cycle(model).lasting_changes():
        return []
    found = []
    for series in (one.known() for one in observed):
        years = (series.end - model.start) * DAYS[model.time_unit] / DAYS["year"]
        steady = TIME not in model.parameters_behind(series.measure.reporting.names)
        if steady and (ratio := trend(years, series.values)) is not None:
            found.append(notice("endemic.trend", series=series.measure.name, ratio=ratio))
    return found


def about_values(
    file: StudyFile, model: Model, parameters: Mapping[str, str], initial: Mapping[str, str]
) -> list[Notice]:
    """`parameters` and `initial` are as they were typed."""
    people = {
        name: text
        for name, text in parameters.items()
        if name in (model.population, "N") or model.parameters[name].unit == "people"
    }
    found = dotted({**people, **initial})
    typed = {**parameters, "time_unit": file.time_unit}
    if guessed := [name for name, text in file.placeholders.items() if typed.get(name) == text]:
        found.append(notice("placeholders", names=guessed))
    return found


def about_priors(model: Model, priors: Mapping[str, Distribution]) -> list[Notice]:
    people = dict.fromkeys(model.compartments, 1.0)
    signed = {name: prior.low for name, prior in priors.items() if -np.inf < prior.low < 0}
    with np.errstate(all="ignore"):
        return [
            notice("negative_prior", name=name, low=f"{low:g}")
            for name, low in signed.items()
            if any(f.rate.evaluate(model.values({name: low}) | people) < 0 for f in model.flows)
        ]


def about_schedule(name: str, schedule: Series, counts: Iterable[Series]) -> list[Notice]:
    """A parameter's own table, whose times may all lie outside those of the counts."""
    own, fitted = schedule.known().periods, [p for one in counts for p in one.periods]
    if (
        len(own) < 2
        or not fitted
        or (own[0].begin <= max(fitted).end and min(fitted).begin <= own[-1].end)
    ):
        return []
    return [notice("schedule_apart", name=name, first=own[0].label, last=own[-1].label)]


def about_size(
    model: Model, priors: Mapping[str, Distribution], measure: Measure, series: Series
) -> list[Notice]:
    """Counts that the population cannot hold, at any values that the priors allow."""
    values = series.known().values
    if measure.noise not in _COUNTS or not len(values) or not _counts_people(model, measure):
        return []
    highest = {name: min(prior.high, 1e6 * abs(prior.typical)) for name, prior in priors.items()}
    people = max(_people(model, draws) for draws in ({}, highest))
    reporting = max(float(measure.reporting.evaluate(model.values(d))) for d in ({}, highest))
    most, renewed = people * max(reporting, 1), _is_renewed(model)
    count = values.sum() if measure.incidence and not renewed else values.max()
    if count <= most:
        details = {"series": measure.name, "count": f"{count:.15g}", "share": f"{reporting:g}"}
        return [notice("exceeds_population.reported", **details)] * bool(count > people * reporting)
    found = notice(
        "exceeds_population", series=measure.name, count=f"{count:.15g}", people=f"{people:.15g}"
    )
    if values.max() > _BEYOND_NOISE * most and not renewed:
        problem, _, remedy = found.text().partition(". ")
        raise RegionError(problem, remedy)
    return [found]


def _people(model: Model, draws: Mapping[str, float]) -> float:
    stated = model.values(draws)[model.population] if model.population else 0
    return float(max(stated, model.head_count(draws)))


def _counts_people(model: Model, measure: Measure) -> bool:
    """As opposed to an expression that may scale them."""
    if measure.incidence:
        return measure.quantity in flow_totals(model).values()
    return all(
        node.name in model.compartments
        if isinstance(node, Name)
        else isinstance(node, Op) and node.op == "+"
        for node in measure.quantity.walk()
    )


def _is_renewed(model: Model) -> bool:
    """Whether births or waning immunity can give more cases than there are people."""
    point = model.values() | dict.fromkeys(model.compartments, 1.0)
    exposed = {flow.source for flow in model.flows if flow.new_infection}
    with np.errstate(all="ignore"):
        return None in exposed or any(
            flow.rate.evaluate(point) != 0
            for flow in model.flows
            if flow.source is None or flow.target in exposed
        )
