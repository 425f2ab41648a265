"""An objective under controls that are constant on each interval, with its exact gradient.

The states take Runge-Kutta steps. Going back through the slopes of those same steps gives the
adjoint, so the gradient is that of the number that is minimised.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from epifit.arrays import Array, Values
from epifit.model import roles, sparse
from epifit.model.expressions import TIME, ZERO, Expr
from epifit.model.system import Model
from epifit.solver import breaks
from epifit.solver.program import SEGMENT_START, Program, python_code

_STAGES = np.array([0, 0.5, 0.5, 1])


@dataclass(frozen=True, eq=False)
class Grid:
    edges: Array  # of the intervals
    parts: int  # steps in each
    inputs: Array  # intervals x the program's inputs
    jumps: dict[int, Array]  # what pulses do as an interval begins


@dataclass(frozen=True, eq=False)
class Course:
    """Rows are intervals, read in their middle step."""

    cost: float
    gradient: Array  # intervals x controls
    states: Array
    adjoints: Array
    times: Array


class Steering:
    """The last state is the integral of `running`."""

    def __init__(
        self, model: Model, controls: Sequence[str], running: Expr, final: Expr, state: Values
    ) -> None:
        self._model, spelled = model, model.spelled(controls)
        needed = {*roles.active(model), *running.names, *final.names}
        self.names = [name for name in model.compartments if name in needed]
        off = {name: ZERO for name, value in model.constants(controls).items() if value == 0}
        rates = {name: model.equations[name] for name in self.names} | {"running total": running}
        rates |= dict.fromkeys(controls, ZERO) | {"final total": final}
        rates = {name: rate.substitute(spelled).substitute(off) for name, rate in rates.items()}
        self._program, self._size = Program(rates), len(self.names) + 1
        self._keys = [f"x{i}" for i in range(self._size + len(controls))]
        self._rates = dict(zip(self._keys, self._program.slopes[: self._size], strict=False))
        self._slopes = sparse.jacobian(self._rates, self._keys)
        self._final = self._program.slopes[-1]
        self._final_slopes = sparse.jacobian({"": self._final}, self._keys)[""]
        self._step = _stepper(list(self._rates.values()), len(controls), len(self._program.inputs))
        self._start = [*(float(np.median(state[name])) for name in self.names), 0.0]
        self._pulses = [pulse.pinned(model.values()) for pulse in model.pulses.values()]
        self._breaks = breaks.stated_breaks(rates.values(), model.values())
        self._breaks |= {time for pulse in self._pulses for time in pulse.times}

    def grid(self, start: float, end: float, count: int, parts: int) -> Grid:
        """About `count` equal intervals, cut again wherever the model jumps."""
        fixed = np.array([start, *(t for t in self._breaks if start < t < end), end])
        even = np.linspace(start, end, count + 1)
        apart = np.abs(even[:, None] - fixed).min(axis=1) > 0.2 * (end - start) / count
        return self.on(np.union1d(fixed, even[apart]), parts)

    def on(self, edges: Array, parts: int) -> Grid:
        point = self._model.values(t=(edges[1:] + edges[:-1]) / 2) | {SEGMENT_START.name: 0.0}
        inputs = np.array([one.evaluate(point) + 0 * edges[1:] for one in self._program.inputs]).T
        jumps: dict[int, Array] = {}
        for pulse in self._pulses:
            for index in np.flatnonzero(np.isin(edges[:-1], pulse.times)).tolist():
                jump, values = np.eye(self._size), self._model.values(t=edges[index])
                for move in (move for move in pulse.moves if move.source in self.names):
                    source, share = self.names.index(move.source), move.share.evaluate(values)
                    jump[source, source] -= share
                    if move.target and move.target in self.names:
                        jump[self.names.index(move.target), source] += share
                jumps[index] = jump @ jumps.get(index, np.eye(self._size))
        return Grid(edges, parts, inputs, jumps)

    def cost(self, grid: Grid, levels: Array) -> float:
        """Infinite where the steps are too long for the model."""
        return self._forward(grid, levels)[0]

    def course(self, grid: Grid, levels: Array) -> Course | None:
        cost, stages, last = self._forward(grid, levels)
        if not math.isfinite(cost):
            return None
        size, parts = self._size, grid.parts
        h = np.repeat(np.diff(grid.edges) / parts, parts)
        begins = np.repeat(grid.edges[:-1], parts) + h * (np.arange(len(h)) % parts)
        states = np.array(stages).reshape(len(h), 4, size)
        point = self._point(
            states.transpose(2, 0, 1),
            levels.repeat(parts, axis=0).T[..., None],
            grid.inputs.repeat(parts, axis=0).T[..., None],
            begins[:, None] + h[:, None] * _STAGES,
        )
        with np.errstate(all="ignore"):
            slopes = sparse.dense(sparse.evaluated(self._slopes, point), self._keys, (len(h), 4))
        # Controls are states that do not change, so one square matrix carries a whole step.
        unit, scale = np.eye(len(self._keys)), h[:, None, None]
        stage = change = slopes[:, 0]
        for index, weight in ((1, 2), (2, 2), (3, 1)):
            stage = slopes[:, index] @ (unit + _STAGES[index] * scale * stage)
            change = change + weight * stage
        steps = (unit + scale / 6 * change)[:, :size]
        for index, jump in grid.jumps.items():
            steps[index * parts, :, :size] = steps[index * parts, :, :size] @ jump
        adjoint = np.array(
            [self._final_slopes.get(k, ZERO).evaluate(last) for k in self._keys[: size - 1]] + [1.0]
        )
        rows = np.empty((len(h) + 1, len(self._keys)))
        rows[-1, :size] = adjoint
        for index in range(len(h) - 1, -1, -1):
            rows[index] = rows[index + 1, :size] @ steps[index]
        gradient = rows[:-1, size:].reshape(len(levels), parts, -1).sum(axis=1)
        middle = np.arange(parts // 2, len(h), parts)
        found = Course(
            cost, gradient, states[middle, 1], rows[middle + 1, :size], (begins + h / 2)[middle]
        )
        return found if np.isfinite(gradient).all() else None

    def hamiltonian(self, grid: Grid, course: Course, levels: Array) -> Array:
        """In each interval, for `levels` of the shape (..., intervals, controls)."""
        point = self._point(
            course.states.T, np.moveaxis(levels, -1, 0), grid.inputs.T, course.times
        )
        with np.errstate(all="ignore"):
            rates = (rate.evaluate(point) for rate in self._rates.values())
            return np.asarray(
                sum(a * rate for a, rate in zip(course.adjoints.T, rates, strict=True))
                + 0 * levels[..., 0]
            )

    def _point(self, states: Any, levels: Any, inputs: Any, times: Any) -> dict[str, Any]:
        point = dict(zip(self._keys, [*states, *levels], strict=True)) | {TIME: times}
        return point | {f"p{i}": column for i, column in enumerate(inputs)}

    def _forward(self, grid: Grid, levels: Array) -> tuple[float, list[float], dict[str, Any]]:
        state, stages, edges = self._start, list[float](), grid.edges.tolist()
        try:
            for index, (level, inputs) in enumerate(
                zip(levels.tolist(), grid.inputs.tolist(), strict=True)
            ):
                if index in grid.jumps:
                    state = (grid.jumps[index] @ state).tolist()
                h = (edges[index + 1] - edges[index]) / grid.parts
                for part in range(grid.parts):
                    state = self._step(edges[index] + part * h, h, state, level, inputs, stages)
        except (ArithmeticError, ValueError):
            return math.inf, [], {}
        last = self._point(state, levels[-1], grid.inputs[-1], edges[-1])
        cost = float(state[-1] + self._final.evaluate(last))
        return cost if math.isfinite(cost) else math.inf, stages, last


def _stepper(rates: list[Expr], controls: int, inputs: int) -> Callable[..., list[float]]:
    """One step in plain Python, which for a few states is far quicker than arrays are.

    Its text holds only generated names and numbers, and nothing that a user wrote.
    """
    rows = range(len(rates))

    def names(letter: str, indices: range) -> str:
        return "[" + "".join(f"{letter}{i}, " for i in indices) + "]"

    lines = [
        f"{names('x', rows)} = {names('y', rows)} = state",
        f"{names('p', range(inputs))} = inputs",
    ]
    lines += [f"{names('x', range(len(rates), len(rates) + controls))} = level"]
    for stage, earlier, share in zip("abcd", " abc", _STAGES.tolist(), strict=True):
        lines += [f"t = begin + {share} * h"]
        lines += [f"x{i} = y{i} + {share} * h * {earlier}{i}" for i in rows if share]
        lines += [f"stages += {names('x', rows)}"]
        lines += [f"{stage}{i} = {python_code(rate)}" for i, rate in enumerate(rates)]
    ends = (f"y{i} + h / 6 * (a{i} + 2 * (b{i} + c{i}) + d{i})" for i in rows)
    head = "def step(begin, h, state, level, inputs, stages):"
    space: dict[str, Any] = {"functions": math}
    exec("\n    ".join([head, *lines, f"return [{', '.join(ends)}]"]), space)
    step: Callable[..., list[float]] = space["step"]
    return step
