"""Equations as a paper prints them, to flows: each loss is paired with the gains that it feeds.

Terms are compared by their values at random points, so their spelling does not matter. However
they pair, the flows add up to the equations as given.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from epifit.arrays import Array
from epifit.errors import InputError
from epifit.model.expressions import ONE, ZERO, Expr, Op, total
from epifit.model.parser import within_limits
from epifit.model.system import Flow

MAX_TERMS = 500
_PROBES = 6
_MOST_PARTS = 4


@dataclass(frozen=True, eq=False)
class _Term:
    compartment: str
    written: Expr
    names: frozenset[str]
    probe: Array  # rows: two draws of the state, with the same parameters


def flows_from_equations(
    equations: Mapping[str, Expr], definitions: Mapping[str, Expr], infected: Collection[str]
) -> tuple[Flow, ...]:
    gains, losses = _signed_terms(equations, definitions)
    moves: list[tuple[str | None, str | None, Expr]] = []
    # A compartment that gains and loses the same term has births that balance deaths. Losses at
    # that rate elsewhere are deaths too, not people who turn into newborns.
    for gain, loss in product(gains, list(losses)):
        if gain.compartment == loss.compartment and np.allclose(gain.probe / loss.probe, 1):
            factors = loss.names - equations.keys()
            deaths = [term for term in losses if term.names - equations.keys() == factors]
            moves += [(term.compartment, None, term.written) for term in deaths]
            losses = [term for term in losses if term not in deaths]
    for parts in range(1, _MOST_PARTS + 1):
        for loss, fed in _sums(losses, gains, parts):
            moves += [(loss.compartment, gain.compartment, gain.written) for gain in fed]
        for gain, feeding in _sums(gains, losses, parts):
            moves += [(loss.compartment, gain.compartment, loss.written) for loss in feeding]
    for loss in losses:
        shares = [gain for gain in gains if _is_share(gain, loss)]
        if np.any(sum(gain.probe for gain in shares) > loss.probe):
            shares = []
        gains = [gain for gain in gains if gain not in shares]
        moves += [(loss.compartment, gain.compartment, gain.written) for gain in shares]
        moves.append((loss.compartment, None, loss.written - total(g.written for g in shares)))
    moves += [(None, gain.compartment, gain.written) for gain in gains]

    order = [None, *equations]
    flows = []
    for source, target, written in sorted(moves, key=lambda move: order.index(move[0])):
        rate = within_limits(written.substitute(definitions))
        # An unpaired gain is an infection if it takes both an infected person and someone else.
        used = rate.names & equations.keys()
        contact = not used.isdisjoint(infected) and not used <= set(infected)
        contact = contact or infects_the_rest(rate, infected, equations)
        new = target in infected and (source not in infected if source else contact)
        name = f"{source}_to_{target}" if source and target else None
        name = name or (f"into_{target}" if target else f"out_of_{source}")
        flows.append(Flow(name, source, target, rate, written, new))
    return tuple(flows)


def split_terms(
    expression: Expr, varying: Collection[str], contact: bool = False
) -> list[tuple[int, Expr]]:
    """Multiply out into signed terms. A share, as in (1 - p) b or (1 - I) b I, stays whole."""
    if not isinstance(expression, Op) or expression.op not in ("+", "-", "neg", "*", "/"):
        return [] if expression == ZERO else [(1, expression)]
    # mu (N - S) is births and deaths; beside another compartment, (N - I) is the susceptibles.
    meeting = sum(not factor.names.isdisjoint(varying) for factor in _factors(expression)) > 1
    if contact and is_rest(expression, varying):
        return [(1, expression)]
    contact = (contact or meeting) and expression.op not in ("+", "-")
    left = split_terms(expression.args[0], varying, contact)
    if expression.op == "neg":
        return [(-sign, term) for sign, term in left]
    if expression.op in ("+", "-"):
        flip = 1 if expression.op == "+" else -1
        return left + [(flip * s, term) for s, term in split_terms(expression.args[1], varying)]
    first, second = expression.args
    left = _factor_terms(first, left, varying)
    if expression.op == "/":
        return [(sign, term / second) for sign, term in left]
    right = _factor_terms(second, split_terms(second, varying, contact), varying)
    if len(left) * len(right) > MAX_TERMS:
        problem = f"multiplied out, an equation passes the limit of {MAX_TERMS} terms"
        raise InputError(problem, "Name its parts under `definitions`.")
    return [(s1 * s2, a * b) for s1, a in left for s2, b in right]


def infects_the_rest(rate: Expr, infected: Collection[str], compartments: Collection[str]) -> bool:
    """Whether the rate is like beta I (N - I), whose susceptibles have no compartment."""
    rests = [factor for factor in _factors(rate) if is_rest(factor, compartments)]
    others = [factor for factor in _factors(rate) if factor not in rests]
    return all(any(not f.names.isdisjoint(infected) for f in group) for group in (rests, others))


def _factors(expression: Expr) -> list[Expr]:
    if isinstance(expression, Op) and expression.op in ("*", "/", "neg"):
        above = expression.args if expression.op == "*" else expression.args[:1]
        return [factor for part in above for factor in _factors(part)]
    return [expression]


def is_rest(factor: Expr, varying: Collection[str]) -> bool:
    """Whether the factor is a constant less some compartments."""
    if not (isinstance(factor, Op) and factor.op == "-") or factor.names.isdisjoint(varying):
        return False
    return all(
        (sign > 0) == term.names.isdisjoint(varying) for sign, term in split_terms(factor, varying)
    )


def _factor_terms(
    factor: Expr, terms: list[tuple[int, Expr]], varying: Collection[str]
) -> list[tuple[int, Expr]]:
    numbers = [sign for sign, term in terms if term == ONE]
    if len(terms) > 1 and numbers and factor.names.isdisjoint(varying):
        return [(1, factor)] if numbers[0] > 0 else [(-1, -factor)]
    return terms


def _signed_terms(
    equations: Mapping[str, Expr], definitions: Mapping[str, Expr]
) -> tuple[list[_Term], list[_Term]]:
    random = np.random.default_rng(1)
    spelled = [equation.substitute(definitions) for equation in equations.values()]
    point = {
        name: random.uniform(0.001, 0.01, (2, _PROBES))
        if name in equations
        else random.uniform(0.05, 0.3, _PROBES)
        for name in sorted(frozenset().union(*(equation.names for equation in spelled)))
    }
    varying = {*equations, *(n for n, d in definitions.items() if d.names & equations.keys())}
    gains: list[_Term] = []
    losses: list[_Term] = []
    for compartment, equation in equations.items():
        for sign, written in split_terms(equation, varying):
            rate = written.substitute(definitions)
            with np.errstate(all="ignore"):
                probe = np.broadcast_to(rate.evaluate(point), (2, _PROBES))
            (gains if sign > 0 else losses).append(_Term(compartment, written, rate.names, probe))
    return gains, losses


def _sums(wholes: list[_Term], pool: list[_Term], parts: int) -> list[tuple[_Term, list[_Term]]]:
    """Take out of both lists each whole that equals the sum of `parts` terms of the pool."""
    found = []
    for whole in list(wholes):
        near = [
            term
            for term in pool
            if term.compartment != whole.compartment
            and term.names & whole.names
            and np.all(term.probe <= whole.probe * (1 + 1e-9))
        ]
        near.sort(key=lambda term: -len(term.names & whole.names))
        for group in combinations(near if parts == 1 else near[:12], parts):
            if np.all(np.abs(sum(term.probe for term in group) / whole.probe - 1) < 1e-9):
                found.append((whole, list(group)))
                wholes.remove(whole)
                pool[:] = [term for term in pool if term not in group]
                break
    return found


def _is_share(gain: _Term, loss: _Term) -> bool:
    """Whether the gain is the loss times a fraction, as (1 - f) gamma I is of gamma I."""
    ratio = gain.probe / loss.probe
    fixed = np.allclose(ratio[0], ratio[1], rtol=1e-9)
    return gain.compartment != loss.compartment and loss.names <= gain.names and fixed
