"""Expression to text that the parser reads back."""

import math

from epifit.model.expressions import Expr, Name, Num, Op, Steps

_PRECEDENCE = {"+": 1, "-": 1, "neg": 2, "*": 2, "/": 2, "^": 3}
_ATOM = 4


def precedence(expression: Expr) -> int:
    if isinstance(expression, Op):
        return _PRECEDENCE.get(expression.op, _ATOM)
    return 1 if isinstance(expression, Num) and expression.value < 0 else _ATOM


def needs_brackets(parent: Op, position: int) -> bool:
    """Whether the argument at `position` of an operator must be bracketed."""
    child = parent.args[position]
    if parent.op == "^":
        return precedence(child) < _ATOM
    if position == 1 and isinstance(child, Op) and child.op == "neg":
        return True
    binds_left = position == 1 and parent.op in ("-", "/")
    return precedence(child) < precedence(parent) + binds_left


def to_text(expression: Expr) -> str:
    if isinstance(expression, Num):
        return "pi" if expression.value == math.pi else f"{expression.value:.15g}"
    if isinstance(expression, Name):
        return expression.name
    parts = [to_text(child) for child in expression.children]
    if isinstance(expression, Steps):
        return f"steps({', '.join(parts)})"
    assert isinstance(expression, Op)
    if expression.op not in _PRECEDENCE:
        return f"{expression.op}({', '.join(parts)})"
    parts = [f"({part})" if needs_brackets(expression, i) else part for i, part in enumerate(parts)]
    if expression.op == "neg":
        return f"-{parts[0]}"
    return ("^" if expression.op == "^" else f" {expression.op} ").join(parts)
