"""Between expression trees and sympy, without passing any text to sympy's parser."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import sympy

from epifit.model.expressions import Expr, Name, Num, Op, total

_PLAINEST = 12
_LARGEST_POWER = 30  # integer arithmetic on huge powers cannot be interrupted

_TO_SYMPY: dict[str, Any] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "neg": operator.neg,
    "sqrt": sympy.sqrt,
    "exp": sympy.exp,
    "log": sympy.log,
    "sin": sympy.sin,
    "cos": sympy.cos,
    "abs": sympy.Abs,
    "min": sympy.Min,
    "max": sympy.Max,
}
_FUNCTION_NAMES = {function: name for name, function in _TO_SYMPY.items()}


class NoClosedForm(Exception):
    pass


def symbol(name: str) -> Any:
    return sympy.Symbol(name, positive=True)


def exact(number: float) -> Any:
    return sympy.Rational(f"{number:.15g}")


def as_written(number: float) -> Any:
    """All but the plainest numbers stay whole, since fractions of them grow into long integers."""
    plain = number < 0 or (number <= _PLAINEST and exact(number).q in (1, 2, 4, 5, 10))
    return exact(number) if plain else symbol(f"#{number!r}")


def to_sympy(expression: Expr, number: Callable[[float], Any] = as_written) -> Any:
    if isinstance(expression, Name):
        return symbol(expression.name)
    if isinstance(expression, Num):
        return sympy.pi if expression.value == math.pi else number(float(expression.value))
    if not isinstance(expression, Op) or expression.op not in _TO_SYMPY:
        raise NoClosedForm
    readers = (number, exact if expression.op == "^" else number)
    args = [to_sympy(arg, read) for arg, read in zip(expression.args, readers, strict=False)]
    if expression.op == "^" and any(abs(n) > _LARGEST_POWER for n in args[1].atoms(sympy.Number)):
        raise NoClosedForm
    return _TO_SYMPY[expression.op](*args)


def from_sympy(formula: Any) -> Expr:
    """As a person would write it: positive terms first, and (1 - p) rather than -(p - 1)."""
    if formula.is_Pow and formula.base.is_zero:
        raise NoClosedForm  # 0, 1 or infinite, by the exponent
    if formula.is_Symbol:
        return Num(float(formula.name[1:])) if formula.name[0] == "#" else Name(formula.name)
    if formula.is_Integer or formula.is_NumberSymbol:
        return Num(float(formula)) if formula >= 0 else -Num(float(-formula))
    if formula.is_Add:
        terms = formula.as_ordered_terms()
        gains = total(from_sympy(term) for term in terms if not _is_negative(term))
        return reduce(operator.sub, (from_sympy(-t) for t in terms if _is_negative(t)), gains)
    if formula.is_Mul or formula.is_Rational or (formula.is_Pow and formula.exp.is_negative):
        return _product(formula)
    if formula.is_Pow:
        base = from_sympy(formula.base)
        return (
            Op("sqrt", (base,)) if formula.exp == sympy.S.Half else base ** from_sympy(formula.exp)
        )
    if formula.func not in _FUNCTION_NAMES:
        raise NoClosedForm
    name, args = _FUNCTION_NAMES[formula.func], [from_sympy(arg) for arg in formula.args]
    return reduce(lambda a, b: Op(name, (a, b)), args) if len(args) > 1 else Op(name, (args[0],))


def _is_negative(term: Any) -> bool:
    return bool(term.as_coeff_Mul()[0] < 0)


def _product(formula: Any) -> Expr:
    number, rest = formula.as_coeff_Mul(rational=True)
    negative = number < 0
    factors = [(f.base, f.exp) if f.is_Pow else (f, 1) for f in rest.as_ordered_factors() if f != 1]
    factors.sort(key=lambda f: (not f[0].is_Symbol, f[0] == symbol("N")))  # beta N, as is usual
    for index, (base, power) in enumerate(factors):
        if base.is_Add and power in (1, -1):
            signs = [_is_negative(term) for term in base.args]
            share = base.as_coeff_Add()[0] < 0 and len(signs) == 2
            if all(signs) or share:
                factors[index], negative = (-base, power), not negative
    # A leftover minus goes into a difference: last of all into a share, unless it is 1 - R0.
    mixed = [
        i
        for i, (b, p) in enumerate(factors)
        if b.is_Add and p in (1, -1) and any(map(_is_negative, b.args))
    ]
    if negative and mixed:
        index = max(
            mixed,
            key=lambda i: (factors[i][0].has(symbol("R0")), factors[i][0].as_coeff_Add()[0] == 0),
        )
        factors[index], negative = (-factors[index][0], factors[index][1]), False
    above: Expr = Num(float(abs(number.p)))
    below: Expr = Num(float(number.q))
    for base, power in factors:
        if sympy.S(power).is_negative:
            below *= from_sympy(base**-power)
        else:
            above *= from_sympy(base**power)
    return -(above / below) if negative else above / below
