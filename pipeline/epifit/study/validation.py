"""Checks of a whole region, made before any fitting."""

from dataclasses import replace
from itertools import product

import numpy as np

from epifit.document import Document
from epifit.errors import InputError, listed, suggest
from epifit.language import Notice, notice
from epifit.model import roles
from epifit.model.cycle import Cycle
from epifit.model.expressions import ZERO, Expr, Name, total
from epifit.model.lint import about_time, imports, lint, require_r0
from epifit.model.parser import constant, parse
from epifit.model.periodic import reproduction_of
from epifit.model.reproduction import Reproduction
from epifit.model.system import START, Model
from epifit.solver.breaks import steps_in
from epifit.solver.endemic import EndemicSolver
from epifit.study.distributions import Distribution, read_distribution
from epifit.study.region import Region, RegionError
from epifit.study.schema import StudyFile

_MOST_TRIED = 8  # priors, whose ends are tried in every combination
_MOST_DRAWN = 500  # values from the priors, among which one must be endemic


def require_data(region: Region) -> None:
    data = region.settings.data
    if region.pooled:
        return  # it can borrow what it lacks
    if data and region.observation_count < data.min_observations:
        raise RegionError(
            f"too little data: '{region.name}' has {region.observation_count} observation(s), and "
            f"a fit needs {data.min_observations}",
            "Add rows, or lower `min_observations` under `data`.",
        )
    if region.settings.backtest and not region.on_paper:
        earlier = before_backtest(region).observation_count
        if not (data.min_observations if data else 0) <= earlier < region.observation_count:
            problem = f"too little data: '{region.name}' has {earlier} of its "
            problem += f"{region.observation_count} values before the backtest"
            raise RegionError(problem, "Move `from` under `backtest`, to leave some on each side.")
    periods = {end for series in region.observed for end in series.known().end}
    if region.settings.holdout and len(periods) < region.settings.holdout + 2:
        problem = f"too little data: '{region.name}' has {len(periods)} period(s) with a value"
        raise RegionError(problem, "Lower `holdout`, to leave at least 2 for the fit.")


def before_backtest(region: Region) -> Region:
    """The region as it was known when the backtest begins."""
    assert region.settings.backtest
    first = region.settings.backtest.first
    period = region.clock.period(first)
    # A plain number closes its period, so the one that is named must be left out.
    cut = region.clock.read(first) if period else region.clock.time(constant(first)) - 2e-9
    return region.with_observed([one.take(one.end <= cut + 1e-9) for one in region.observed])


def before_holdout(region: Region) -> Region:
    """Without the periods that are held out."""
    known = [series.known() for series in region.observed]
    ends = np.unique(np.concatenate([series.end for series in known]))
    cut = ends[-region.settings.holdout :].min(initial=np.inf)
    return region.with_observed([series.take(series.end < cut) for series in known])


def earlier_parts(region: Region) -> dict[str, Region]:
    """What is fitted for each test of forecasts, by its key in the study."""
    cuts = {"backtest": before_backtest, "holdout": before_holdout}
    return {key: cut(region) for key, cut in cuts.items() if getattr(region.settings, key)}


def validate(region: Region, document: Document) -> None:
    model, file = region.model, region.settings
    used = used_parameters(region)
    scenarios = [
        value
        for scenario in region.scenarios.values()
        for value in (
            *scenario.parameters.values(),
            *scenario.initial.values(),
            *(Name(name) for pulse in scenario.pulses.values() for name in pulse.names),
        )
    ]
    stated = model.parameters_behind(
        total([*scenarios, *region.derived.values()]).names | planning_names(region)
    )
    for name in dict.fromkeys([*file.parameters, *region.priors]):
        if name not in model.parameters or name in model.known - region.priors.keys():
            continue  # its versions in the groups stand for it
        if name not in used and (name in region.priors or name not in {*stated, *region.inherited}):
            remedy = (
                f"Remove it, or use it. {suggest(name, sorted(used & model.parameters.keys()))}"
            )
            raise document.error(
                ("parameters", name), f"nothing uses the parameter '{name}'", remedy
            )
    if region.on_paper and region.priors:
        name = next(iter(region.priors))
        remedy = "Give it a number; a range belongs under `sensitivity`."
        raise document.error(
            ("parameters", name), f"'{name}' has a prior, and no data to fit", remedy
        )
    if not region.on_paper and not region.priors:
        remedy = "Give a parameter a distribution, such as uniform(0, 1)."
        where = "the study" if region.source.only_region else f"'{region.name}'"
        own = ("regions",) if file.regions else ("parameters",)
        raise document.error(own, f"{where} has data and nothing to fit", remedy)
    for name in {"R0", "R_start"} & region.priors.keys():
        problem = f"'{name}' names a result, so it cannot also be a fitted parameter"
        raise document.error(("parameters", name), problem, f"Call it {name}_fitted, say.")
    if file.backtest and region.on_paper:
        raise document.error(("backtest",), "a backtest needs data", "Add a table, or remove it.")
    _check_signs(region, document)
    outputs = ["R0", "peak", "total_cases", *(f"threshold_{name}" for name in model.controls)]
    for name in file.sensitivity_outputs:
        if name not in outputs:
            problem = f"'{name}' is not an output of the model"
            raise document.error(("sensitivity_outputs",), problem, suggest(name, outputs))
    with document.at("model"):
        require_r0(reproduction_of(model))
    _check_rhythms(region, document)
    _check_dates(region, document)
    if model.endemic:
        with document.at("initial"):
            _require_endemic(region)


def _check_rhythms(region: Region, document: Document) -> None:
    """Times at which the solver restarts are the same for every draw."""
    model = region.model
    places: dict[tuple[str, ...], Expr | None] = {
        ("pulses", name, "every"): parse(entry.every or "0")
        for name, entry in region.settings.pulses.items()
    }
    places["initial",] = Cycle(model).season if model.endemic else None
    for keys, rhythm in places.items():
        for name in model.parameters_behind((rhythm or ZERO).names) & region.priors.keys():
            problem = f"'{name}' sets the length of the cycle, which cannot be fitted here"
            raise document.error(keys, problem, "Give it a number.")


def _check_dates(region: Region, document: Document) -> None:
    model = region.model
    if model.waits and model.endemic:
        problem = "an endemic disease has no start to fit"
        raise document.error(("start",), problem, "State the start, or give the compartments.")
    shifts = [one.shift for one in steps_in(p.value for p in model.parameters.values())]
    shifts += [*(pulse.shift for pulse in model.pulses.values()), *[Name(START)] * model.waits]
    timing = model.parameters_behind(total(shifts).names)
    for name in sorted(timing & {*region.priors, *region.chance.drifts}) if region.chance else ():
        problem = f"'{name}' is a time, which cannot be fitted with drift or whole people"
        remedy = "Fit it without those first, and then state it."
        raise document.error(("start",) if name == START else ("parameters", name), problem, remedy)


def _require_endemic(region: Region) -> None:
    """Refuse a study none of whose values let the disease persist."""
    model, random = region.model, np.random.default_rng(1)
    draws = {name: prior.spread(random, _MOST_DRAWN) for name, prior in region.priors.items()}
    if EndemicSolver(model, draws).persists(draws).any():
        return
    r0 = np.nanmax(reproduction_of(replace(model, pulses={})).r0(draws), initial=0)
    where = "at any value that the priors allow" if draws else "at these values"
    if r0 <= 1:
        problem = f"the disease cannot be endemic {where}: R0 is at most {r0:.3g}"
        raise InputError(problem, "Raise transmission, or give the compartments under `initial`.")
    raise InputError(
        f"the model has no endemic state {where}: every epidemic burns out, or is stopped",
        "Give it births or waning immunity, or give the compartments under `initial`.",
    )


def _check_signs(region: Region, document: Document) -> None:
    """Refuse what no choice of the fitted parameters can make right."""
    model = region.model
    values = model.values(t=model.start)
    for name, people in model.initial_state().items():
        if 0 <= people < np.inf or model.endemic:
            continue
        fitted = sorted(model.parameters_behind(model.initial[name].names) & region.priors.keys())
        if not fitted:
            problem = f"'{name}' starts at {people:g}"
            raise document.error(("initial", name), problem, "Make it zero or more.")
        ends = product(*((region.priors[one].low, region.priors[one].high) for one in fitted))
        with np.errstate(all="ignore"):
            states = (model.initial_state(dict(zip(fitted, end, strict=True))) for end in ends)
            if len(fitted) <= _MOST_TRIED and all(state[name] < 0 for state in states):
                problem = f"'{name}' starts below 0 at any value of {listed(fitted)}"
                remedy = "Correct the prior, or the population."
                raise document.error(("initial", name), problem, remedy)
    for measure in region.measures:
        spread = () if measure.noise in ("poisson", "binomial") else (measure.spread,)
        for factor in (measure.reporting, *spread):
            value = factor.evaluate(values)
            poisson = value == 0 and factor in spread and measure.noise.endswith("binomial")
            if model.parameters_behind(factor.names).isdisjoint(region.priors) and not (
                value > 0 or poisson
            ):
                problem = f"the reporting or the spread of '{measure.name}' is {value:g}"
                raise document.error(("observe", measure.name), problem, "Make it above 0.")
        if measure.is_survey and measure.spread.evaluate(values) >= 1:
            problem = (
                "a survey's dispersion is the correlation between those tested, and is below 1"
            )
            raise document.error(
                ("observe", measure.name), problem, "Try 0.01, or leave it to be fitted."
            )


def planning_names(region: Region) -> frozenset[str]:
    return frozenset().union(
        *(one.names for one in (region.rounds, region.costs, region.optimal) if one)
    )


def used_parameters(region: Region) -> frozenset[str]:
    model = region.model
    parts = [*model.initial.values(), *map(Name, model.pulse_names), model.period or ZERO]
    parts += [parse(entry.every) for entry in region.settings.pulses.values() if entry.every]
    parts += map(Name, region.chance.names if region.chance else ())
    parts += [part for m in region.measures for part in (m.quantity, m.spread, m.reporting)]
    parts += [Name(START)] * model.waits
    parts += [Name(model.population)] if model.groups and model.population else []
    return model.parameters_behind(model.rate_names.union(*(part.names for part in parts)))


def read_ranges(model: Model, document: Document, file: StudyFile) -> dict[str, Distribution]:
    ranges: dict[str, Distribution] = {}
    for name, entry in file.sensitivity.items():
        with document.at("sensitivity", name):
            versions = model.versions(name)
            if (distribution := read_distribution(entry)) is None:
                raise InputError("this is not a range", "Write one such as uniform(1, 2).")
            if entry.pooled:
                raise InputError("a range cannot be pooled", "Pool it under `parameters`.")
            ranges |= dict.fromkeys(versions, distribution)
    return ranges


def model_warnings(region: Region) -> list[Notice]:
    """Doubts about the model as this region uses it."""
    model = region.model
    used = used_parameters(region) | model.parameters_behind(
        total(region.derived.values()).names | planning_names(region)
    )
    found = lint(model, frozenset(model.parameters) - region.inherited | used)
    seeded = model.endemic or any(model.initial_state()[name] for name in model.infected)
    if not seeded and not imports(Reproduction(model)):
        found.append(notice("nobody_infected"))
    found += about_time(model, region.r0_moment)
    if model.population:
        size = float(model.values()[model.population])
        state = Reproduction(model).invaded_state()
        people, point = sum(state[name] for name in model.people), model.values() | state
        births = [f for f in model.flows if f.source is None and f.target in model.people]
        whole = sum(g[0] in model.written.people for g in roles.populations(model.written)) == 1
        if (
            whole
            and not any(f.rate.evaluate(point) for f in births)
            and abs(people / size - 1) > 0.01
        ):
            details = {"total": f"{people:g}", "size": f"{size:g}"}
            found.append(notice("initial_total", parameter=model.population, **details))
    return found
