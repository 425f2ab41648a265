"""Checks of a whole region, made before any fitting."""

from itertools import product

import numpy as np

from epifit.document import Document
from epifit.errors import InputError, listed, suggest
from epifit.language import Notice, notice
from epifit.model import roles
from epifit.model.expressions import total
from epifit.model.lint import imports, lint, require_r0
from epifit.model.loading import require
from epifit.model.reproduction import Reproduction
from epifit.model.system import Model
from epifit.study.distributions import Distribution, read_distribution
from epifit.study.region import Region, RegionError
from epifit.study.schema import StudyFile

_MOST_TRIED = 8  # priors, whose ends are tried in every combination


def require_data(region: Region) -> None:
    data = region.settings.data
    if data and region.observation_count < data.min_observations:
        raise RegionError(
            f"too little data: '{region.name}' has {region.observation_count} observation(s), and "
            f"a fit needs {data.min_observations}",
            "Add rows, or lower `min_observations` under `data`.",
        )
    periods = {end for series in region.observed for end in series.known().end}
    if region.settings.holdout and len(periods) < region.settings.holdout + 2:
        problem = f"too little data: '{region.name}' has {len(periods)} period(s) with a value"
        raise RegionError(problem, "Lower `holdout`, to leave at least 2 for the fit.")


def validate(region: Region, document: Document) -> None:
    model, file = region.model, region.settings
    used = used_parameters(region)
    scenarios = [
        value
        for scenario in region.scenarios.values()
        for value in (
            *scenario.parameters.values(),
            *scenario.initial.values(),
            *(pulse.share for pulse in scenario.pulses.values()),
        )
    ]
    stated = model.parameters_behind(total(scenarios).names)
    for name in dict.fromkeys([*file.parameters, *region.priors]):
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
        raise document.error(("parameters",), "the study has data and nothing to fit", remedy)
    for name in {"R0", "R_start"} & region.priors.keys():
        problem = f"'{name}' names a result, so it cannot also be a fitted parameter"
        raise document.error(("parameters", name), problem, f"Call it {name}_fitted, say.")
    _check_signs(region, document)
    outputs = ["R0", "peak", "total_cases", *(f"threshold_{name}" for name in model.controls)]
    for name in file.sensitivity_outputs:
        if name not in outputs:
            problem = f"'{name}' is not an output of the model"
            raise document.error(("sensitivity_outputs",), problem, suggest(name, outputs))
    with document.at("model"):
        require_r0(Reproduction(model))


def _check_signs(region: Region, document: Document) -> None:
    """Refuse what no choice of the fitted parameters can make right."""
    model = region.model
    values = model.values(t=model.start)
    for name, people in model.initial_state().items():
        if 0 <= people < np.inf:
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
        spread = () if measure.noise == "poisson" else (measure.spread,)
        for factor in (measure.reporting, *spread):
            value = factor.evaluate(values)
            poisson = value == 0 and factor in spread and measure.noise == "negative_binomial"
            if model.parameters_behind(factor.names).isdisjoint(region.priors) and not (
                value > 0 or poisson
            ):
                problem = f"the reporting or the spread of '{measure.name}' is {value:g}"
                raise document.error(("observe", measure.name), problem, "Make it above 0.")


def used_parameters(region: Region) -> frozenset[str]:
    model = region.model
    parts = [*model.initial.values(), *(pulse.share for pulse in model.pulses.values())]
    parts += [part for m in region.measures for part in (m.quantity, m.spread, m.reporting)]
    return model.parameters_behind(model.rate_names.union(*(part.names for part in parts)))


def read_ranges(model: Model, document: Document, file: StudyFile) -> dict[str, Distribution]:
    ranges = {}
    for name, entry in file.sensitivity.items():
        with document.at("sensitivity", name):
            require(name, model.parameters, "parameter")
            if (distribution := read_distribution(entry)) is None:
                raise InputError("this is not a range", "Write one such as uniform(1, 2).")
            ranges[name] = distribution
    return ranges


def model_warnings(region: Region) -> list[Notice]:
    """Doubts about the model as this region uses it."""
    model = region.model
    found = lint(model, frozenset(model.parameters) - region.inherited | used_parameters(region))
    if model.total_infected.evaluate(model.initial_state()) == 0 and not imports(
        Reproduction(model)
    ):
        found.append(notice("nobody_infected"))
    if not model.autonomous:
        found.append(notice("time_varying", time=f"{model.reference_time:g}"))
    if model.population:
        size = float(model.values()[model.population])
        state = Reproduction(model).invaded_state()
        groups = [sum(state[name] for name in group) for group in roles.populations(model)]
        births = [f.rate.evaluate(model.values() | state) for f in model.flows if f.source is None]
        if not any(births) and len(groups) == 1 and abs(groups[0] / size - 1) > 0.01:
            details = {"total": f"{groups[0]:g}", "size": f"{size:g}"}
            found.append(notice("initial_total", parameter=model.population, **details))
    return found
