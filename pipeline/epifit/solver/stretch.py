"""The time between two breaks, in which a model's equations are smooth."""

from collections.abc import Callable, Mapping
from functools import cached_property, reduce
from typing import Any

import numpy as np

from epifit.arrays import Array, Values
from epifit.model.calculus import derivative
from epifit.model.expressions import TIME, Expr, Op
from epifit.model.system import Model
from epifit.solver.engine import Engine
from epifit.solver.program import PACE, SEGMENT_START, Program

_MOST_RADIANS = 1e5


class Compiled:
    """A program, with the inputs that never change computed once."""

    def __init__(
        self, program: Program, fixed: Values, engine: Callable[[Program], Engine]
    ) -> None:
        self.engine, shared = engine(program), {*program.shared}
        self._changing = [(i, one) for i, one in enumerate(program.inputs) if i not in shared]
        with np.errstate(all="ignore"):
            known = [
                one.evaluate(fixed) if i in shared else 0 for i, one in enumerate(program.inputs)
            ]
        self._known = np.array(known, dtype=float)[:, None]

    def inputs(self, point: Values, state: Array) -> Array:
        found = np.empty((len(self._known) + len(state), state.shape[1]))
        found[: len(self._known)], found[len(self._known) :] = self._known, state
        for row, one in self._changing:
            found[row] = one.evaluate(point)
        return found


class Equations:
    """Compiled, with what tells how hard they are to solve."""

    def __init__(
        self,
        model: Model,
        rates: Mapping[str, Expr],
        fixed: Values,
        engine: Callable[[Program], Engine],
    ) -> None:
        self.model, self.rates, self._fixed, self._engine = model, rates, fixed, engine
        self.plain = Compiled(Program(rates, fixed), fixed, engine)
        self.own_rates = [*{derivative(rate, name) for name, rate in rates.items()}]
        # One group stands for all, since a flow that runs backward does so in each.
        first = next(iter(model.groups), None)
        self.flows = [flow.rate for flow in model.flows if flow.group == first]
        nodes = (node for rate in rates.values() for node in rate.walk())
        waves = {node for node in nodes if isinstance(node, Op) and node.op in ("sin", "cos")}
        self.frequencies = [derivative(wave.args[0], TIME) for wave in waves]

    @cached_property
    def paced(self) -> Compiled:
        return Compiled(Program(self.rates, self._fixed, paced=True), self._fixed, self._engine)


class Stretch:
    """Steps are read at `middle`, and stiffness is judged in the `state` that it begins with."""

    def __init__(
        self, equations: Equations, draws: Values, middle: Any, state: Array, scale: Array
    ) -> None:
        model, self._equations, self._scale = equations.model, equations, scale
        self._values = model.values(draws, middle)
        self._drawn = [name for name, v in self._values.items() if getattr(v, "size", 1) > 1]
        point = self._values | dict(zip(equations.rates, state, strict=True))
        own = _fastest([rate.evaluate(point) for rate in equations.own_rates])
        # No method can step over the oscillation of fast forcing, or of a fast backward flow.
        level = state.max(axis=0)
        filled = point | dict.fromkeys(model.compartments, level)
        backward = [np.minimum(rate.evaluate(filled), 0) / level for rate in equations.flows]
        waves = _fastest([*backward, *(wave.evaluate(point) for wave in equations.frequencies)])
        self._rates = stacked([np.nan_to_num(own, posinf=0.0), waves], len(scale))

    def run(self, state: Array, rows: Array | slice, begin: Any, elapsed: Array) -> Array:
        """States x `elapsed` x the draws in `rows`."""
        if elapsed[-1] < 1e-11 * max(np.abs(begin).max(), 1e-3):
            return np.repeat(state[:, None], len(elapsed), axis=1)  # two breaks apart by rounding
        return self._solve(self._equations.plain, state, rows, begin, elapsed[-1], elapsed)

    def carry(self, state: Array, rows: Array, begin: Array, end: Array) -> Array:
        """The states at each draw's own `end`."""
        return self._solve(self._equations.paced, state, rows, begin, end - begin, np.ones(1))[:, 0]

    def _solve(
        self,
        compiled: Compiled,
        state: Array,
        rows: Array | slice,
        begin: Any,
        duration: Any,
        times: Array,
    ) -> Array:
        point = self._values | {name: self._values[name][rows] for name in self._drawn}
        point |= {SEGMENT_START.name: begin, PACE.name: duration}
        stiffness, radians = self._rates[:, rows] * duration
        stiffness = np.where(radians > _MOST_RADIANS, np.inf, stiffness)
        return compiled.engine.run(
            compiled.inputs(point, state), times, stiffness, self._scale[rows]
        )


def stacked(rows: list[Any], count: int) -> Array:
    found = np.empty((len(rows), count))
    for i, row in enumerate(rows):
        found[i] = row
    return found


def _fastest(rates: list[Any]) -> Any:
    return reduce(np.fmax, map(np.abs, rates), 0.0)
