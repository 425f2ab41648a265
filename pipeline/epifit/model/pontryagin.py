"""The Hamiltonian, the adjoint equations and the form of the controls, as papers print them."""

from collections.abc import Mapping

import sympy

from epifit.model import roles
from epifit.model.algebra import NoClosedForm, from_sympy, to_sympy
from epifit.model.budget import within
from epifit.model.calculus import derivative
from epifit.model.closed_forms import Characterisation, Conditions
from epifit.model.expressions import ZERO, Expr, Name, Num, Op, Steps, total
from epifit.model.printing import to_text
from epifit.model.system import Model, spelled_out

_MOST_STATES = 16
_SECONDS = 5.0


def conditions(
    model: Model, running: Expr, final: Expr, ranges: Mapping[str, tuple[float, float]]
) -> Conditions | None:
    """None for a model that is too large to print, or whose algebra takes too long."""
    needed = {*roles.active(model), *running.names, *final.names}
    names = [name for name in model.compartments if name in needed]
    if len(names) > _MOST_STATES:
        return None
    try:
        return within(_SECONDS, lambda: _derived(model, names, running, final, ranges))
    except NoClosedForm:
        return None


def is_linear(model: Model, running: Expr, control: str) -> bool:
    spelled = model.spelled([control])
    rates = (rate.substitute(spelled) for rate in (running, *(flow.rate for flow in model.flows)))
    return all(control not in derivative(rate, control).names for rate in rates)


def _derived(
    model: Model,
    names: list[str],
    running: Expr,
    final: Expr,
    ranges: Mapping[str, tuple[float, float]],
) -> Conditions:
    taken = {*model.parameters, *model.compartments, *model.definitions}
    letter = next(
        g
        for g in ("lambda", "psi", "xi", "chi", "adjoint")
        if not any(n.partition("_")[0] == g for n in taken)
    )
    adjoint = {name: Name(f"{letter}_{name}") for name in names}
    follow = {n: v for n, v in model.spelled(ranges).items() if not v.names.isdisjoint(ranges)}
    cost = running.substitute(follow)
    if any(isinstance(node, Steps) for value in follow.values() for node in value.walk()):
        raise NoClosedForm
    moves: dict[tuple[str | None, str | None], Expr] = {}
    for flow in model.flows:
        ends = tuple(end if end in adjoint else None for end in (flow.source, flow.target))
        moves[ends[0], ends[1]] = moves.get((ends[0], ends[1]), ZERO) + flow.rate.substitute(follow)

    def slope(name: str, sign: int) -> Expr:
        """Of the Hamiltonian: each flow's, times what a person who takes it is worth."""
        found = _tidy(Num(float(sign)) * derivative(cost, name))
        for (source, target), rate in moves.items():
            gain, loss = (adjoint.get(end or "", ZERO) for end in (target, source)[::sign])
            found += _tidy(derivative(rate, name)) * (gain - loss)
        return found

    def characterised(name: str) -> Characterisation:
        whole, (low, high) = slope(name, 1), ranges[name]
        bend = _tidy(derivative(whole, name))
        if bend == ZERO or name in bend.names or not to_sympy(bend).is_positive:
            return Characterisation("linear" if bend == ZERO else "implicit", to_text(whole))
        free = slope(name, -1).substitute({name: ZERO}) / bend
        return Characterisation(
            "explicit", to_text(Op("min", (Num(high), Op("max", (Num(low), free)))))
        )

    hamiltonian = running + total(adjoint[name] * model.written_equation(name) for name in names)
    where = spelled_out(model.definitions)
    used = hamiltonian.names.union(*(v.names for n, v in where.items() if n in hamiltonian.names))
    return Conditions(
        to_text(running),
        to_text(final),
        to_text(hamiltonian),
        {name: to_text(value) for name, value in (where | follow).items() if name in used},
        {adjoint[name].name: to_text(slope(name, -1)) for name in names},
        {adjoint[name].name: to_text(_tidy(derivative(final, name))) for name in names},
        {name: characterised(name) for name in ranges},
    )


def _tidy(expression: Expr) -> Expr:
    formula = to_sympy(expression)
    return min(
        (from_sympy(form) for form in (formula, sympy.factor(formula))), key=lambda e: e.size
    )
