"""Closed forms of a model, as far as sympy finds them in time, as text that the parser reads."""

import re
import time
from collections.abc import Callable
from functools import reduce
from itertools import count
from typing import Any

import numpy as np
import sympy

from epifit.model import roles, sparse
from epifit.model.algebra import NoClosedForm, as_written, exact, from_sympy, symbol, to_sympy
from epifit.model.budget import within
from epifit.model.closed_forms import ClosedForms, Named
from epifit.model.expressions import ZERO, Expr, Name, Num, Op, total
from epifit.model.parser import parse
from epifit.model.printing import to_text
from epifit.model.reproduction import Reproduction

BUDGET = 15.0  # seconds, for everything

_LONGEST = 1500  # parts of a formula that anyone would read
_SHORT = 40  # parts, below which a formula is left as it is
_MOST_INFECTED = 12  # compartments; beyond that no formula is sought
_LONG = 10**5  # a number from here on, or with more digits than this has, gets a name
_MOST_SOLVED = 6  # compartments for which an endemic formula is tried
_GIVES_UP = (
    NoClosedForm,
    NotImplementedError,
    ValueError,
    sympy.polys.polyerrors.BasePolynomialError,
)


def closed_forms(reproduction: Reproduction, budget: float = BUDGET, only: str = "") -> ClosedForms:
    if reproduction.model.strata and len(reproduction.model.infected) > _MOST_INFECTED:
        return ClosedForms()
    derivation = _Derivation(reproduction)
    deadline = time.monotonic() + budget
    found: dict[str, Any] = {}
    steps: list[tuple[Callable[[], dict[str, Any]], str, float]] = [
        (derivation.disease_free, "", 4),
        (derivation.matrices, "disease_free", 3),
        (derivation.next_generation, "F", 6),
        (derivation.r0, "K", 5),
        (derivation.routes, "R0", 2),
        (derivation.thresholds, "R0", 2),
        (derivation.share, "R0", 2),
        (derivation.characteristic, "F", 2),
        (derivation.endemic, "R0", 1.5),
    ]
    for step, needs, seconds in steps:
        if (not needs or needs in found) and only in ("", step.__name__):
            try:
                found |= within(min(seconds, deadline - time.monotonic()), step) or {}
            except _GIVES_UP:
                continue
    words = set(
        re.findall(
            r"\w+", repr([[*v.values()] if isinstance(v, dict) else v for v in found.values()])
        )
    )
    named = {name: one for name, one in derivation.named.items() if name in words}
    return ClosedForms(**found, named=named or None)


def _text(formula: Any) -> str:
    expression = formula if isinstance(formula, Expr) else from_sympy(formula)
    if expression.size > _LONGEST or expression.depth > 100:
        raise NoClosedForm
    return to_text(expression)


def _tidied(formula: Any) -> Any:
    """Factored, unless that multiplies out what the file kept together."""
    factored = sympy.factor(formula)
    if sympy.count_ops(formula) >= sympy.count_ops(factored):
        return factored
    negative = formula.is_Add and all(term.could_extract_minus_sign() for term in formula.args)
    return sympy.Mul(-1, -formula, evaluate=False) if negative else formula


def _rows(matrix: Any) -> list[list[str]]:
    return [[_text(entry) for entry in row] for row in matrix.tolist()]


class _Derivation:
    """The steps in order; each leaves what the next ones need."""

    def __init__(self, reproduction: Reproduction) -> None:
        self.reproduction = reproduction
        self.model = reproduction.model
        self.values = self.model.values()
        self.rest: dict[Any, Any] = {}
        self.f = self.v = self.k = self.r0_power = sympy.S.Zero
        self.in_r0: dict[Any, Any] = {}  # a transmission parameter, written in terms of R0
        self.r0_size = 0
        self.named: dict[str, Named] = {}
        self.start: dict[Any, Any] = {}

    def disease_free(self) -> dict[str, Any]:
        self._name_the_start()
        system = self.reproduction.disease_free
        wanted = self.reproduction.invaded_state()
        start = self.start
        equations = {
            name: to_sympy(equation, self._number) for name, equation in system.equations.items()
        }
        candidates: list[dict[Any, Any]] = [{}]
        if any(sympy.cancel(equation.xreplace(start)) != 0 for equation in equations.values()):
            conditions = self._with_totals(equations, start)
            unknowns = [symbol(name) for name in equations]
            candidates = self._solve(conditions, unknowns) + candidates
        for candidate in candidates:
            rest = {
                name: sympy.factor(candidate.get(name, people)) for name, people in start.items()
            }
            if all(self._equals(rest[symbol(name)], wanted[name], wanted) for name in wanted):
                self.rest = rest
                return {"disease_free": {name.name: _text(value) for name, value in rest.items()}}
        raise NoClosedForm

    def matrices(self) -> dict[str, Any]:
        names = self.model.infected
        self.f = self._at_rest(self.reproduction.new_infections, names)
        self.v = self._at_rest(self.reproduction.transitions, names)
        return {"F": _rows(self.f), "V": _rows(self.v)}

    def next_generation(self) -> dict[str, Any]:
        self.k = self.v.T.LUsolve(self.f.T).T.applyfunc(sympy.factor)
        return {"K": _rows(self.k)}

    def r0(self) -> dict[str, Any]:
        """One formula for each group of compartments that infect each other; R0 is the largest."""
        text = self._largest_radius(self.k)
        self.r0_size = parse(text).size
        return {"R0": text}

    def routes(self) -> dict[str, Any]:
        """Where R0 is a trace, a sum of routes may be far shorter than one fraction."""
        if self.r0_size < _SHORT:
            raise NoClosedForm
        wholes: dict[Any, Any] = {}

        def kept_whole(entry: Any) -> Any:
            found = sympy.S.One
            for base, power in (part.as_base_exp() for part in sympy.Mul.make_args(entry)):
                if base.is_Add:
                    sign = -1 if from_sympy(base).evaluate(self.values) < 0 else 1
                    base = sign * wholes.setdefault(sign * base, symbol(f"whole {len(wholes)}"))
                found *= base**power
            return found

        f, v = (matrix.applyfunc(kept_whole) for matrix in (self.f, self.v))
        trace = sympy.factor(v.T.LUsolve(f.T).trace())
        above, below = sympy.fraction(trace)
        apart = sum(sympy.factor(term / below) for term in sympy.Add.make_args(above.expand()))
        back = {name.name: from_sympy(whole) for whole, name in wholes.items()}
        forms = (trace, apart, sympy.factor_terms(apart))
        best = min((from_sympy(form).substitute(back) for form in forms), key=lambda e: e.size)
        right = np.isclose(best.evaluate(self.values), self.reproduction.r0(), rtol=1e-9, atol=0)
        if not right or best.size > 0.8 * self.r0_size:
            raise NoClosedForm
        return {"R0": _text(best)}

    def share(self) -> dict[str, Any]:
        """As R0, with the infected also diluted by the growth of their population."""
        if not (growth := self.reproduction.disease_free.growth):
            raise NoClosedForm
        rates = (to_sympy(growth.get(name, ZERO), self._number) for name in self.model.infected)
        v = self.v + sympy.diag(*(sympy.factor(rate.xreplace(self.rest)) for rate in rates))
        kept = self.r0_power, self.in_r0
        try:
            return {
                "R_share": self._largest_radius(v.T.LUsolve(self.f.T).T.applyfunc(sympy.factor))
            }
        finally:
            self.r0_power, self.in_r0 = kept

    def thresholds(self) -> dict[str, Any]:
        found = {}
        excess = sympy.numer(sympy.together(self.r0_power - 1))
        for name in self.model.controls:
            polynomial = excess.as_poly(symbol(name))
            if polynomial is not None and polynomial.degree() == 1:
                slope, offset = polynomial.all_coeffs()
                found[name] = _text(self._shortest(-offset / slope, with_r0=False))
        return {"thresholds": found}

    def characteristic(self) -> dict[str, Any]:
        """At the disease-free state the Jacobian is block triangular, so the polynomial factors."""
        taken = {*self.model.parameters, *self.model.compartments}
        variable = symbol(
            next(n for n in ("lambda", "s", "z", "z_0", "eigenvalue") if n not in taken)
        )
        system = self.reproduction.disease_free
        factors, conditions = [], []
        for whole in (self._at_rest(system.jacobian, system.names), self.f - self.v):
            for group in whole.strongly_connected_components():
                # With a stand-in for each entry, the coefficients keep the entries whole.
                block = whole.extract(group, group)
                entries = {entry: sympy.Dummy() for entry in block if entry != 0}
                back = {dummy: entry for entry, dummy in entries.items()}
                polynomial = (
                    block.applyfunc(lambda e, known=entries: known.get(e, 0))
                    .charpoly()
                    .all_coeffs()
                )
                coefficients = [
                    self._shortest(sympy.signsimp(c.xreplace(back))) for c in polynomial
                ]
                terms = [
                    from_sympy(c) * from_sympy(variable**i)
                    for i, c in enumerate(coefficients[::-1])
                ]
                factors.append(_text(total(terms[::-1])))
                conditions += _hurwitz(coefficients)
        doubtful = [_text(c) for c in dict.fromkeys(conditions) if not sympy.factor(c).is_positive]
        return {"characteristic": factors, "variable": variable.name, "conditions": doubtful}

    def endemic(self) -> dict[str, Any]:
        names = roles.active(self.model)
        if len(names) > _MOST_SOLVED:
            raise NoClosedForm
        start = self.start
        conditions = self._with_totals(
            {n: to_sympy(self.model.equations[n], self._number) for n in names}, start
        )
        states = [
            {name: _text(self._shortest(solution[symbol(name)])) for name in names}
            for solution in self._solve(conditions, [symbol(name) for name in names])
            if len(solution) == len(names)
            and any(solution[symbol(n)] != 0 for n in self.model.infected)
        ]
        return {"endemic": states}

    def _name_the_start(self) -> None:
        """A head count stands in a formula as a name, with the whole population as N."""
        start = self.reproduction.disease_free.start
        for name, people in start.items():
            amount = sympy.factor(to_sympy(people, exact))
            long = any(max(abs(n.p), n.q) > 1000 for n in amount.atoms(sympy.Rational))
            if long or (amount.is_number and amount not in (0, 1)):
                group = next((g for g in roles.populations(self.model) if name in g), [name])
                whole = all(start[other] == ZERO for other in group if other != name)
                first = whole and group[0] in self.model.people[:1]
                stem = "N" if first else f"N_{name}" if whole else f"{name}_0"
                value = people if people.names else Num(float(people.evaluate({})))
                amount = self._name(stem, value, group if whole else [name])
            self.start[symbol(name)] = amount

    def _number(self, number: float) -> Any:
        """One that equals a head count is taken to be that count."""
        for name, one in self.named.items():
            if one.value == to_text(Num(number)) and number > 12:
                return symbol(name)
        long = number >= _LONG or float(f"{number:.6g}") != number
        return self._name("c", Num(number), []) if long else as_written(number)

    def _name(self, stem: str, value: Expr, compartments: list[str]) -> Any:
        model = self.model
        same = [
            n
            for n, d in model.definitions.items()
            if compartments and d == total(map(Name, compartments))
        ]
        taken = {*model.parameters, *model.compartments, *model.definitions, *self.named}
        choices = (f"{stem}_{i}" if i else stem for i in count(stem == "c"))
        name = same[0] if same else next(name for name in choices if name not in taken)
        self.named[name] = Named(to_text(value), compartments)
        self.values[name] = value.evaluate(self.values)
        return symbol(name)

    def _largest_radius(self, k: Any) -> str:
        blocks = [k.extract(group, group) for group in k.strongly_connected_components()]
        radii = [self._radius(block) for block in blocks if not block.is_zero_matrix]
        if len(radii) > 1:
            self.r0_power, self.in_r0 = sympy.S.Zero, {}
        return _text(reduce(lambda a, b: Op("max", (a, b)), radii) if radii else ZERO)

    def _radius(self, block: Any) -> Expr:
        size = block.rows
        links = [entry for entry in block if entry != 0]
        if len(links) == size:  # one cycle, such as host to vector to host
            self.r0_power = sympy.factor(sympy.prod(links))
            self._isolate(self.r0_power, size)
            whole = from_sympy(self.r0_power)
            return Op("sqrt", (whole,)) if size == 2 else whole ** (Num(1) / Num(size))
        coefficients = [sympy.factor(c) for c in block.charpoly().all_coeffs()]
        while coefficients[-1] == 0:
            coefficients.pop()
        self.r0_power = 1 - sum(coefficients)  # is 1 where R0 is
        if len(coefficients) == 2:
            self._isolate(-coefficients[1], 1)
            return from_sympy(-coefficients[1])
        if len(coefficients) != 3:
            raise NoClosedForm
        if size == 2 and block[0, 0] != 0 and block[1, 1] != 0:
            a, d = from_sympy(block[0, 0]), from_sympy(block[1, 1])
            trace, spread, cross = a + d, a - d, sympy.factor(block[0, 1] * block[1, 0])
        else:
            trace = spread = from_sympy(-coefficients[1])
            cross = -coefficients[2]
        if trace == ZERO:
            return Op("sqrt", (from_sympy(cross),))
        return (trace + Op("sqrt", (spread ** Num(2) + from_sympy(4 * cross),))) / Num(2)

    def _isolate(self, formula: Any, power: int) -> None:
        """Find a parameter to which R0 to this power is proportional."""
        used = [n for f in self.model.flows if f.new_infection for n in sorted(f.rate.names)]
        elsewhere = {n for f in self.model.flows if not f.new_infection for n in f.rate.names}
        for name in (n for n in used if n not in elsewhere and "R0" not in self.values):
            rest = sympy.factor(formula / symbol(name))
            if not rest.has(symbol(name)):
                self.in_r0 = {symbol(name): symbol("R0") ** power / rest}
                return

    def _shortest(self, formula: Any, with_r0: bool = True) -> Any:
        """Factored; grouped by a transmission parameter; or, as papers have it, in terms of R0."""
        forms = [formula, sympy.factor(formula)]
        for parameter in self.in_r0:
            above, below = sympy.fraction(forms[1])
            if (polynomial := above.as_poly(parameter)) is not None:
                parts = [sympy.factor(c) * parameter**i for (i,), c in polynomial.terms()]
                forms += [sum(parts) / below, sum(sympy.factor(part / below) for part in parts)]
            if with_r0:
                forms.append(sympy.factor(forms[1].xreplace(self.in_r0)))
        return min(forms, key=lambda form: from_sympy(form).size - 6 * form.has(symbol("R0")))

    def _at_rest(self, formulas: sparse.Formulas, names: Any) -> Any:
        entries = [
            to_sympy(formulas[row].get(column, ZERO), self._number)
            for row in names
            for column in names
        ]
        tidy = [_tidied(entry.xreplace(self.rest)) for entry in entries]
        return sympy.Matrix(len(names), len(names), tidy)

    def _with_totals(self, equations: dict[str, Any], start: dict[Any, Any]) -> list[Any]:
        """The equations, where a closed population's size takes the place of a redundant one."""
        conditions = dict(equations)
        for group in roles.populations(self.model):
            names = [name for name in group if name in equations]
            if names and sympy.cancel(sum(equations[name] for name in names)) == 0:
                conditions[names[0]] = sum(symbol(name) - start[symbol(name)] for name in names)
        return list(conditions.values())

    def _solve(self, conditions: list[Any], unknowns: list[Any]) -> list[dict[Any, Any]]:
        free = {name: sympy.Dummy() for name in unknowns}  # these may be zero
        numerators = [sympy.numer(sympy.together(c.xreplace(free))) for c in conditions]
        found = sympy.solve(numerators, list(free.values()), dict=True, simplify=False, check=False)
        complete = [s for s in found if not any(value.has(*free.values()) for value in s.values())]
        return [{name: s[dummy] for name, dummy in free.items() if dummy in s} for s in complete]

    def _equals(self, formula: Any, number: float, state: dict[str, Any]) -> bool:
        try:
            with np.errstate(all="ignore"):
                value = from_sympy(formula).evaluate(self.values)
        except NoClosedForm:
            return False
        return bool(np.isclose(value, number, rtol=1e-7, atol=1e-9 * max(state.values())))


def _hurwitz(coefficients: list[Any]) -> list[Any]:
    """What must be positive for all roots to lie to the left (Liénard and Chipart), zeros aside."""
    while coefficients[-1] == 0:
        coefficients = coefficients[:-1]
    degree = len(coefficients) - 1
    names = [1, *(sympy.Dummy() for _ in range(degree))]

    def entry(row: int, column: int) -> Any:
        index = 2 * column - row + 1
        return names[index] if 0 <= index <= degree else 0

    minors = [sympy.Matrix(n, n, entry).det() for n in range(degree - 1, 1, -2)]
    return coefficients[1:] + [
        minor.xreplace(dict(zip(names[1:], coefficients[1:], strict=True))) for minor in minors
    ]
