"""Expression trees, and their values on arrays of draws."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from epifit.arrays import Values

TIME = "t"
MIX = "mix"  # what a person meets in other groups; without groups, its argument itself

FUNCTIONS: dict[str, Any] = {
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "sin": np.sin,
    "cos": np.cos,
    "abs": np.abs,
    "min": np.minimum,
    "max": np.maximum,
}
_OPERATIONS: dict[str, Any] = FUNCTIONS | {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "neg": np.negative,
    "sign": np.sign,
    MIX: np.positive,
}


class Expr:
    """A node. Arithmetic on nodes drops zeros and ones, so a term that vanishes becomes `ZERO`."""

    @property
    def children(self) -> tuple["Expr", ...]:
        return ()

    def with_children(self, children: tuple["Expr", ...]) -> "Expr":
        return self

    def evaluate(self, values: Values) -> Any:
        raise NotImplementedError

    @cached_property
    def names(self) -> frozenset[str]:
        """Every name on which the value depends, `t` included."""
        own = {self.name} if isinstance(self, Name) else set()
        own |= {TIME, *self.shift.names} if isinstance(self, Steps) else set()
        return frozenset(own).union(*(child.names for child in self.children))

    @cached_property
    def size(self) -> int:
        return 1 + sum(child.size for child in self.children)

    @cached_property
    def depth(self) -> int:
        return 1 + max((child.depth for child in self.children), default=0)

    def walk(self) -> Iterator["Expr"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def mapped(self, change: Callable[["Expr"], "Expr"]) -> "Expr":
        return self.with_children(tuple(change(child) for child in self.children))

    def substitute(self, replacements: Mapping[str, "Expr"]) -> "Expr":
        if self.names.isdisjoint(replacements):
            return self
        if isinstance(self, Name):
            return replacements[self.name]
        return self.mapped(lambda child: child.substitute(replacements))

    def __add__(self, other: "Expr") -> "Expr":
        if _is_negated(other) and self != ZERO:
            return self - (-other)
        return other if self == ZERO else self if other == ZERO else Op("+", (self, other))

    def __sub__(self, other: "Expr") -> "Expr":
        if self == other:
            return ZERO
        if _is_negated(other):
            return self + (-other)
        return -other if self == ZERO else self if other == ZERO else Op("-", (self, other))

    def __mul__(self, other: "Expr") -> "Expr":
        if ZERO in (self, other):
            return ZERO
        if _is_negated(self) or _is_negated(other):
            return -(-self * other) if _is_negated(self) else -(self * -other)
        return other if self == ONE else self if other == ONE else Op("*", (self, other))

    def __truediv__(self, other: "Expr") -> "Expr":
        if _is_negated(self):
            return -(-self / other)
        return self if self == ZERO or other == ONE else Op("/", (self, other))

    def __pow__(self, other: "Expr") -> "Expr":
        return self if other == ONE else Op("^", (self, other))

    def __neg__(self) -> "Expr":
        if _is_negated(self):
            return self.children[0]
        return self if self == ZERO else Op("neg", (self,))


@dataclass(frozen=True)
class Num(Expr):
    value: float

    def evaluate(self, values: Values) -> Any:
        return np.float64(self.value)


@dataclass(frozen=True)
class Name(Expr):
    name: str

    def evaluate(self, values: Values) -> Any:
        return values[self.name]


@dataclass(frozen=True)
class Op(Expr):
    """An operator or a function, applied."""

    op: str
    args: tuple[Expr, ...]

    @property
    def children(self) -> tuple[Expr, ...]:
        return self.args

    def with_children(self, children: tuple[Expr, ...]) -> Expr:
        simplify = _SIMPLIFYING.get(self.op)
        return simplify(*children) if simplify else Op(self.op, children)

    def evaluate(self, values: Values) -> Any:
        return _OPERATIONS[self.op](*[arg.evaluate(values) for arg in self.args])


ZERO, ONE = Num(0.0), Num(1.0)


@dataclass(frozen=True)
class Steps(Expr):
    """A step function of time: `levels[i]` holds from `breaks[i - 1]` until `breaks[i]`."""

    breaks: tuple[float, ...]
    levels: tuple[Expr, ...]
    shift: Expr = ZERO  # added to each break, where parameters set the time

    @property
    def children(self) -> tuple[Expr, ...]:
        return self.levels

    def with_children(self, children: tuple[Expr, ...]) -> Expr:
        return replace(self, levels=children)

    def substitute(self, replacements: Mapping[str, Expr]) -> Expr:
        levels = tuple(level.substitute(replacements) for level in self.levels)
        return Steps(self.breaks, levels, self.shift.substitute(replacements))

    def moments(self, values: Values) -> list[Any]:
        shift = self.shift.evaluate(values)
        return [moment + shift for moment in self.breaks]

    def index(self, values: Values) -> Any:
        if self.shift == ZERO:
            return np.searchsorted(self.breaks, values[TIME], side="right")
        return sum((values[TIME] >= moment) * 1 for moment in self.moments(values))

    def evaluate(self, values: Values) -> Any:
        index = self.index(values)
        if np.ndim(index) == 0:
            return self.levels[int(index)].evaluate(values)
        return sum(
            np.where(index == i, self.levels[i].evaluate(values), 0) for i in np.unique(index)
        )


_SIMPLIFYING: dict[str, Callable[..., Expr]] = {
    "+": Expr.__add__,
    "-": Expr.__sub__,
    "*": Expr.__mul__,
    "/": Expr.__truediv__,
    "^": Expr.__pow__,
    "neg": Expr.__neg__,
    MIX: lambda inner: inner if inner == ZERO else Op(MIX, (inner,)),
}


def _is_negated(expression: Expr) -> bool:
    return isinstance(expression, Op) and expression.op == "neg"


def total(terms: Iterable[Expr]) -> Expr:
    return sum(terms, start=ZERO)


def long_total(terms: Sequence[Expr]) -> Expr:
    """As a balanced tree, which stays shallow however many the terms are."""
    half = len(terms) // 2
    return long_total(terms[:half]) + long_total(terms[half:]) if half > 1 else total(terms)


def factors(expression: Expr, op: str = "*") -> list[tuple[str, Expr]]:
    """Of a product, each with the `*` or `/` by which it enters."""
    if isinstance(expression, Op) and expression.op in ("*", "/"):
        left, right = expression.args
        return factors(left, op) + factors(right, "*" if op == expression.op else "/")
    return [(op, expression)]


def product(parts: Iterable[tuple[str, Expr]]) -> Expr:
    found: Expr = ONE
    for op, factor in sorted(parts, key=lambda part: part[0] == "/"):
        found = found * factor if op == "*" else found / factor
    return found


def per_person(rate: Expr, source: str) -> Expr | None:
    """The rate without its factor `source`, if it has one."""
    parts = factors(rate)
    if ("*", Name(source)) not in parts:
        return None
    parts.remove(("*", Name(source)))
    return product(parts)


def has_mix(expression: Expr) -> bool:
    return any(isinstance(node, Op) and node.op == MIX for node in expression.walk())


def unmixed(expression: Expr) -> Expr:
    if not has_mix(expression):
        return expression
    inner = expression.mapped(unmixed)
    return inner.args[0] if isinstance(inner, Op) and inner.op == MIX else inner
