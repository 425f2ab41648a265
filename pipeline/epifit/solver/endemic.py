"""Trajectories that begin on the endemic state.

Under seasons or pulses that is the cycle that repeats itself. It is found by shooting from the
equilibrium of the mean rates, with Broyden's method. Until something else changes, one cycle then
stands for all.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from epifit.arrays import Array, Values, flattened, shape_of, some_of
from epifit.model import floquet
from epifit.model.cycle import Cycle
from epifit.model.expressions import ZERO, Expr, Steps
from epifit.model.system import Flow, Model
from epifit.solver.balance import Balance
from epifit.solver.trajectories import Solver

# The last correction, in logs, over the solver's tolerance. What it leaves is some 20 times less.
_CLOSED = 1000.0
_MOST_SHOTS = 12
_RUN_IN = 12  # cycles from the equilibrium, where no cycle that repeats itself is found
_PUSH = 1e-4
_TOGETHER = 64  # a batch so small may be one gradient, whose points must all take the same shots


def solver_for(
    model: Model,
    varied: Collection[str] = (),
    wanted: Collection[str] | None = None,
    integrals: Mapping[str, Expr] | None = None,
    tolerance: float = 1e-6,
    once: bool = False,
) -> "Solver | EndemicSolver":
    if model.endemic:
        return EndemicSolver(model, varied, integrals, tolerance)
    return Solver(model, varied, wanted, integrals, tolerance, once)


class EndemicSolver:
    """As `Solver`. A draw without an endemic state is NaN."""

    def __init__(
        self,
        model: Model,
        varied: Collection[str] = (),
        integrals: Mapping[str, Expr] | None = None,
        tolerance: float = 1e-6,
    ) -> None:
        self.model, self._varied, self._tolerance = model, varied, tolerance
        self._solver = partial(Solver, varied=varied, integrals=integrals, tolerance=tolerance)
        counted = [Flow(name, None, None, rate, rate) for name, rate in (integrals or {}).items()]
        values, fixed = model.values(), model.constants(varied)
        pulses = {name: pulse.pinned(values) for name, pulse in model.pulses.items()}
        running = {n: p for n, p in pulses.items() if p.every and p.firsts[0] < model.start}
        past = replace(model, pulses=running, reference_time=model.start)
        cycle = Cycle(replace(past, flows=(*model.flows, *counted)))
        held = cycle.model
        self._length = cycle.length(cycle.pulses) if cycle else 0.0
        self._moments = model.start + self._length * np.arange(24 if cycle else 1) / 24
        self._held = replace(held, pulses=cycle.pulses_within(_RUN_IN * self._length))
        self._integrals = {flow.name: flow.rate for flow in held.flows[len(model.flows) :]}
        self._balance = Balance(replace(held, flows=(*held.flows, *cycle.as_flows())), varied)
        changes = cycle.lasting_changes()
        ends = [
            t for c in changes for t in (c.moments(values) if isinstance(c, Steps) else [-np.inf])
        ]
        ends += [t for n, p in pulses.items() if n not in running for t in p.times]
        shifts = [c.shift for c in changes if isinstance(c, Steps)]
        shifts += [pulse.shift for pulse in model.pulses.values()]
        ends += [-np.inf for shift in shifts if not shift.names <= fixed.keys()]
        ends = [max(t, model.start) for t in ends if t >= model.start or t == -np.inf]
        # Until then the state stays on its cycle.
        self._steady_until = min(ends, default=np.inf) if cycle.closes() else model.start

    def initial_state(self, draws: Values) -> dict[str, Array]:
        shape = shape_of(draws)
        with np.errstate(all="ignore"):
            state, _ = self._start(flattened(draws), int(np.prod(shape)))
        return {name: row.reshape(shape) for name, row in self._named(state).items()}

    def solve(self, draws: Values, times: Array, initial: Values | None = None) -> dict[str, Array]:
        if initial:
            return self._whole.solve(draws, times, initial)
        count = (shape_of(draws) or (1,))[0]
        with np.errstate(all="ignore"):
            state, astray = self._start(draws, count)
            early = times[times <= self._steady_until]
            upto = early if len(early) == len(times) else np.append(early, self._steady_until)
            paths = self._steady(draws, self._named(state), upto)
        if len(early) < len(times):
            last = {name: path[-1] for name, path in paths.items()}
            later = self._later.solve(draws, times[len(early) :], last)
            paths = {name: np.vstack([paths[name][:-1], path]) for name, path in later.items()}
        if len(astray):
            whole = self._whole.solve(some_of(draws, astray), times, self._named(state[:, astray]))
            for name, path in whole.items():
                paths[name][:, astray] = path
        return paths

    def persists(self, draws: Values) -> Array:
        """Which draws have an endemic state. It solves nothing, and so is quick."""
        with np.errstate(all="ignore"):
            state = self._balance.state(draws, (shape_of(draws) or (1,))[0], self._moments)
        return np.asarray(np.isfinite(state).all(axis=0))

    def unstable(self, draws: Values) -> Array:
        """Which draws would leave their endemic state after a small push.

        On a cycle, that takes a tolerance far below the push.
        """
        count = (shape_of(draws) or (1,))[0]
        with np.errstate(all="ignore"):
            state, astray = self._start(draws, count)
            if self._length:
                end, columns = self._shot(draws, state), []
                for pushed in state[None] * (1 + _PUSH * np.eye(len(state))[:, :, None]):
                    columns.append((self._shot(draws, pushed) - end) / (_PUSH * state))
                growth = (
                    np.abs(_eigenvalues(np.stack(columns, axis=1))).max(axis=1) - 1 - 10 * _PUSH
                )
            else:
                rates = _eigenvalues(self._balance.jacobian(draws, state, self._moments))
                growth = rates.real.max(axis=1) - 1e-9 * np.abs(rates).max(axis=1)
        return np.asarray((growth > 0) | np.isin(np.arange(count), astray))

    @cached_property
    def _later(self) -> Solver:
        return self._solver(replace(self.model, start=self._steady_until))

    @cached_property
    def _whole(self) -> Solver:
        return self._solver(self.model)

    @cached_property
    def _one_cycle(self) -> Solver:
        return self._solver(self._held, integrals=self._integrals)

    @cached_property
    def _shooter(self) -> Solver:
        return Solver(self._held, self._varied, self._balance.names, None, self._tolerance)

    def _named(self, state: Array) -> dict[str, Array]:
        """Compartments that only count begin at 0."""
        acting = dict(zip(self._balance.names, state, strict=True))
        return {name: acting.get(name, 0 * state[0]) for name in self.model.compartments}

    def _steady(self, draws: Values, state: Values, times: Array) -> dict[str, Array]:
        """What counts grows by the same amount in each cycle; the rest repeats."""
        elapsed = np.maximum(times - self.model.start, 0)
        rates = self._held.equations | self._integrals
        if not self._length:
            point = self._held.values(draws) | dict(state)
            gains = {n: ZERO if n in self._balance.names else rate for n, rate in rates.items()}
            lost = 0 * state[self._balance.names[0]]
            return {
                name: state.get(name, lost) + gain.evaluate(point) * elapsed[:, None]
                for name, gain in gains.items()
            }
        turns = np.maximum(np.ceil(elapsed / self._length - 1e-9) - 1, 0)
        shares = np.round(np.append(elapsed / self._length - turns, 1), 11)
        within, index = np.unique(shares, return_inverse=True)
        # Just short of each time, so that rounding cannot carry a reading past a pulse.
        at = self.model.start + self._length * np.maximum(within - 1e-10, 0)
        return {
            name: path[index[:-1]]
            + (0 if name in self._balance.names else turns[:, None] * path[-1])
            for name, path in self._one_cycle.solve(draws, at, state).items()
        }

    def _start(self, draws: Values, count: int) -> tuple[Array, Array]:
        """The state, and the draws for which it only lies near a cycle."""
        balanced = self._balance.state(draws, count, self._moments)
        rows = np.flatnonzero(np.isfinite(balanced).all(axis=0))
        if not self._length or not len(rows):
            return balanced, rows[:0]
        state = balanced.copy()
        state[:, rows], closed = self._closed(some_of(draws, rows), balanced[:, rows])
        if len(astray := rows[~closed]):
            state[:, astray] = self._shot(some_of(draws, astray), balanced[:, astray], _RUN_IN)
        return state, astray

    def _shot(self, draws: Values, state: Array, cycles: int = 1) -> Array:
        end = np.array([self.model.start + cycles * self._length])
        paths = self._shooter.solve(draws, end, self._named(state))
        return np.maximum([paths[name][0] for name in self._balance.names], 0)

    def _closed(self, draws: Values, balanced: Array) -> tuple[Array, Array]:
        """The infected are corrected in logs, since seasons multiply them; the rest in shares."""
        logged = self._balance.infected[:, None] & (balanced > 0)
        scale = np.where(balanced > 0, balanced, 1.0)
        slopes = self._balance.jacobian(draws, balanced, self._moments) * self._length
        for group in self._balance.closed:  # without this, a closed population's size is left open
            slopes[group[0], group] -= 1
        carried, _ = floquet.exponential(np.nan_to_num(slopes * scale / scale[:, None]))
        inverse = _inverse(np.eye(len(scale))[:, :, None] * (1 + 1e-9) - carried)

        state, closed = balanced.copy(), np.zeros(balanced.shape[1], dtype=bool)
        rows, step, gap = np.arange(len(closed)), 0 * state, 0 * state
        for shot in range(_MOST_SHOTS):
            now, logs, unit = state[:, rows], logged[:, rows], scale[:, rows]
            end = self._shot(some_of(draws, rows), now)
            last, gap = gap, np.where(logs, np.log(np.maximum(end / now, 1e-9)), (end - now) / unit)
            if shot:
                inverse = _updated(inverse, step, last - gap)
            step = np.einsum("ijd,jd->id", inverse, gap)
            size = np.abs(step).max(axis=0)
            room = np.where(logs, 2.0, np.where(step < 0, 0.5 * now / unit + 1e-9, np.inf))
            step = step / np.maximum(np.abs(step) / room, 1).max(axis=0)
            moved = np.where(logs, now * np.exp(step), np.maximum(now + unit * step, 0))
            for group in self._balance.closed:
                moved[group] *= now[group].sum(axis=0) / (moved[group].sum(axis=0) + 1e-300)
            state[:, rows], closed[rows] = moved, size < _CLOSED * self._tolerance
            left = size >= _CLOSED * self._tolerance
            if not left.any():
                break
            if len(closed) > _TOGETHER:
                rows, inverse, step, gap = (
                    rows[left],
                    inverse[..., left],
                    step[:, left],
                    gap[:, left],
                )
        return state, closed


def _inverse(matrices: Array) -> Array:
    """Where there is none, the identity: a shot then simply begins where the last one ended."""
    stack = np.where(np.abs(matrices) < 1e30, matrices, 0).transpose(2, 0, 1)
    singular = ~(np.abs(np.linalg.det(stack)) > 0)
    stack[singular] = np.eye(len(matrices))
    return np.asarray(np.linalg.inv(stack).transpose(1, 2, 0))


def _updated(inverse: Array, step: Array, change: Array) -> Array:
    """Broyden's update, so that `inverse` takes this change in the gap to this step."""
    guessed = np.einsum("ijd,jd->id", inverse, change)
    along = np.einsum("id,ijd->jd", step, inverse) / np.sum(step * guessed, axis=0)
    update = (step - guessed)[:, None] * along
    return np.asarray(inverse + np.where(np.abs(step).max(axis=0) > 1e-6, update, 0))


def _eigenvalues(matrices: Array) -> Array:
    return np.linalg.eigvals(np.nan_to_num(matrices, posinf=0, neginf=0).transpose(2, 0, 1))
