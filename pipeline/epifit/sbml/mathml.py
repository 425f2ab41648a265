"""libSBML's trees to expressions, and back."""

import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

from epifit.errors import InputError
from epifit.model.expressions import ONE, TIME, ZERO, Expr, Name, Num, Op, Steps, long_total
from epifit.model.parser import within_limits
from epifit.sbml.opening import library

_MOST_CALLS = 30  # of functions within functions
_MOST_NODES = 200_000  # that reading one file may visit, with its functions written out

RELATIONS: dict[str, Callable[..., Any]] = {
    "lt": operator.lt,
    "leq": operator.le,
    "gt": operator.gt,
    "geq": operator.ge,
    "eq": operator.eq,
    "neq": operator.ne,
    "and": lambda *parts: all(parts),
    "or": lambda *parts: any(parts),
    "xor": lambda *parts: sum(map(bool, parts)) % 2,
    "not": operator.not_,
}
_AS_THEY_ARE = {"exp": "exp", "ln": "log", "sin": "sin", "cos": "cos", "abs": "abs"}
_CONSTANTS = {"pi": math.pi, "exponentiale": math.e, "true": 1.0, "false": 0.0}


@dataclass(frozen=True)
class Choice(Expr):
    """Value, condition, value, condition, and perhaps a last value. Importing resolves it."""

    parts: tuple[Expr, ...]

    @property
    def children(self) -> tuple[Expr, ...]:
        return self.parts

    def with_children(self, children: tuple[Expr, ...]) -> Expr:
        return Choice(children)


class Reader:
    """`functions` are the file's own, by name."""

    def __init__(self, functions: Mapping[str, Any]) -> None:
        self._functions, self._sbml, self._visited = functions, library(), 0

    def __call__(self, node: Any, names: Mapping[str, Expr], calls: int = 0) -> Expr:
        sbml, self._visited = self._sbml, self._visited + 1
        if node is None:
            raise InputError("it has no formula", "Give it one.")
        if calls > _MOST_CALLS or self._visited > _MOST_NODES:
            raise InputError("its functions call themselves, or grow too large", "Write them out.")
        kind, name = node.getType(), node.getName() or node.getOperatorName() or ""
        if node.isNumber():
            if not math.isfinite(value := float(node.getValue())):
                raise InputError(f"it has the number {value}", "Give a finite one.")
            return Num(value) if value >= 0 else -Num(-value)
        if kind == sbml.AST_NAME_TIME:
            return Name(TIME)
        if kind == sbml.AST_NAME:
            if name not in names:
                raise InputError(
                    f"'{name}' is not a species, parameter or compartment", "Define it."
                )
            return names[name]
        if node.isConstant() and name in _CONSTANTS:
            return Num(_CONSTANTS[name])
        args = [self(node.getChild(i), names, calls) for i in range(node.getNumChildren())]
        if kind == sbml.AST_FUNCTION:
            function = self._functions.get(name)
            if function is None or function.getNumArguments() != len(args):
                raise InputError(
                    f"the function '{name}' is not defined as it is used", "Define it."
                )
            own = {function.getArgument(i).getName(): arg for i, arg in enumerate(args)}
            return within_limits(self(function.getBody(), own, calls + 1))
        special = {sbml.AST_FUNCTION_DELAY: "delay", sbml.AST_FUNCTION_RATE_OF: "rateOf"}
        return within_limits(_applied(special.get(kind, name), args))


def _applied(name: str, args: list[Expr]) -> Expr:
    half = Num(2.0)
    match name, args:
        case "plus", _:
            return long_total(args)
        case "times", _:
            return reduce(operator.mul, args, ONE)
        case "minus", [a]:
            return -a
        case "minus", [a, b]:
            return a - b
        case "divide", [a, b]:
            return a / b
        case "power", [a, b]:
            return a**b
        case "root", [*degree, a]:
            return Op("sqrt", (a,)) if degree in ([], [half]) else a ** (ONE / degree[0])
        case "log", [*base, a]:
            return Op("log", (a,)) / Op("log", (base[0] if base else Num(10.0),))
        case "tan", [a]:
            return Op("sin", (a,)) / Op("cos", (a,))
        case "tanh", [a]:
            return ONE - half / (Op("exp", (half * a,)) + ONE)
        case "sinh" | "cosh", [a]:
            join = operator.sub if name == "sinh" else operator.add
            return Op("/", (join(Op("exp", (a,)), Op("exp", (-a,))), half))
        case "min" | "max", [_, *_]:
            return reduce(lambda a, b: Op(name, (a, b)), args)
        case "piecewise", [_, *_]:
            return Choice(tuple(args))
        case _, [a] if name in _AS_THEY_ARE:
            return Op(_AS_THEY_ARE[name], (a,))
        case "lt" | "leq" | "gt" | "geq" | "eq", [a, b, _, *_]:
            return Op("and", (Op(name, (a, b)), _applied(name, args[1:])))
        case _ if name in RELATIONS:
            return Op(name, tuple(args))
    raise InputError(f"`{name}` cannot be carried over", "Write the model without it.")


def to_node(expression: Expr, ids: Mapping[str, str]) -> Any:
    sbml = library()

    def node(kind: str, *children: Any) -> Any:
        made = sbml.ASTNode(getattr(sbml, f"AST_{kind}"))
        for child in children:
            made.addChild(child)
        return made

    def convert(one: Expr) -> Any:
        if isinstance(one, Num):
            if one.value == math.pi:
                return node("CONSTANT_PI")
            (made := node("REAL")).setValue(float(one.value))
            return made
        if isinstance(one, Name):
            made = node("NAME_TIME" if one.name == TIME else "NAME")
            made.setName("time" if one.name == TIME else ids[one.name])
            return made
        if isinstance(one, Steps):
            pieces = []
            for level, moment in zip(one.levels, one.breaks, strict=False):
                until = moment_of(moment, one.shift)
                pieces += [
                    convert(level),
                    node("RELATIONAL_LT", convert(Name(TIME)), convert(until)),
                ]
            return node("FUNCTION_PIECEWISE", *pieces, convert(one.levels[-1]))
        assert isinstance(one, Op)
        args = [convert(arg) for arg in one.args]
        if one.op == "sqrt":
            return node("FUNCTION_ROOT", convert(Num(2.0)), *args)
        return node(_KINDS.get(one.op, f"FUNCTION_{one.op.upper()}"), *args)

    return convert(expression)


_KINDS = {
    "+": "PLUS",
    "-": "MINUS",
    "neg": "MINUS",
    "*": "TIMES",
    "/": "DIVIDE",
    "^": "FUNCTION_POWER",
    "log": "FUNCTION_LN",
    "geq": "RELATIONAL_GEQ",
}


def moment_of(time: float, shift: Expr) -> Expr:
    """As it was written, before it was parted into a number and a shift."""
    if isinstance(shift, Op) and shift.op == "-" and shift.args[1] == Num(time):
        return shift.args[0]
    return Num(time) if shift == ZERO else Num(time) + shift
