"""Equations to DiffSL source that solves a block of draws as one system.

Whatever is constant between two breaks is computed by NumPy and passed in. So the source holds
only generated names, and regions that differ in their numbers share one compiled program.
"""

from collections.abc import Mapping

from epifit.model.expressions import ONE, TIME, Expr, Name, Num, Op, Steps

# Tsit5 never returns once a slope is NaN or infinite. min and max turn both into this number,
# which then shows in the solution.
CEILING = 1e100
SEGMENT_START = Name("segment start")


def is_smooth_in_time(expression: Expr) -> bool:
    """Whether the value changes with time between breaks."""
    if isinstance(expression, Steps | Op):
        return any(map(is_smooth_in_time, expression.children))
    return expression == Name(TIME)


class Program:
    def __init__(self, equations: Mapping[str, Expr]) -> None:
        self._states = {name: f"x{i}_i" for i, name in enumerate(equations)}
        self._inputs: dict[Expr, str] = {}
        self._slopes = [self._code(equation) for equation in equations.values()]
        self.inputs = list(self._inputs)  # followed, in a solve, by the initial state

    def source(self, width: int) -> str:
        def blocks(entries: list[str]) -> str:
            return ", ".join(f"({i * width}:{(i + 1) * width}): {e}" for i, e in enumerate(entries))

        states = range(len(self._states))
        inputs = [f"p{i} = 1" for i in range(len(self.inputs))] + [f"y{i} = 1" for i in states]
        slopes = [f"max(min({code}, {CEILING}), -{CEILING})" for code in self._slopes]
        return "\n".join(
            [
                f"in_i {{ {blocks(inputs)} }}",
                f"u_i {{ {blocks([f'x{i} = y{i}_i' for i in states])} }}",
                f"F_i {{ {', '.join(slopes)} }}",
            ]
        ).replace("e+", "e")

    def _constant(self, expression: Expr) -> bool:
        return expression.names.isdisjoint(self._states) and not is_smooth_in_time(expression)

    def _input(self, expression: Expr) -> str:
        return self._inputs.setdefault(expression, f"p{len(self._inputs)}_i")

    def _code(self, expression: Expr) -> str:
        if self._constant(expression):
            return self._input(expression)
        if isinstance(expression, Name):
            return self._states.get(expression.name) or f"(t + {self._input(SEGMENT_START)})"
        if isinstance(expression, Steps):
            levels = range(len(expression.levels))
            on = [Steps(expression.breaks, tuple(Num(i == j) for j in levels)) for i in levels]
            terms = (self._code(a * b) for a, b in zip(on, expression.levels, strict=True))
            return f"({' + '.join(terms)})"
        assert isinstance(expression, Op)
        if expression.op in ("*", "/"):
            return self._product(expression)
        args = [self._code(arg) for arg in expression.args]
        if expression.op in ("+", "-"):
            return f"({args[0]} {expression.op} {args[1]})"
        if expression.op == "neg":
            return f"(0 - {args[0]})"
        if expression.op == "sqrt" or (expression.op == "^" and not _is_whole(expression.args[1])):
            # A compartment may dip below zero by the solver's tolerance.
            args[0] = f"max({args[0]}, 1e-300)"
        return f"{'pow' if expression.op == '^' else expression.op}({', '.join(args)})"

    def _product(self, expression: Expr) -> str:
        """A product with its constant factors gathered into one input."""
        constant: Expr = ONE
        varying = ""
        for op, factor in _factors(expression, "*"):
            if self._constant(factor):
                constant = Op(op, (constant, factor))
            else:
                varying += f" {op} {self._code(factor)}"
        return f"({self._input(constant)}{varying})"


def _factors(expression: Expr, op: str) -> list[tuple[str, Expr]]:
    if isinstance(expression, Op) and expression.op in ("*", "/"):
        left, right = expression.args
        return _factors(left, op) + _factors(right, "*" if op == expression.op else "/")
    return [(op, expression)]


def _is_whole(exponent: Expr) -> bool:
    return isinstance(exponent, Num) and float(exponent.value).is_integer()
