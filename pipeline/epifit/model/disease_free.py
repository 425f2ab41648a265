"""The disease-free state, for many draws at once.

It is where the population comes to rest when left alone without the disease. Following the
dynamics, rather than solving for a root, picks the stable state where there are several and keeps
the size of a closed population. The method is pseudo-transient continuation (Kelley and Keyes
1998): implicit Euler steps that grow until they are Newton steps.

A population with no size at which to rest is held at the one that it starts with, while its shares
settle.
"""

from functools import reduce
from typing import Any

import numpy as np

from epifit.arrays import Values
from epifit.model import roles, sparse
from epifit.model.expressions import TIME, ZERO, Expr, Name, total
from epifit.model.probes import Probe
from epifit.model.system import Model

_MAX_STEPS = 200
_TOLERANCE = 1e-12
_BOUNDLESS = 1e20  # more than any population


class DiseaseFree:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.start = roles.unexposed_state(model)
        self.names = [name for name in roles.active(model) if name not in model.infected]
        absent = dict.fromkeys(model.infected, ZERO)
        flows = tuple(flow for flow in model.flows if not flow.new_infection)
        change = model.net_change(flows)
        self.equations = {name: change[name].substitute(absent) for name in self.names}
        self._groups = roles.populations(model)
        self.growth: dict[str, Expr] = {}  # for each person, in a population that is held
        for group in self._groups:
            if self._never_rests(names := [name for name in group if name in self.names]):
                rate = total(self.equations[n] for n in names) / total(map(Name, names))
                self.growth |= dict.fromkeys(group, rate)
                self.equations |= {n: self.equations[n] - rate * Name(n) for n in names}
        self.jacobian = sparse.jacobian(self.equations, self.names)
        self._traffic = {
            name: total(f.rate for f in flows if name in (f.source, f.target)).substitute(absent)
            for name in self.names
        }
        self.linear = all(
            entry.names.isdisjoint(self.names)
            for line in self.jacobian.values()
            for entry in line.values()
        )

    def _never_rests(self, names: list[str]) -> bool:
        """Whether births and deaths are in proportion to its size, or it gains at any size."""
        flows = [f for f in self.model.flows if not f.new_infection]
        born = total(f.rate for f in flows if f.source is None and f.target in names)
        dying = total(f.rate for f in flows if f.target is None and f.source in names)
        if born == ZERO or (len(names) == 1 and names[0] not in roles.susceptible(self.model)):
            return False
        probe, absent = Probe(self.model), dict.fromkeys(self.model.infected, ZERO)
        born, dying = born.substitute(absent), dying.substitute(absent)
        doubled = {name: Name(name) + Name(name) for name in names}
        if all(probe.same(rate.substitute(doubled), rate + rate) for rate in (born, dying)):
            return probe.acts(born) and not probe.same(born, dying)
        if TIME in self.model.parameters_behind(born.names | dying.names):
            return False
        point = self.model.values() | dict.fromkeys(self.model.compartments, 1.0)
        point |= dict.fromkeys(names, _BOUNDLESS)
        with np.errstate(all="ignore"):
            return bool(born.evaluate(point) > (1 + 1e-9) * dying.evaluate(point))

    def unexposed(self, draws: Values | None = None) -> dict[str, Any]:
        values = self.model.values(draws, self.model.start)
        with np.errstate(all="ignore"):
            return {name: people.evaluate(values) for name, people in self.start.items()}

    def state(self, draws: Values | None = None, t: Any = None) -> dict[str, Any]:
        """Every compartment at rest; NaN for draws under which the population never settles."""
        values = self.model.values(draws, t)
        state = self.unexposed(draws)
        if not self.linear:
            # An empty population stays empty under logistic growth, so seed it.
            for group in self._groups:
                empty = sum(state[name] for name in group) == 0
                state |= {n: np.where(empty, 1.0, state[n]) for n in group if n in self.names}
        with np.errstate(all="ignore"):
            return self._relax(state, values)

    def _relax(self, state: dict[str, Any], values: Values) -> dict[str, Any]:
        moving: Any = True
        settled: Any = False
        damping: Any = None  # 1 / step size
        for _ in range(_MAX_STEPS):
            point = {**values, **state}
            change = {name: equation.evaluate(point) for name, equation in self.equations.items()}
            still = _all(rate == 0 for rate in change.values())
            settled = settled | (moving & still)
            moving = moving & ~still & _all(np.isfinite(rate) for rate in change.values())
            if not np.any(moving):
                break
            slopes = sparse.evaluated(self.jacobian, point)
            own = {name: np.abs(slopes[name].get(name, 0.0)) for name in self.names}
            if damping is None:
                fastest = reduce(np.maximum, own.values())
                fastest = np.where(fastest > 0, fastest, 1.0)
                damping = fastest * (1e-5 if self.linear else 3.0)
                least = fastest * 1e-9
            steps, sound = _implicit_step(slopes, change, damping)
            size = sum(np.abs(state[name]) + np.abs(steps[name]) for name in self.names)
            sound = (
                sound
                & np.isfinite(size)
                & _all(state[n] + steps[n] >= -1e-9 * size for n in self.names)
            )
            for name in self.names:
                moved = np.maximum(state[name] + steps[name], 0.0)
                state[name] = np.where(moving & sound, moved, state[name])
            balanced = sound & _all(
                (np.abs(steps[n]) <= 1e-6 * size)
                & (
                    np.abs(change[n])
                    <= _TOLERANCE * (np.abs(self._traffic[n].evaluate(point)) + own[n] * size)
                )
                for n in self.names
            )
            settled = settled | (moving & balanced)
            moving = moving & ~balanced
            if not np.any(moving):
                break
            damping = np.where(sound, np.maximum(damping / 4, least), damping * 8)
        return state | {name: np.where(settled, state[name], np.nan) for name in self.names}


def _implicit_step(slopes: sparse.Matrix, change: Values, damping: Any) -> tuple[Values, Any]:
    system = {row: {c: -entry for c, entry in line.items()} for row, line in slopes.items()}
    for name, line in system.items():
        line[name] = line.get(name, 0.0) + damping
    solution, sound = sparse.solve(system, {name: {"": rate} for name, rate in change.items()})
    return {name: line[""] for name, line in solution.items()}, sound


def _all(conditions: Any) -> Any:
    return reduce(np.logical_and, conditions, np.True_)
