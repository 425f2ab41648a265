"""Who meets whom: `mix` in a model that was written without groups, and the contact matrix."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from epifit.arrays import Array
from epifit.errors import InputError
from epifit.language import Notice, notice
from epifit.model.expressions import MIX, ONE, TIME, Expr, Name, Num, Op, factors, has_mix, product
from epifit.model.grouping import Grouping
from epifit.model.pairing import is_rest
from epifit.model.parser import parse
from epifit.model.probes import Probe
from epifit.model.system import Flow, Model

_UNEVEN = 0.05  # share of the contacts between groups that only one side has
_TURNED = 0.5  # how much smaller that must be for the transpose, for it to seem the one meant


def mixed(model: Model, newborns: bool = False) -> Model:
    """With `mix` round the infected and the population in each contact, unless it has its own.

    With `newborns`, those who are infected from outside any compartment meet everyone too.
    """
    if any(has_mix(flow.rate) for flow in model.flows):
        return model
    probe, infected = Probe(model), frozenset(model.infected)
    healthy = probe.compartments - infected

    def of_others(factor: Expr, source: str | None) -> bool:
        dose = any(isinstance(node, Op) and node.op == "exp" for node in factor.walk())
        rest = is_rest(factor, probe.compartments) and not dose  # N - I, but not 1 - exp(-B)
        own = factor.names & probe.compartments == {source} or rest
        return not own and not factor.names.isdisjoint(infected)

    def wrapped(rate: Expr, source: str | None) -> Expr:
        if isinstance(rate, Op) and rate.op in ("+", "-", "neg"):
            return rate.mapped(lambda term: wrapped(term, source))
        parts = factors(rate)
        met = [one for one in parts if of_others(one[1], source)]
        if not any(op == "*" for op, _ in met):
            return rate
        inner = [one for one in parts if one in met or one == ("/", Name(model.population or ""))]
        outer = product(one for one in parts if one not in inner)
        if not _scales(model, product(inner)):
            # What saturates does so in all that is met, and not in each group's part of it.
            counts = {name: Op(MIX, (Name(name),)) for name in _counts(model)}
            plain = [one for one in inner if _scales(model, one[1])]
            plain *= any(op == "*" for op, _ in plain)
            outer *= Op(MIX, (product(plain),)) if plain else ONE
            for op, factor in (one for one in inner if one not in plain):
                outer = Op(op, (outer, factor.substitute(counts)))
            return outer
        if (
            len(inner) == 1
            and getattr(inner[0][1], "op", "") == "+"
            and probe.acts(inner[0][1], healthy)
        ):
            return outer * wrapped(inner[0][1], source)  # an import is no contact
        return outer * Op(MIX, (product(inner),))

    def takes_contact(flow: Flow) -> bool:
        if flow.source is None:  # a newborn or a reservoir is infected by its own group
            own = [f for op, f in factors(flow.rate) if op == "*" and f.names & probe.compartments]
            return flow.new_infection and (newborns or not all(of_others(f, None) for f in own))
        return flow.new_infection or (
            flow.target in infected and not probe.acts(flow.rate, {*healthy, flow.source})
        )

    def changed(flow: Flow) -> Flow:
        rate = wrapped(flow.rate, flow.source) if takes_contact(flow) else flow.rate
        return replace(flow, rate=rate, written=rate) if has_mix(rate) else flow

    return replace(model, flows=tuple(map(changed, model.flows)))


def _counts(model: Model) -> list[str]:
    return [*model.compartments, *filter(None, [model.population])]


def _scales(model: Model, amount: Expr) -> bool:
    """Whether it doubles with the population, or stays the same."""
    point = Probe(model).point
    doubled = point | {name: 2 * point[name] for name in _counts(model)}
    with np.errstate(all="ignore"):
        ratio = amount.evaluate(doubled) / amount.evaluate(point)
    return any(np.allclose(np.nan_to_num(ratio, nan=k), k, rtol=1e-9) for k in (1, 2))


def meetings(model: Model) -> dict[Expr, bool]:
    """What stands in each `mix`, and whether it is a share and not a number."""
    nodes = (node for flow in model.flows for node in flow.rate.walk())
    return {
        node.args[0]: any(isinstance(one, Op) and one.op == "/" for one in node.args[0].walk())
        for node in nodes
        if isinstance(node, Op) and node.op == MIX
    }


def contact_matrix(
    model: Model, grouping: Grouping, sizes: Sequence[Expr], values: dict[str, float]
) -> tuple[list[list[Expr]], list[Notice]]:
    """`sizes` are those of the groups, if they are known."""
    count, people = len(grouping.labels), np.array([size.evaluate(values) for size in sizes])
    each_person = any(meetings(model).values())
    if not grouping.contacts:
        shares = people / people.sum() if sizes else np.full(count, 1 / count)
        if not sizes and grouping.sizes:
            shares = np.array(grouping.sizes) / sum(grouping.sizes)
        # Without a population to share out, each group is a whole copy of the model.
        row: list[Expr] = [Num(v) if each_person or not sizes else ONE for v in shares.tolist()]
        return [row] * count, [notice("read.contacts.none")] * (count > 1)
    matrix = [[parse(text, [*model.parameters, TIME]) for text in row] for row in grouping.contacts]
    stated = np.array([[entry.evaluate(values) for entry in row] for row in matrix])
    if not np.all(np.isfinite(stated) & (stated >= 0)):
        raise InputError("a number of contacts is negative or undefined", "Write 0 for none.")
    if grouping.reciprocal and not sizes:
        raise InputError("`reciprocal` needs the sizes of the groups", "Add `sizes`.")
    if not sizes or not each_person:
        return matrix, []
    uneven, turned = unevenness(stated, people), unevenness(stated.T, people)
    notes = [notice("contacts.turned", percent=100 * uneven, turned=100 * turned)]
    notes *= uneven > 2 * _UNEVEN and turned < _TURNED * uneven and grouping.reciprocal is not False
    if grouping.reciprocal:
        both = [
            [
                _folded((matrix[i][j] + matrix[j][i] * Num(people[j] / people[i])) / Num(2.0))
                for j in range(count)
            ]
            for i in range(count)
        ]
        return both, [*notes, notice("read.contacts.reciprocal", percent=100 * uneven)]
    doubtful = uneven > _UNEVEN and grouping.reciprocal is None
    return matrix, notes or [notice("contacts.uneven", percent=100 * uneven)] * doubtful


def unevenness(contacts: Array, people: Array) -> float:
    """The share of all contacts between groups that the other group does not have in return."""
    totals = people[:, None] * contacts * (1 - np.eye(len(people)))
    return float(np.abs(totals - totals.T).sum() / (2 * totals.sum())) if totals.any() else 0.0


def _folded(expression: Expr) -> Expr:
    return expression if expression.names else Num(float(expression.evaluate({})))
