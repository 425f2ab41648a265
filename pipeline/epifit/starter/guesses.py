"""Starting values and priors for any model, from its structure and the size of the data."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from epifit.analysis.elasticities import elasticities
from epifit.cases.periods import DAYS
from epifit.errors import InputError
from epifit.language import Notice, notice
from epifit.model import roles
from epifit.model.expressions import Expr, Num, Steps
from epifit.model.formulas import closed_forms
from epifit.model.lint import require_r0
from epifit.model.printing import to_text
from epifit.model.reproduction import Reproduction
from epifit.model.system import Model
from epifit.solver.endemic import EndemicSolver

_R0_RANGE = (0.5, 20.0)
_TOO_QUICK = 10  # stays in the slowest infected stage that fit into one period


@dataclass(frozen=True)
class Timing:
    unit: str
    step: float  # between observations
    span: float


class Entry(NamedTuple):
    name: str
    value: str  # or a prior
    comment: str = ""


@dataclass(frozen=True)
class Guess:
    parameters: list[Entry]
    initial: dict[str, str] | None  # None for the endemic state
    observed: str
    observed_comment: str
    population: str | None
    placeholders: dict[str, str]  # the values that are only guesses
    remarks: list[Notice]  # on what was chosen
    more: Sequence[str] = ()  # further lines of the study
    notes: Mapping[str, str] | None = None
    reporting: str = "reporting"


def guess(
    model: Model,
    timing: Timing,
    counted: float,
    sizes: Sequence[float],
    prevalence: bool,
    endemic: bool,
) -> Guess:
    """`counted` is the most cases of any region, and `sizes` the populations if they are known.

    Priors are written in terms of the population, so that they suit each region, and still do when
    a guessed population is replaced.
    """
    if model.groups:
        problem = "a study cannot be drafted for a model with groups"
        raise InputError(problem, "Draft it for the model without them, then add `groups` to it.")
    first = {
        name: model.initial[model.locate(name)[0][1][0]] for name in model.written.compartments
    }
    model = replace(model.written, initial=first, controls=model.controls)
    size, counted = min(sizes, default=None), max(counted, 1)
    model = _in_unit(model.with_values(model.starting_values), timing.unit)
    population = model.population or ("N" if "N" in model.parameters else None)
    comments = {
        name: f"ASSUMED: {p.description.get('en', 'as in the model file')}"
        for name, p in model.parameters.items()
    }
    if population:
        model = model.with_values(
            {population: size or 10 ** math.ceil(math.log10(5 * max(counted, 200)))}
        )
        comments[population] = "population" if size else "ASSUMED: put the real population here"
    elif size:
        raise InputError("the model has no parameter for its population", "Leave out --population.")
    reproduction = Reproduction(model)
    require_r0(reproduction)
    stated = {n: p.value for n, p in model.parameters.items() if not isinstance(p.value, Steps)}
    entries = {name: to_text(value) for name, value in stated.items()}
    slopes = {name: float(slope) for name, slope in elasticities(reproduction, {}).items()}
    crowding = slopes.pop(population or "", 0.0)  # how R0 grows with the population

    def scaled(value: float, power: float) -> str:
        if not population or not power:
            return f"{value:.2g}"
        factor = {1.0: f"* {population}", -1.0: f"/ {population}"}.get(
            power, f"* {population}^({power:g})"
        )
        return f"{value / model.values()[population] ** power:.2g} {factor}"

    driver = _driver(reproduction, slopes)
    low, high = (
        model.values()[driver] * (aim / float(reproduction.r0())) ** (1 / slopes[driver])
        for aim in _R0_RANGE
    )
    power = round(-crowding / slopes[driver], 1)
    entries[driver] = f"loguniform({scaled(low, power)}, {scaled(high, power)})"
    comments[driver] = (
        f"{model.parameters[driver].description.get('en', driver)}: "
        f"an R0 of about {_R0_RANGE[0]:g} to {_R0_RANGE[1]:g}"
    )
    lasting = endemic and bool(
        EndemicSolver(model, [driver]).persists({driver: np.sqrt(low * high)})[0]
    )
    remarks = [notice("read.endemic.seen")] * lasting + [notice("unsuitable.burns_out")] * (
        endemic and not lasting
    )
    slowest = np.abs(np.linalg.eigvals(reproduction.matrices()[1])).min()
    if not endemic and slowest * timing.step > _TOO_QUICK:
        remarks.append(notice("unsuitable.too_quick"))

    people = model.infected_people
    passing = frozenset().union(*(flow.rate.names for flow in model.flows if flow.new_infection))
    infectious = next((name for name in people if name in passing), people[-1])
    group = next(group for group in roles.populations(model) if infectious in group)
    state = reproduction.invaded_state()
    seed = next(
        name for name in ("I0", "I_start", "infected_at_start") if name not in {*entries, *state}
    )
    # The other stages of infection start in the proportions in which they would settle.
    entered = np.array(
        [name in reproduction.entries and name in group for name in model.infected], float
    )
    stays = dict(
        zip(model.infected, np.linalg.solve(reproduction.matrices()[1], entered), strict=True)
    )
    stages = {n: stays[n] / stays[infectious] for n in people if n in group and stays[n] > 0} or {
        infectious: 1
    }
    most = float(sum(state[name] for name in group)) / 4 / sum(stages.values())
    if not lasting:
        entries[seed] = f"loguniform({min(0.1, most / 1e4):.2g}, {scaled(most, 1)})"
        comments[seed] = "infectious at the start"
    if "reporting" not in entries:
        largest = most * (max(sizes) / min(sizes) if sizes else 1)
        entries["reporting"], comments["reporting"] = (
            f"loguniform({min(1e-3, counted / largest / 1e3):.1g}, 1)",
            "the share of cases that the table counts",
        )

    forms = closed_forms(reproduction, only="disease_free")
    rest = {} if forms.named else forms.disease_free or {}
    initial = {
        name: rest.get(name, f"{float(amount):.6g}") for name, amount in state.items() if amount
    }
    if population:
        everyone = model.values()[population]
        initial |= {name: population for name in group if np.isclose(state[name], everyone)}
    source = max(group, key=lambda name: state[name])
    initial |= {
        n: seed if n == infectious else f"{ratio:.2g} * {seed}" for n, ratio in stages.items()
    }
    initial[source] = " - ".join([initial[source], *stages])
    onset = next(flow.name for flow in model.flows if flow.target == infectious)
    observed, other = (
        (infectious, f"new cases, `incidence: {onset}`")
        if prevalence
        else (onset, f"people ill at a time, `prevalence: {infectious}`")
    )
    return Guess(
        [Entry(n, v, comments[n]) for n, v in entries.items()],
        None if lasting else initial,
        observed,
        f"or, for {other}",
        population,
        {
            name: entries[name]
            for name, parameter in model.parameters.items()
            if comments[name].startswith("ASSUMED")
            and not parameter.value.names
            and model.values()[name]
        },
        remarks,
    )


def _in_unit(model: Model, unit: str) -> Model:
    """The model with its rates converted, so that a new time unit describes the same disease."""
    factor = Num(float(f"{DAYS[unit] / DAYS[model.time_unit]:.4g}"))
    changes: dict[str, Expr] = {
        name: parameter.value * factor
        for name, parameter in model.parameters.items()
        if parameter.unit.endswith("/time") and not parameter.value.names
    }
    return replace(model.with_values(changes), time_unit=unit)


def _driver(reproduction: Reproduction, slopes: dict[str, float]) -> str:
    """The parameter that drives transmission."""
    model = reproduction.model
    infections = [f for f in model.flows if f.new_infection and f.target in model.people]
    candidates = [
        n for n in slopes if any(n in model.parameters_behind(f.rate.names) for f in infections)
    ]
    candidates = [n for n in candidates if slopes[n] > 0 and n not in model.controls] or [
        n for n in slopes if slopes[n] > 0
    ]
    if not candidates:
        raise InputError(
            "no parameter raises R0 at the model's values", "Give transmission a value above 0."
        )
    return max(candidates, key=lambda name: round(slopes[name], 3))
