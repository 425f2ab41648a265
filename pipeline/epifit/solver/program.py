"""Equations in the form that is solved: over numbered states and inputs, and local time.

Whatever is constant between two breaks is computed by NumPy and passed in. So a program holds only
generated names, and regions that differ in their numbers share one compiled program.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace

from epifit.model.calculus import derivative
from epifit.model.expressions import ONE, TIME, Expr, Name, Num, Op, Steps, factors, long_total

# Tsit5 never returns once a slope is NaN or infinite. min and max turn both into this number,
# which then shows in the solution.
CEILING = 1e100
SEGMENT_START = Name("segment start")
PACE = Name("segment length")


def is_smooth_in_time(expression: Expr) -> bool:
    """Whether the value changes with time between breaks."""
    if isinstance(expression, Steps | Op):
        return any(map(is_smooth_in_time, expression.children))
    return expression == Name(TIME)


class Program:
    """Its `slopes` use the states x0, x1..., the inputs p0, p1..., and `t` from the last break."""

    def __init__(
        self, equations: Mapping[str, Expr], fixed: Collection[str] = (), paced: bool = False
    ) -> None:
        """The `fixed` parameters are the same on every draw.

        A `paced` program runs from 0 to 1, in which each draw covers a time of its own.
        """
        self._fixed, self._pace = {*fixed}, PACE if paced else ONE
        self.waves: dict[Op, None] = {}  # those that all draws share
        self._states = {name: Name(f"x{i}") for i, name in enumerate(equations)}
        self._inputs: dict[Expr, Name] = {}
        self.slopes = [self._lowered(self._pace * equation) for equation in equations.values()]
        self.inputs = list(self._inputs)  # followed, in a solve, by the initial state
        # Those that are the same on every draw, as the contacts of groups are.
        self.shared = [i for i, one in enumerate(self.inputs) if one.names <= self._fixed]

    def _constant(self, expression: Expr) -> bool:
        return expression.names.isdisjoint(self._states) and not is_smooth_in_time(expression)

    def _input(self, expression: Expr) -> Name:
        return self._inputs.setdefault(expression, Name(f"p{len(self._inputs)}"))

    def _lowered(self, expression: Expr) -> Expr:
        if self._constant(expression):
            return self._input(expression)
        if isinstance(expression, Name):
            if expression.name in self._states:
                return self._states[expression.name]
            pace = self._input(PACE) if self._pace == PACE else ONE
            return pace * Name(TIME) + self._input(SEGMENT_START)
        if isinstance(expression, Steps):
            levels = range(len(expression.levels))
            on = [replace(expression, levels=tuple(Num(i == j) for j in levels)) for i in levels]
            return long_total(
                [self._lowered(a * b) for a, b in zip(on, expression.levels, strict=True)]
            )
        assert isinstance(expression, Op)
        if expression.op in ("*", "/"):
            return self._product(expression)
        if expression.op in ("sin", "cos") and expression.names.isdisjoint(self._states):
            frequency = derivative(expression.args[0], TIME)
            if frequency.names <= self._fixed and self._pace == ONE:
                return self._wave(expression, frequency)
        args = [self._lowered(arg) for arg in expression.args]
        if expression.op == "sqrt" or (expression.op == "^" and not _is_whole(expression.args[1])):
            # A compartment may dip below zero by the solver's tolerance.
            args[0] = Op("max", (args[0], Num(1e-300)))
        return Op(expression.op, tuple(args))

    def _wave(self, wave: Op, frequency: Expr) -> Expr:
        """With its phase taken out by the addition formula. Sines cost more than all else."""
        rate = self._input(frequency)
        cos, sin = (Op(op, (Op("*", (rate, Name(TIME))),)) for op in ("cos", "sin"))
        self.waves |= dict.fromkeys((cos, sin))
        phase = wave.args[0].substitute({TIME: SEGMENT_START})
        now = self._input(Op(wave.op, (phase,)))
        slope = self._input(Op("cos", (phase,)) if wave.op == "sin" else -Op("sin", (phase,)))
        return Op("+", (Op("*", (now, cos)), Op("*", (slope, sin))))

    def _product(self, expression: Expr) -> Expr:
        """A product with its constant factors gathered into one input."""
        constant: Expr = ONE
        varying = []
        for op, factor in factors(expression):
            if self._constant(factor):
                constant = Op(op, (constant, factor))
            else:
                varying.append((op, self._lowered(factor)))
        product: Expr = self._input(constant)
        for op, factor in varying:
            product = Op(op, (product, factor))
        return product


def _is_whole(exponent: Expr) -> bool:
    return isinstance(exponent, Num) and float(exponent.value).is_integer()


def python_code(expression: Expr) -> str:
    """A `Program`'s slope, which holds only generated names. It needs a module `functions`."""
    if isinstance(expression, Name):
        return expression.name
    if isinstance(expression, Num):
        return repr(float(expression.value))
    assert isinstance(expression, Op)
    op, args = expression.op, [python_code(arg) for arg in expression.args]
    if op == "neg":
        return f"(-{args[0]})"
    if op in ("+", "-", "*", "/", "^"):
        return f"({args[0]} {'**' if op == '^' else op} {args[1]})"
    return f"{'' if op in ('min', 'max', 'abs') else 'functions.'}{op}({', '.join(args)})"
