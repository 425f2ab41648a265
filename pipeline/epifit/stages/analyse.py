"""The analysis on paper, at the best fit where there is one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from epifit.analysis.elasticities import elasticities
from epifit.analysis.thresholds import Threshold, threshold
from epifit.arrays import Array
from epifit.errors import InputError
from epifit.language import notice
from epifit.model.bifurcation import endemic_branch
from epifit.model.closed_forms import ClosedForms, Matrix, State
from epifit.model.equilibria import Equilibrium, equilibria
from epifit.model.hosts import hosts
from epifit.model.lint import imports, lint, require_r0
from epifit.model.loading import check_values, load_model, require
from epifit.model.parser import parse
from epifit.model.printing import to_text
from epifit.model.reproduction import Reproduction
from epifit.model.sparse import jacobian
from epifit.model.steady import SteadyState
from epifit.model.system import Model
from epifit.stages.fit import best_of
from epifit.stages.model import Derivation
from epifit.stages.results import Results, StageResult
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


@dataclass(frozen=True, eq=False)
class Analysis(StageResult):
    """Its fields are the keys of analysis.json."""

    stage = "analyse"

    R0: float
    R_start: float
    R0_squared: float | None  # where infection alternates between two populations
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

    def matrices(self) -> dict[str, Matrix | Array]:
        """F, V and K: as formulas where there are some, else as numbers."""
        formulas = self.formulas
        return {"F": formulas.F or self.F, "V": formulas.V or self.V, "K": formulas.K or self.K}

    def summary_entries(self) -> Mapping[str, object]:
        return {"elasticities": self.elasticities}


def run(region: Region, results: Results) -> Analysis:
    return on_paper(region.model.with_values(best_of(results)), results[Derivation].formulas)


def on_paper(model: Model, formulas: ClosedForms) -> Analysis:
    reproduction = Reproduction(model)
    r0 = float(reproduction.r0())
    f, v = reproduction.matrices()
    found: list[Equilibrium] = []
    slopes, bifurcation, notices = None, None, []
    if np.isfinite(r0) and not imports(reproduction):
        system = SteadyState(reproduction)
        branch = endemic_branch(reproduction, system)
        found, slopes = equilibria(reproduction, system, branch), _jacobian(model, system.names)
        people = np.isin(system.names, hosts(reproduction).infected)
        # Where people not listed as infected transmit, R0 is not where anything bifurcates.
        carriers = found[0].jacobian[np.ix_(system.infected, ~system.infected)].any()
        if len(branch.r0) > 1 and not carriers:
            level = (branch.points[:, :-1] * system.scale)[:, people].sum(axis=1)
            bifurcation = Bifurcation(branch.r0, level, branch.stable)
        persists = r0 < 1 and any(one.stability.verdict == "stable" for one in found[1:])
        if (branch.backward or persists) and not carriers:
            lowest = min(branch.lowest_r0, r0 if persists else 1.0)
            notices.append(notice("backward_bifurcation", critical=lowest))
    return Analysis(
        R0=r0,
        R_start=float(reproduction.r_start()),
        R0_squared=r0**2 if reproduction.alternates() else None,
        parameters={name: float(model.values()[name]) for name in model.parameters},
        elasticities={name: float(e) for name, e in elasticities(reproduction, {}).items()},
        thresholds={name: threshold(reproduction, name, {}) for name in model.controls},
        infected=list(model.infected),
        F=f,
        V=v,
        K=f @ np.linalg.pinv(v) if np.isfinite([f, v]).all() else f * np.nan,
        equilibria=[_described(equilibrium) for equilibrium in found],
        bifurcation=bifurcation,
        formulas=_confirmed(formulas, r0, model, found),
        jacobian=slopes,
        notices=tuple(notices),
    )


def _jacobian(model: Model, names: Sequence[str]) -> Jacobian:
    slopes = jacobian({name: model.equations[name] for name in names}, names)
    rows = [[to_text(row[n]) if n in row else "0" for n in names] for row in slopes.values()]
    return Jacobian(list(names), rows)


def _described(equilibrium: Equilibrium) -> DescribedEquilibrium:
    stability = equilibrium.stability
    return DescribedEquilibrium(
        equilibrium.kind,
        equilibrium.state,
        [
            [z.real, z.imag] if abs(z.imag) > 1e-7 * abs(z) else z.real
            for z in stability.eigenvalues
        ],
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

    def value(text: str, **more: float) -> Any:
        with np.errstate(all="ignore"):
            return parse(text).evaluate({"R0": r0} | model.values() | more)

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
    model = load_model(name)
    try:
        for key in settings:
            require(key, model.parameters, "parameter")
        model = model.with_values(
            {key: parse(str(v), model.parameters) for key, v in settings.items()}
        )
        check_values(model)
    except InputError as error:
        raise error.at("--set") from None
    return model


def analyse_model(model: Model) -> Analysis:
    """The whole analysis of a model alone. One without a disease-free state is refused."""
    from epifit.model.formulas import closed_forms

    try:
        reproduction, doubts = Reproduction(model), lint(model)
        require_r0(reproduction, doubts)
        for flow in imports(reproduction):
            problem = (
                f"the model has no disease-free state: `{to_text(flow.written)}` infects people "
                "even when nobody is infected"
            )
            raise InputError(problem, "Set that import to 0 to analyse the model without it.")
    except InputError as error:
        raise error.at(model.name) from None
    if not model.autonomous:
        doubts.append(notice("time_varying", time=f"{model.reference_time:g}"))
    analysis = on_paper(model, closed_forms(reproduction))
    return replace(analysis, notices=(*doubts, *analysis.notices))
