"""Sentences that say how to read a model's equations and formulas."""

from collections.abc import Mapping
from typing import Any

from epifit.language import Language
from epifit.model.closed_forms import ClosedForms
from epifit.model.system import Model

MOST_ROWS = 8  # of a matrix that came from groups or stages, for it to be printed


def layers(model: Model, say: Language) -> list[str]:
    if not (strata := model.strata):
        return []
    found = [say("page.stages", name=name, count=count) for name, count in strata.stages.items()]
    found += [say("page.one_group", groups=[*strata.groups.values()])] * bool(strata.groups)
    return found + [say("page.ageing")] * bool(strata.ageing)


def named(formulas: ClosedForms, say: Language) -> list[str]:
    return [
        say(
            "page.named" + ".size" * bool(one.compartments),
            name=name,
            value=say.decimals(one.value),
            sum=" + ".join(one.compartments),
        )
        for name, one in (formulas.named or {}).items()
    ]


def fits(model: Model, rows: int) -> bool:
    return not model.strata or rows <= MOST_ROWS


def overall(model: Model, state: Mapping[str, float]) -> dict[str, float]:
    """A state whose stages are added up already, over all groups."""
    return {
        name: sum(state[f"{name}_{group}"] for group in model.groups)
        if model.groups
        else state[name]
        for name in model.written.compartments
    }


def leading(eigenvalues: list[Any]) -> list[Any]:
    """The few that decide stability, from a list by rising real part."""
    return [value for value in eigenvalues if value != 0][-4:]
