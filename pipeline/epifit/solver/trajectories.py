"""Trajectories of a model for many draws of its parameters."""

from collections.abc import Collection, Mapping
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any

import numpy as np

from epifit.arrays import Array, Values, shape_of
from epifit.model.expressions import ZERO, Expr
from epifit.model.system import START, Model
from epifit.solver import breaks
from epifit.solver.engine import Engine
from epifit.solver.staggered import advance
from epifit.solver.stretch import Equations, Stretch, stacked


class Solver:
    """Solves for the `wanted` compartments, and for the running integral of each of `integrals`.

    Only the parameters in `varied` may differ between draws. Knowing them lets flows that are
    switched off, and compartments that feed nothing wanted, be left out.
    """

    def __init__(
        self,
        model: Model,
        varied: Collection[str] = (),
        wanted: Collection[str] | None = None,
        integrals: Mapping[str, Expr] | None = None,
        tolerance: float = 1e-6,
        once: bool = False,
    ) -> None:
        self.model = model = model.with_values({n: model.values()[n] for n in varied})
        self._fixed = model.constants(varied)
        off = {name: ZERO for name, value in self._fixed.items() if value == 0}
        every = {
            name: rate.substitute(model.time_varying).substitute(off)
            for name, rate in {**model.equations, **(integrals or {})}.items()
        }
        needed = {*(model.compartments if wanted is None else wanted), *(integrals or {})}
        needed |= {end for p in model.pulses.values() for m in p.moves for end in m[:2] if end}
        while more := {n for name in needed for n in every[name].names if n in every} - needed:
            needed |= more
        equations = {name: rate for name, rate in every.items() if name in needed}
        self.names = list(equations)
        self._equations = Equations(
            model, equations, self._fixed, partial(Engine, tolerance=tolerance, once=once)
        )
        self._pulses = [
            pulse.pinned(self._fixed) if pulse.shift.names <= self._fixed.keys() else pulse
            for pulse in model.pulses.values()
        ]
        self._moments = [np.array(pulse.times)[:, None] for pulse in self._pulses]
        self._stated = breaks.stated_breaks(equations.values(), self._fixed)
        self._stated |= {time for p in self._pulses if p.shift == ZERO for time in p.times}
        timed = [(steps.breaks, steps.shift) for steps in breaks.steps_in(equations.values())]
        timed += [(pulse.times, pulse.shift) for pulse in self._pulses]
        self._moving = [one for one in dict.fromkeys(timed) if one[1].names - self._fixed.keys()]
        self._switches = breaks.switches(equations.values(), self._fixed)
        self._edges = lru_cache(maxsize=8)(self._find_edges)

    def initial_state(self, draws: Values) -> dict[str, Any]:
        return self.model.initial_state(draws)

    def solve(self, draws: Values, times: Array, initial: Values | None = None) -> dict[str, Array]:
        """Name -> times x draws, for rising `times`; NaN for a draw that cannot be solved.

        At the time of a pulse, the state is the one just before it. Before a fitted start, nobody
        is infected.
        """
        model = self.model
        initial = initial or self.initial_state(draws)
        count = (np.broadcast_shapes(shape_of(draws), shape_of(initial)) or (1,))[0]
        state = stacked([initial.get(name, 0.0) for name in self.names], count)
        with np.errstate(all="ignore"):
            people = stacked([initial[name] for name in model.compartments], count)
            state[:, ~(people >= -1e-12 * people.max(axis=0)).all(axis=0)] = np.nan
            scale = np.clip(np.where(people > 0, people, 1).min(axis=0), 1e-20, 1)
            solve = self._staggered if self._moving or model.waits else self._together
            result = solve(state, draws, times, scale)
        result[:, :, np.isnan(state).any(axis=0)] = np.nan
        return dict(zip(self.names, result, strict=True))

    def _together(self, state: Array, draws: Values, times: Array, scale: Array) -> Array:
        result = np.empty((len(state), len(times), state.shape[1]))
        done = int(np.searchsorted(times, self.model.start, side="right"))
        result[:, :done] = state[:, None]
        for begin, end in pairwise(self._edges(float(times[-1]))):
            self._pulse(state, draws, begin)
            upto = int(np.searchsorted(times, end, side="right"))
            local = times[done:upto] - begin
            if not len(local) or local[-1] < end - begin:
                local = np.append(local, end - begin)
            stretch = Stretch(self._equations, draws, (begin + end) / 2, state, scale)
            solved = stretch.run(state, slice(None), begin, local)
            result[:, done:upto] = solved[:, : upto - done]
            state[:], done = solved[:, -1], upto
        return result

    def _staggered(self, state: Array, draws: Values, times: Array, scale: Array) -> Array:
        model, count = self.model, state.shape[1]
        values, shared = model.values(draws), self._edges(float(times[-1])) or [model.start]
        onset = np.broadcast_to(values[START] if model.waits else model.start, count)
        own = [t + shift.evaluate(values) for moments, shift in self._moving for t in moments]
        edges = np.sort(stacked([*shared, *own], count), axis=0)
        edges = np.clip(edges, onset, np.maximum(onset, shared[-1]))
        grid = np.union1d(times, shared)
        result = np.repeat(state[:, None], len(grid), axis=1)
        for row in (self.names.index(name) for name in model.infected if name in self.names):
            result[row] *= (grid[:, None] >= onset) | (not model.waits)
        for begin, end in pairwise(edges):
            if (end > begin).any():
                # Of breaks that coincide, only the last has a stretch, and so a pulse acts once.
                self._pulse(state, draws, begin, end > begin)
                stretch = Stretch(self._equations, draws, (begin + end) / 2, state, scale)
                advance(stretch, state, begin, end, grid, result)
        return result[:, np.searchsorted(grid, times)]

    def _find_edges(self, end: float) -> list[float]:
        start = self.model.start
        inner = set(self._stated)
        for switch in self._switches:
            inner.update(breaks.corners(switch, self._fixed, start, end).tolist())
        return [start, *sorted(t for t in inner if start < t < end), end] if end > start else []

    def _pulse(self, state: Array, draws: Values, time: Any, acting: Any = True) -> None:
        for pulse, moments in zip(self._pulses, self._moments, strict=True):
            shift = 0.0 if pulse.shift == ZERO else pulse.shift.evaluate(self.model.values(draws))
            due = acting & (moments + shift == time).any(axis=0)
            values = self.model.values(draws, time) if due.any() else {}
            before = state.copy() if values else state
            for source, target, stated, _ in pulse.moves if values else ():
                share = stated.evaluate(values)
                share = np.where(due, np.where((share >= 0) & (share <= 1), share, np.nan), 0)
                moved = before[self.names.index(source)] * share
                state[self.names.index(source)] -= moved
                if target:
                    state[self.names.index(target)] += moved
