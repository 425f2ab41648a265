"""The disease-free state through a cycle, where seasons or pulses keep it moving.

Each step is solved exactly for the equations linearised at its middle, and the cycle is closed by
repeating it until it settles. Where the equations are not linear, that is Newton's method.
"""

from collections.abc import Collection
from typing import Any

import numpy as np

from epifit.arrays import Array, Values
from epifit.model import floquet, roles, sparse
from epifit.model.cycle import Cycle, Layout
from epifit.model.expressions import TIME
from epifit.model.reproduction import Reproduction

_SETTLED = 1e-8
_MOST_DOUBLINGS = 40
_MOST_NEWTON_STEPS = 40
_ONE = "constant term"


class Orbit:
    """Of the `wanted` compartments, and those on which they depend."""

    def __init__(self, held: Reproduction, cycle: Cycle, wanted: Collection[str]) -> None:
        self._held, self._system = held, held.disease_free
        every = self._system.equations
        links = [(name, used) for name, rate in every.items() for used in rate.names & every.keys()]
        links += [(m.target, m.source) for p in cycle.pulses for m in p.moves if m.target in every]
        needed = roles.reachable(wanted, links)
        self._names = [name for name in every if name in needed]
        behind = (held.model.parameters_behind(every[name].names) for name in self._names)
        self._seasonal = any(TIME in names for names in behind)

    def __call__(self, draws: Values, layout: Layout, middles: Array, step: Array) -> Values:
        """Each compartment in the middle of each step."""
        pulsed = any(move.source in self._names for move, _ in layout.shares)
        if not (self._seasonal or pulsed):
            return self._held.invaded_state(draws)
        unexposed, values = self._system.unexposed(draws), self._held.model.values(draws, middles)
        start = np.ones((len(self._names) + 1, middles.shape[-1]))
        guess = unexposed if self._system.linear else self._fullest(draws, middles, unexposed)
        for row, name in enumerate(self._names):
            start[row] = unexposed[name]
        state = {name: guess[name] for name in self._names}
        for _ in range(_MOST_NEWTON_STEPS):
            last, state = state, self._closed(values, state, layout, step, middles.shape, start)
            size = sum(np.abs(guess[name]) + np.abs(state[name]).max(axis=(0, 1)) for name in state)
            moved = sum(np.abs(state[name] - last[name]).max(axis=(0, 1)) for name in state)
            moving = (moved > 1e-6 * size) & (not self._system.linear)
            if not np.any(moving):
                break
        state = {name: np.where(moving, np.nan, np.maximum(x, 0)) for name, x in state.items()}
        typical = unexposed | {name: path.mean(axis=(0, 1)) for name, path in state.items()}
        drained = self._held.drained(typical, draws)
        return unexposed | {n: np.where(drained, unexposed[n], path) for n, path in state.items()}

    def _fullest(self, draws: Values, middles: Array, unexposed: Values) -> Values:
        """From above, Newton's method does not fall on the empty state of a breeding population."""
        moments = middles.reshape(-1, middles.shape[-1])
        rest = self._system.state(draws, moments[:: max(len(moments) // 8, 1)])
        return {
            name: np.fmax(np.fmax.reduce(np.atleast_2d(rest[name])), unexposed[name])
            for name in self._names
        }

    def _closed(
        self,
        values: Values,
        near: Values,
        layout: Layout,
        step: Array,
        shape: tuple[int, ...],
        start: Array,
    ) -> dict[str, Any]:
        point, names = {**values, **near}, [*self._names, _ONE]
        rows = sparse.evaluated({name: self._system.jacobian[name] for name in near}, point)
        for name, row in rows.items():
            linear = sum(slope * near[column] for column, slope in row.items())
            row[_ONE] = self._system.equations[name].evaluate(point) - linear
        halves, _ = floquet.exponential(floquet.stacked(rows, names, shape) * (step / 2))
        firsts = halves.copy()
        firsts[:, :, :, 0] = floquet.times(halves[:, :, :, 0], floquet.jumps(layout, names))
        halves, firsts = (m.reshape(*m.shape[:2], -1, shape[-1]) for m in (halves, firsts))
        whole, _ = floquet.product(floquet.times(halves, firsts))
        state, path = _settled(whole, start[:, None]), []
        for index in range(halves.shape[2]):
            path.append(floquet.times(firsts[:, :, index], state))
            state = floquet.times(halves[:, :, index], path[-1])
        amounts = np.concatenate(path, axis=1).reshape(-1, *shape)
        return dict(zip(self._names, amounts, strict=False))


def _settled(cycle: Array, start: Array) -> Array:
    """Where ever more cycles lead. Unlike a linear solve, this keeps a closed population's size."""
    state, moving = start, np.ones(start.shape[-1], dtype=bool)
    for _ in range(_MOST_DOUBLINGS):
        later = floquet.times(cycle, start)
        size = np.abs(later[:-1]).sum(axis=(0, 1)) + 1e-3 * np.abs(start[:-1]).sum(axis=(0, 1))
        change = np.abs(later - state).sum(axis=(0, 1))
        state, moving = np.where(moving, later, state), moving & (change > _SETTLED * size)
        if not moving.any():
            break
        cycle = floquet.times(cycle, cycle)
    return np.where(moving, np.nan, state)
