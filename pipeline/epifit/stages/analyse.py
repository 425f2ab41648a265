"""The analysis on paper, at the best fit where there is one."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from epifit.analysis.elasticities import elasticities
from epifit.analysis.thresholds import threshold
from epifit.errors import InputError
from epifit.language import notice
from epifit.model.bifurcation import endemic_branch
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
from epifit.stages import summary
from epifit.stages.records import Done, Record, best_of, plain
from epifit.study.region import Region


def run(region: Region, done: Done) -> Record:
    return on_paper(region.model.with_values(best_of(done)), done["model"]["formulas"])


def on_paper(model: Model, formulas: Record) -> Record:
    reproduction = Reproduction(model)
    r0 = float(reproduction.r0())
    f, v = reproduction.matrices()
    record: Record = {
        "R0": r0,
        "R_start": float(reproduction.r_start()),
        "R0_squared": r0**2 if reproduction.alternates() else None,
        "parameters": {name: model.values()[name] for name in model.parameters},
        "elasticities": elasticities(reproduction, {}),
        "thresholds": {name: threshold(reproduction, name, {}, {}) for name in model.controls},
        "infected": model.infected,
        "F": f,
        "V": v,
        "K": f @ np.linalg.pinv(v) if np.isfinite([f, v]).all() else f * np.nan,
        "equilibria": [],
        "bifurcation": None,
        "notices": [],
    }
    found: list[Equilibrium] = []
    if np.isfinite(r0) and not imports(reproduction):
        system = SteadyState(reproduction)
        branch = endemic_branch(reproduction, system)
        found = equilibria(reproduction, system, branch)
        slopes = jacobian({name: model.equations[name] for name in system.names}, system.names)
        record["jacobian"] = {
            "compartments": system.names,
            "rows": [
                [to_text(row[n]) if n in row else "0" for n in system.names]
                for row in slopes.values()
            ],
        }
        record["equilibria"] = [_described(equilibrium) for equilibrium in found]
        people = np.isin(system.names, hosts(reproduction).infected)
        # Where people not listed as infected transmit, R0 is not where anything bifurcates.
        carriers = found[0].jacobian[np.ix_(system.infected, ~system.infected)].any()
        if len(branch.r0) > 1 and not carriers:
            level = (branch.points[:, :-1] * system.scale)[:, people].sum(axis=1)
            record["bifurcation"] = {"R0": branch.r0, "infected": level, "stable": branch.stable}
        persists = r0 < 1 and any(one.stability.verdict == "stable" for one in found[1:])
        if (branch.backward or persists) and not carriers:
            lowest = min(branch.lowest_r0, r0 if persists else 1.0)
            record["notices"].append(notice("backward_bifurcation", critical=lowest))
    return record | {"formulas": _confirmed(formulas, model.values() | {"R0": r0}, model, found)}


def _described(equilibrium: Equilibrium) -> Record:
    stability = equilibrium.stability
    return {
        "kind": equilibrium.kind,
        "state": equilibrium.state,
        "eigenvalues": [
            [z.real, z.imag] if abs(z.imag) > 1e-7 * abs(z) else z.real
            for z in stability.eigenvalues
        ],
        "stable": stability.verdict == "stable",
        "verdict": stability.verdict,
        "neutral_zeros": stability.neutral,
        "jacobian": equilibrium.jacobian,
        "characteristic_polynomial": stability.polynomial,
        "routh_column": stability.routh,
    }


def _confirmed(
    formulas: Record, values: dict[str, Any], model: Model, found: list[Equilibrium]
) -> Record:
    """The formulas that reproduce the numbers, since a root may hold only for some values."""

    def value(text: str, **more: float) -> Any:
        with np.errstate(all="ignore"):
            return parse(text).evaluate(values | model.values() | more)

    def gives(text: str, number: float, size: float = 0.0) -> bool:
        return bool(np.isclose(value(text), number, rtol=1e-6, atol=1e-9 * size))

    def describes(texts: dict[str, str], state: dict[str, float]) -> bool:
        size = np.nanmax(list(state.values()))
        return all(gives(text, state[name], size) for name, text in texts.items())

    if "R0" in formulas and not gives(formulas["R0"], values["R0"]):
        return {}
    endemic = [
        next((texts for texts in formulas.get("endemic", []) if describes(texts, one.state)), None)
        for one in found
        if one.kind == "endemic"
    ]
    formulas = formulas | {"endemic": endemic}
    if "characteristic" in formulas and found:
        slopes = found[0].jacobian
        at = 0.37 * np.abs(np.linalg.eigvals(slopes)).max()
        product = np.prod(
            [value(f, **{formulas["variable"]: at}) for f in formulas["characteristic"]]
        )
        if np.isclose(product, np.linalg.det(at * np.eye(len(slopes)) - slopes), rtol=1e-6, atol=0):
            # A condition that is exactly on its edge belongs to a conserved total.
            neutral = found[0].stability.neutral
            return formulas | {
                "conditions": [c for c in formulas["conditions"] if value(c) or not neutral]
            }
    return {
        key: entry for key, entry in formulas.items() if key not in ("characteristic", "conditions")
    }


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


def analyse_model(model: Model) -> Record:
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
    return summary.analysis(plain(on_paper(model, closed_forms(reproduction))), doubts)
