"""Times at which the solver restarts, since it would otherwise step over a short event."""

from collections.abc import Iterable

import numpy as np

from epifit.arrays import Array, Values
from epifit.model.expressions import TIME, Expr, Op, Steps

_SCANNED = 20_001


def steps_in(expressions: Iterable[Expr]) -> list[Steps]:
    nodes = (node for expression in expressions for node in expression.walk())
    return [node for node in nodes if isinstance(node, Steps)]


def stated_breaks(expressions: Iterable[Expr], fixed: Values) -> set[float]:
    """Those that are the same on every draw."""
    shared = (one for one in steps_in(expressions) if one.shift.names <= fixed.keys())
    return {float(moment) for steps in shared for moment in steps.moments(fixed)}


def switches(expressions: Iterable[Expr], fixed: Values) -> list[Expr]:
    """What changes sign where a min, max or abs of time and fixed parameters has a corner."""
    nodes = (node for expression in expressions for node in expression.walk())
    found = [
        node.args[0] if node.op == "abs" else node.args[0] - node.args[1]
        for node in nodes
        if isinstance(node, Op) and node.op in ("min", "max", "abs")
    ]
    return [e for e in dict.fromkeys(found) if TIME in e.names and e.names <= {TIME, *fixed}]


def corners(switch: Expr, fixed: Values, start: float, end: float) -> Array:
    def positive(times: Array) -> Array:
        return np.asarray(switch.evaluate({**fixed, TIME: times}) > 0)

    grid = np.linspace(start, end, _SCANNED)
    crossed = np.flatnonzero(np.diff(positive(grid)))
    low, high = grid[crossed], grid[crossed + 1]
    before = positive(low)
    for _ in range(40):
        middle = (low + high) / 2
        same = positive(middle) == before
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    return high
