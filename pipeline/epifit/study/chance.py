"""The `drift` of parameters and the `stochastic` setting, as parameters and a `Chance`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from importlib.util import find_spec

import numpy as np

from epifit.document import Document
from epifit.errors import InputError
from epifit.model.expressions import TIME, Name
from epifit.model.parser import constant
from epifit.model.printing import to_text
from epifit.model.reading import require
from epifit.model.system import Model
from epifit.solver import steps
from epifit.study.changes import Entries, Keys
from epifit.study.region import Chance, Drift, Observed
from epifit.study.schema import ParameterEntry, StudyFile, ValueEntry

_MOST_STEPS = 100_000  # over the table
_STEPS_ON_PAPER = 2000  # at least; with nothing to fit, short steps cost little
_WORDS = {
    "sd": {"en": "size of the drift in {}", "id": "besar hanyutan {}"},
    "memory": {"en": "memory of the drift in {}", "id": "ingatan hanyutan {}"},
    "noise": {"en": "noise in {}", "id": "derau pada {}"},
}


def expanded(
    entries: Entries, file: StudyFile, model: Model, document: Document
) -> tuple[Entries, Chance | None]:
    """Each part of a drift or a noise becomes a parameter, unless it only names one."""
    found: Entries = {}

    def part(owner: str, role: str, keys: Keys, given: ValueEntry) -> Name:
        if given.value in (*entries, *model.parameters) and not given.plausible:
            return Name(given.value or "")
        name = f"{owner}_{role}"
        if name in (*entries, *model.parameters):
            problem = f"this would be named {name}, which is taken"
            raise document.error(keys, problem, f"Write {name} here, or rename that parameter.")
        words = {code: text.format(owner) for code, text in _WORDS[role].items()}
        extras = {"description": words, "unit": "time" * (role == "memory")}
        found[name] = (
            keys,
            ParameterEntry.model_validate(given.model_dump(exclude_none=True) | extras),
        )
        return Name(name)

    drifts = {}
    for name, (keys, entry) in entries.items():
        found[name] = keys, entry
        if drift := entry.drift:
            own = any((entry.value, entry.prior, entry.steps, entry.column))
            if own and drift.around:
                problem = "the parameter has both a value and `around`"
                raise document.error(keys, problem, "Keep one: the drift multiplies it.")
            if drift.around:
                found[name] = (
                    keys,
                    entry.model_copy(update=drift.around.model_dump(exclude_none=True)),
                )
            elif not own and name in model.parameters:
                value = to_text(model.parameters[name].value)
                found[name] = keys, entry.model_copy(update={"value": value})
            sd = part(name, "sd", (*keys, "drift", "sd"), drift.sd)
            memory = (
                part(name, "memory", (*keys, "drift", "memory"), drift.memory)
                if drift.memory
                else None
            )
            drifts[name] = Drift(sd, memory)
    noise = {}
    for flow, given in (file.stochastic.noise if file.stochastic else {}).items():
        keys = ("stochastic", "noise", flow)
        with document.at(*keys):
            require(flow, dict.fromkeys(one.name for one in model.flows), "flow")
        noise[flow] = part(flow, "noise", keys, given)
    whole = file.stochastic is not None
    return found, Chance(drifts, whole, noise=noise) if drifts or whole else None


def completed(
    chance: Chance,
    file: StudyFile,
    model: Model,
    observed: Sequence[Observed],
    span: float,
    document: Document,
) -> Chance:
    """With its step, and checked against the model."""
    if not find_spec("numba"):
        remedy = "Install it, as with `conda install numba`; or leave them out (init --no-drift)."
        raise document.error((), "drift and chance need Numba, which is not installed", remedy)
    for name in chance.drifts.keys() - model.parameters.keys():
        problem = f"'{name}' differs by group, so it has no one value to drift"
        remedy = "Let a factor of it that all groups share drift instead."
        raise document.error(("parameters", name), problem, remedy)
    _check_parts(chance, model.values(), model, document)
    if file.stochastic is None:
        return chance
    lengths = np.concatenate([[], *(np.diff(np.union1d(one.begin, one.end)) for one in observed)])
    period = float(np.median(lengths)) if len(lengths) else 1.0
    with document.at("stochastic", "step"):
        step = (
            constant(file.stochastic.step) if file.stochastic.step else steps.whole(model, period)
        )
        while not (file.stochastic.step or len(lengths)) and span / step < _STEPS_ON_PAPER:
            step /= 2
        if not max(lengths.sum(), period) / _MOST_STEPS < step < np.inf:
            problem = f"a step of {step:g} is not above 0, or makes over {_MOST_STEPS} of them"
            raise InputError(problem, "State a longer `step`, or use `drift` without whole people.")
    with document.at("stochastic"):
        if model.head_count() < 2:
            problem = "the compartments hold shares, and not whole people"
            raise InputError(problem, "Give the population's real size.")
        if file.profiles:
            problem = "profiles need a smooth likelihood, which whole people do not have"
            raise InputError(problem, "Remove `profiles`, and read the posterior figure.")
    step = min(step, float(lengths.max()) if len(lengths) else period)
    return replace(chance, step=step, step_is_chosen=not file.stochastic.step)


def _check_parts(
    chance: Chance, values: Mapping[str, float], model: Model, document: Document
) -> None:
    for name in sorted(chance.names):
        changing = not model.parameters_behind(frozenset([name])).isdisjoint({TIME, *chance.drifts})
        memory = Name(name) in [drift.memory for drift in chance.drifts.values()]
        if changing or values[name] < 0 or (memory and values[name] == 0):
            problem = f"'{name}' sets a drift or a noise, and is negative, 0 or changing"
            remedy = "Give it one value or prior. A size may be 0, and a memory must be above it."
            raise document.error(("parameters", name), problem, remedy)
