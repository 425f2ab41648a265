"""Expression trees, and their values on arrays of draws."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from epifit.arrays import Values

TIME = "t"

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
        own = {self.name} if isinstance(self, Name) else {TIME} if isinstance(self, Steps) else ()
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


@dataclass(frozen=True)
class Steps(Expr):
    """A step function of time: `levels[i]` holds from `breaks[i - 1]` until `breaks[i]`."""

    breaks: tuple[float, ...]
    levels: tuple[Expr, ...]

    @property
    def children(self) -> tuple[Expr, ...]:
        return self.levels

    def with_children(self, children: tuple[Expr, ...]) -> Expr:
        return Steps(self.breaks, children)

    def evaluate(self, values: Values) -> Any:
        index = np.searchsorted(self.breaks, values[TIME], side="right")
        if np.ndim(index) == 0:
            return self.levels[int(index)].evaluate(values)
        return sum(
            np.where(index == i, self.levels[i].evaluate(values), 0) for i in np.unique(index)
        )


ZERO, ONE = Num(0.0), Num(1.0)

_SIMPLIFYING: dict[str, Callable[..., Expr]] = {
    "+": Expr.__add__,
    "-": Expr.__sub__,
    "*": Expr.__mul__,
    "/": Expr.__truediv__,
    "^": Expr.__pow__,
    "neg": Expr.__neg__,
}


def _is_negated(expression: Expr) -> bool:
    return isinstance(expression, Op) and expression.op == "neg"


def total(terms: Iterable[Expr]) -> Expr:
    return sum(terms, start=ZERO)
