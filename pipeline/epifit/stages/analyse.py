"""The analysis on paper, at the best fit where there is one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from epifit.analysis.elasticities import elasticities
from epifit.analysis.phases import phases
from epifit.analysis.thresholds import Threshold, threshold
from epifit.arrays import Array
from epifit.errors import InputError
from epifit.inference.quantities import Quantities
from epifit.language import notice
from epifit.model.bifurcation import endemic_branch
from epifit.model.closed_forms import ClosedForms, Matrix, State
from epifit.model.cycle import Cycle
from epifit.model.equilibria import Equilibrium, equilibria
from epifit.model.expressions import TIME, ZERO, Expr
from epifit.model.lint import about_time, imports, lint, require_r0
from epifit.model.loading import check_values, load_model
from epifit.model.parser import parse
from epifit.model.periodic import PeriodicReproduction, reproduction_of
from epifit.model.printing import to_text
from epifit.model.reproduction import Reproduction
from epifit.model.size import Growth, about_size, growth
from epifit.model.sparse import jacobian
from epifit.model.steady import SteadyState
from epifit.model.system import Model
from epifit.records import Number
from epifit.stages.model import Derivation
from epifit.stages.results import Results, StageResult
from epifit.stages.sample import best_of
from epifit.study.loading import DEFAULT_HORIZON
from epifit.study.region import Region


@dataclass(frozen=True, eq=False)
class DescribedEquilibrium:
    kind: str
    state: dict[str, float]  # NaN for a counting compartment that keeps growing
    eigenvalues: list[float | list[float]]  # a complex one as [real, imaginary]
    stable: bool
    verdict: str
    neutral_zeros: int
    jacobian: Array
    characteristic_polynomial: Array
    routh_column: Array


@dataclass(frozen=True)
class Jacobian:
    compartments: list[str]
    rows: Matrix


@dataclass(frozen=True, eq=False)
class Bifurcation:
    R0: Array
    infected: Array
    stable: Array


@dataclass(frozen=True)
class Floquet:
    period: float
    growth_rate: Number  # of a small infection, over whole cycles


@dataclass(frozen=True, eq=False)
class Analysis(StageResult):
    """Its fields are the keys of analysis.json."""

    stage = "analyse"

    R0: float
    R_start: float
    R0_squared: float | None  # where infection alternates between two populations
    derived: dict[str, float]
    parameters: dict[str, float]
    elasticities: dict[str, float]
    thresholds: dict[str, Threshold]
    infected: list[str]
    F: Array
    V: Array
    K: Array
    equilibria: list[DescribedEquilibrium]  # the disease-free one first
    bifurcation: Bifurcation | None
    formulas: ClosedForms  # those that reproduce the numbers
    jacobian: Jacobian | None = None
    periodic: Floquet | None = None  # then F, V and K are means over the cycle, and do not give R0
    people: list[str] | None = None
    growth: Growth | None = None  # then the one equilibrium is that of the shares

    def matrices(self) -> dict[str, Matrix | Array]:
        """F, V and K: as formulas where there are some, else as numbers."""
        formulas = self.formulas
        both = {"F": formulas.F or self.F, "V": formulas.V or self.V}
        return both if self.periodic else both | {"K": formulas.K or self.K}

    def summary_entries(self) -> Mapping[str, object]:
        return {"elasticities": self.elasticities, "periodic": self.periodic}


def run(region: Region, results: Results) -> Analysis:
    model = region.model.with_values(best_of(results))
    return on_paper(model, results[Derivation].formulas, region.end, region.derived)


def on_paper(
    model: Model,
    formulas: ClosedForms,
    end: float | None = None,
    derived: Mapping[str, Expr] | None = None,
) -> Analysis:
    """`end` is how far a trend is followed."""
    quantities = Quantities(model, (), derived)
    reproduction = quantities.reproduction
    estimates = {name: float(value) for name, value in quantities({}).items()}
    r0, (f, v) = estimates["R0"], reproduction.matrices()
    found: list[Equilibrium] = []
    slopes, bifurcation, floquet, notices = None, None, None, []
    growing = growth(reproduction)
    if isinstance(reproduction, PeriodicReproduction) and not reproduction.cycle.idle():
        floquet = Floquet(reproduction.cycle.length(), reproduction.growth_rate())
    elif not growing and np.isfinite(r0) and not imports(plain := Reproduction(model)):
        system = SteadyState(plain)
        branch = endemic_branch(plain, system)
        found, slopes = equilibria(plain, system, branch), _jacobian(model, system.names)
        people = np.isin(system.names, model.infected_people)
        # Where people not listed as infected transmit, R0 is not where anything bifurcates.
        carriers = found[0].jacobian[np.ix_(system.infected, ~system.infected)].any()
        if len(branch.r0) > 1 and not carriers:
            level = (branch.points[:, :-1] * system.scale)[:, people].sum(axis=1)
            bifurcation = Bifurcation(branch.r0, level, branch.stable)
        persists = r0 < 1 and any(one.stability.verdict == "stable" for one in found[1:])
        if (branch.backward or persists) and not carriers:
            lowest = min(branch.lowest_r0, r0 if persists else 1.0)
            notices.append(notice("backward_bifurcation", critical=lowest))
    changing = phases(model, {}, end or model.start + DEFAULT_HORIZON[model.time_unit])
    lasts = changing is None or changing.rises(1) is None
    described = [_described(model, equilibrium) for equilibrium in found]
    if floquet:
        described = [_invaded(reproduction, np.array([floquet.growth_rate]), 1 / floquet.period)]
    elif growing and np.isfinite(r0):
        described = [_invaded(reproduction, np.linalg.eigvals(f - v), np.abs(v).max())]
    formulas = _in_time(reproduction) if floquet else _confirmed(formulas, r0, model, found)
    notices += about_size(reproduction, formulas.R_share) if np.isfinite(r0) else []
    notices += [notice("next_generation.contradicted")] * reproduction.contradicted()
    return Analysis(
        R0=r0,
        R_start=estimates["R_start"],
        R0_squared=estimates.get("R0_squared"),
        derived={name: estimates[name] for name in derived or ()},
        parameters={name: float(v) for name, v in _values(model, formulas).items() if name != TIME},
        elasticities={name: float(e) for name, e in elasticities(reproduction, {}).items()},
        thresholds={n: threshold(reproduction, n, {}).lasting(lasts) for n in model.controls},
        infected=list(model.infected),
        F=f,
        V=v,
        K=f @ np.linalg.pinv(v) if np.isfinite([f, v]).all() else f * np.nan,
        equilibria=described,
        bifurcation=bifurcation,
        formulas=formulas,
        jacobian=slopes,
        periodic=floquet,
        people=list(model.people),
        growth=growing,
        notices=tuple(notices),
    )


def _jacobian(model: Model, names: Sequence[str]) -> Jacobian:
    slopes = jacobian({name: model.equations[name] for name in names}, names)
    rows = [[to_text(row[n]) if n in row else "0" for n in names] for row in slopes.values()]
    return Jacobian(list(names), rows)


def _in_time(reproduction: Reproduction) -> ClosedForms:
    """F(t) and V(t), in terms of the compartments on the disease-free orbit."""
    held = Reproduction(Cycle(reproduction.model).model)
    names = held.model.infected
    absent = dict.fromkeys(names, ZERO)
    f, v = (
        [[to_text(matrix[row].get(n, ZERO).substitute(absent)) for n in names] for row in names]
        for matrix in (held.new_infections, held.transitions)
    )
    return ClosedForms(F=f, V=v)


def _invaded(reproduction: Reproduction, rates: Array, usual: float) -> DescribedEquilibrium:
    """A disease-free state that is not at rest. `rates` are those of a small infection."""
    fastest, none = rates.real.max() / usual, np.zeros(0)
    verdict = "stable" if fastest < -1e-7 else "unstable" if fastest > 1e-7 else "marginal"
    state = {name: float(amount) for name, amount in reproduction.invaded_state().items()}
    return DescribedEquilibrium(
        "disease_free",
        reproduction.model.totals(state),
        _listed(np.sort_complex(rates)),
        verdict == "stable",
        verdict,
        0,
        none,
        none,
        none,
    )


def _listed(eigenvalues: Array) -> list[float | list[float]]:
    return [[z.real, z.imag] if abs(z.imag) > 1e-7 * abs(z) else z.real for z in eigenvalues]


def _values(model: Model, formulas: ClosedForms) -> dict[str, Any]:
    """Of the parameters in their order, and of what the formulas have named."""
    values = model.values()
    named = {
        name: parse(one.value).evaluate(values) for name, one in (formulas.named or {}).items()
    }
    return {name: values[name] for name in (*model.parameters, TIME)} | named


def _described(model: Model, equilibrium: Equilibrium) -> DescribedEquilibrium:
    stability = equilibrium.stability
    return DescribedEquilibrium(
        equilibrium.kind,
        model.totals(equilibrium.state),
        _listed(stability.eigenvalues),
        stable=stability.verdict == "stable",
        verdict=stability.verdict,
        neutral_zeros=stability.neutral,
        jacobian=equilibrium.jacobian,
        characteristic_polynomial=np.asarray(stability.polynomial),
        routh_column=np.asarray(stability.routh),
    )


def _confirmed(
    formulas: ClosedForms, r0: float, model: Model, found: list[Equilibrium]
) -> ClosedForms:
    """The formulas that reproduce the numbers, since a root may hold only for some values."""
    values = _values(model, formulas)

    def value(text: str, **more: float) -> Any:
        with np.errstate(all="ignore"):
            return parse(text).evaluate({"R0": r0} | values | more)

    def gives(text: str, number: float, size: float = 0.0) -> bool:
        return bool(np.isclose(value(text), number, rtol=1e-6, atol=1e-9 * size))

    def describes(texts: State, state: dict[str, float]) -> bool:
        size = np.nanmax(list(state.values()))
        return all(gives(text, state[name], size) for name, text in texts.items())

    if formulas.R0 and not gives(formulas.R0, r0):
        return ClosedForms()
    endemic = [
        next(
            (texts for texts in formulas.endemic or () if texts and describes(texts, one.state)),
            None,
        )
        for one in found
        if one.kind == "endemic"
    ]
    formulas = replace(formulas, endemic=endemic)
    if formulas.characteristic and formulas.variable and found:
        slopes = found[0].jacobian
        at = 0.37 * np.abs(np.linalg.eigvals(slopes)).max()
        product = np.prod([value(f, **{formulas.variable: at}) for f in formulas.characteristic])
        if np.isclose(product, np.linalg.det(at * np.eye(len(slopes)) - slopes), rtol=1e-6, atol=0):
            # A condition that is exactly on its edge belongs to a conserved total.
            neutral = found[0].stability.neutral
            kept = [c for c in formulas.conditions or () if value(c) or not neutral]
            return replace(formulas, conditions=kept)
    return replace(formulas, characteristic=None, conditions=None)


def with_settings(name: str | Path, settings: Mapping[str, float | str]) -> Model:
    """A built-in model or a model file, with some parameters set."""
    model = load_model(name, settings)
    try:
        model = model.with_values(
            {
                name: model.read(str(value), model.parameters, group)
                for key, value in settings.items()
                for name, group in model.versions(key).items()
            }
        )
        check_values(model)
    except InputError as error:
        raise error.at("--set") from None
    return model


def analyse_model(model: Model) -> Analysis:
    """The whole analysis of a model alone. One without a disease-free state is refused."""
    from epifit.model.formulas import closed_forms

    try:
        reproduction, doubts = reproduction_of(model), lint(model)
        require_r0(reproduction, doubts)
        for flow in imports(reproduction):
            problem = (
                f"the model has no disease-free state: `{to_text(flow.written)}` infects people "
                "even when nobody is infected"
            )
            raise InputError(problem, "Set that import to 0 to analyse the model without it.")
    except InputError as error:
        raise error.at(model.name) from None
    doubts += about_time(model, f"t = {model.reference_time:g}")
    periodic = reproduction.cycle and not reproduction.cycle.idle()
    formulas = ClosedForms() if periodic else closed_forms(Reproduction(model))
    analysis = on_paper(model, formulas)
    return replace(analysis, notices=(*doubts, *analysis.notices))
