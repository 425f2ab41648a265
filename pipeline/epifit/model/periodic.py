"""The reproduction number under seasons and repeating pulses.

It is the number by which F(t) must be divided for a small infection neither to grow nor to shrink
over a cycle of the disease-free orbit (Bacaër and Guernaoui 2006; Wang and Zhao 2008).
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from epifit.arrays import Array, Values, flattened, shape_of, some_of
from epifit.model import floquet, roles, sparse
from epifit.model.cycle import Cycle, Layout
from epifit.model.expressions import TIME, ZERO
from epifit.model.orbit import Orbit
from epifit.model.reproduction import Reproduction
from epifit.model.system import Model

_ACCURACY = 5e-4  # of R0 on a batch of draws; a posterior's own noise is larger
_MOST_STEPS = 512  # to a season, for a batch
_FINER = 32  # times as many steps for a single set of values, which makes it 1000 times as accurate
_CELLS = 4096  # steps times draws in one pass, which keeps the matrices in cache


def reproduction_of(model: Model) -> Reproduction:
    """The periodic kind where anything repeats, unless the study asks for one moment."""
    cycle = None if model.at_one_moment or model.autonomous else Cycle(model)
    return PeriodicReproduction(model, cycle) if cycle else Reproduction(model)


@dataclass(frozen=True, eq=False)
class _Linearised:
    """A small infection through one cycle. Matrices are (rows, columns, segments, steps, draws)."""

    f: Array  # times the step's length
    v: Array
    jumps: Array
    length: Array

    def mean(self, matrix: Array) -> Array:
        return np.asarray(matrix.sum(axis=(2, 3)) / self.length)

    @cached_property
    def generation(self) -> Array:
        """Roughly the time from one infection to the next."""
        stays = 1 / np.einsum("ii...->i...", self.mean(self.v))
        return np.asarray(stays.sum(axis=0) / np.maximum(self.f.any(axis=(1, 2, 3)).sum(axis=0), 1))

    def growth(self, divisor: Any = 1.0) -> Array:
        """The Floquet exponent, with F divided so."""
        change = self.f / divisor - self.v
        if len(change) == 1:
            total = change.sum(axis=(0, 1, 2, 3)) + np.log(self.jumps + 1e-300).sum(axis=(0, 1, 2))
            return np.asarray(total / self.length)
        steps, taken = floquet.exponential(change, rescaled=True)
        steps[:, :, :, 0] = floquet.times(steps[:, :, :, 0], self.jumps)
        whole, more = floquet.product(steps.reshape(*steps.shape[:2], -1, steps.shape[-1]), True)
        taken = np.broadcast_to(taken, steps.shape[2:]).sum(axis=(0, 1))
        return np.asarray((floquet.log_radius(whole) + taken + more) / self.length)

    def root(self, guess: Array, tolerance: float) -> Array:
        """By the secant method on log R0, in which the exponent is convex and falls."""
        x, slope = np.log(np.where(guess > 0, guess, 1.0)), -1 / self.generation
        height = self.growth(np.exp(x))
        for turn in range(60):
            move = np.where(guess > 0, np.clip(-height / slope, -2, 2), 0.0)
            x = x + move
            if not np.any(np.abs(move) > tolerance * (1 if turn else 0.01)):
                break
            last, height = height, self.growth(np.exp(x))
            secant = (height - last) / move
            slope = np.where((secant < 0) & (np.abs(move) > 1e-9), secant, slope)
        return np.where(guess > 0, np.where(move < -1, 0.0, np.exp(x)), guess)


class PeriodicReproduction(Reproduction):
    def __init__(self, model: Model, cycle: Cycle) -> None:
        super().__init__(model)
        self.cycle: Cycle = cycle
        self._held = held = Reproduction(cycle.model)
        formulas = (held.new_infections, held.transitions)
        entries = [e for matrix in formulas for line in matrix.values() for e in line.values()]
        absent = dict.fromkeys(model.infected, ZERO)
        used = frozenset().union(*(entry.substitute(absent).names for entry in entries))
        self._orbit = Orbit(held, cycle, used & model.compartments.keys())

    def r0(self, draws: Values | None = None) -> Array:
        draws = draws or {}
        if self._still(draws):
            return self._held.r0(draws)
        single = not shape_of(draws)
        return self._r0(draws, self._steps(single), 1e-11 if single else _ACCURACY / 5)

    def excess(self, draws: Values, single: bool) -> Array:
        """The sign of the Floquet exponent settles it, so no root is sought."""
        if self._still(draws):
            return self._held.excess(draws, single)

        def scaled(small: _Linearised) -> Array:
            growth = small.growth() * small.generation
            return np.where(np.isnan(self._averaged(small)), np.nan, growth / (2 + np.abs(growth)))

        return self._over(draws, self._steps(single), scaled)

    def growth_rate(self) -> float:
        """Of a small infection over whole cycles, at the stated values."""
        return float(self._over({}, self._steps(True), _Linearised.growth))

    def invaded_state(self, draws: Values | None = None) -> dict[str, Any]:
        """The mean over a cycle, for one set of values."""
        draws = draws or {}
        if self._still(draws):
            return self._held.invaded_state(draws)
        orbit = Orbit(self._held, self.cycle, self.disease_free.names)
        for _, layout in self.cycle.layouts(draws, 1):
            middles, step = layout.grid(self._steps(False))
            weights = np.broadcast_to(step, middles.shape)
            with np.errstate(all="ignore"):
                path = orbit(draws, layout, middles, step)
            return {name: np.sum(x * weights) / weights.sum() for name, x in path.items()}
        return dict.fromkeys(self.model.compartments, np.nan)

    def empties(self) -> bool:
        if self._held.empties() or self._still({}):
            return self._held.empties()
        taken = {move.source for pulse in self.cycle.pulses for move in pulse.moves}
        taken &= {*roles.susceptible(self.model)}
        state, start = self.invaded_state(), self.disease_free.unexposed()
        return any(np.isclose(state[name], start[name], rtol=1e-12) for name in taken) and bool(
            self.drained(dict.fromkeys(state, 0.0))
        )

    def matrices(self, draws: Values | None = None) -> tuple[Array, Array]:
        """The means over a cycle. They do not give R0."""
        if not self._still(draws or {}):
            with np.errstate(all="ignore"):
                for _, small in self._linearised(draws or {}, 1, self._steps(False)):
                    return small.mean(small.f)[..., 0], small.mean(small.v)[..., 0]
        return self._held.matrices(draws)

    def contradicted(self, draws: Values | None = None) -> bool:
        """R0 is here found from stability itself, so only someone left out of it can differ."""
        if self._still(draws or {}):
            return self._held.contradicted(draws)
        with np.errstate(all="ignore"):
            point = self.model.values(draws) | self.invaded_state(draws)
            slopes = sparse.evaluated(self._slopes, point)
        infected = self.model.infected
        carriers = (s for row in infected for n, s in slopes[row].items() if n not in infected)
        return any(slope > 0 for slope in carriers) and bool(self.r0(draws) < 1)

    def inputs(self) -> list[str]:
        """With what sets the pulses, and without the length of the seasons, which is known."""
        names = self.model.rate_names.union(*(pulse.names for pulse in self.cycle.pulses))
        known = self.cycle.calendar() | self.model.known
        return [name for name in self.model.stated_behind(names - {TIME}) if name not in known]

    def _still(self, draws: Values) -> bool:
        return self.cycle.season is None and not self.cycle.acting(draws)

    def _steps(self, single: bool) -> int:
        return max(self._enough_steps, 16) * _FINER if single else self._enough_steps

    @cached_property
    def _enough_steps(self) -> int:
        """Tried at the stated values, and with the amplitudes and shares that are 0 switched on."""
        values = self.model.values()
        probes = {name: values[name] or np.array([0.0, 0.3]) for name in self.inputs()}
        steps = 2 if self.cycle.season is None else 16
        if self._still(probes):
            return 16
        found = self._r0(probes, steps, _ACCURACY / 50)
        while steps < _MOST_STEPS:
            last, found = found, self._r0(probes, 2 * steps, _ACCURACY / 50)
            if not np.any(np.abs(found - last) > 0.75 * _ACCURACY * found):
                break
            steps *= 2
        return steps

    def _r0(self, draws: Values, steps: int, tolerance: float) -> Array:
        return self._over(draws, steps, lambda small: small.root(self._averaged(small), tolerance))

    def _averaged(self, small: _Linearised) -> Array:
        """The R0 of the mean rates: a first guess, and NaN where a rate is negative."""
        names = self.model.infected

        def rows(matrix: Array, formulas: sparse.Formulas) -> sparse.Matrix:
            mean = small.mean(matrix)
            return {
                row: {column: mean[i, names.index(column)] for column in formulas[row]}
                for i, row in enumerate(names)
            }

        f = rows(small.f, self._held.new_infections)
        found = self._held.radius(f, rows(small.v, self._held.transitions), small.length.shape)
        return np.where((small.f < 0).any(axis=(0, 1, 2, 3)), np.nan, found)

    def _over(self, draws: Values, steps: int, answer: Callable[[_Linearised], Array]) -> Array:
        shape = shape_of(draws)
        found = np.full(int(np.prod(shape)), np.nan)
        with np.errstate(all="ignore"):
            for rows, small in self._linearised(flattened(draws), len(found), steps):
                found[rows] = answer(small)
        return found.reshape(shape)

    def _linearised(
        self, draws: Values, count: int, steps: int
    ) -> Iterator[tuple[Array, _Linearised]]:
        for rows, layout in self.cycle.layouts(draws, count):
            cells = layout.take(slice(1)).grid(steps)[0].size
            width = max(_CELLS * (8 if len(self.model.infected) == 1 else 1) // cells, 32)
            for part in (slice(i, i + width) for i in range(0, len(rows), width)):
                own = some_of(draws, rows[part])
                yield rows[part], self._small_infection(own, layout.take(part), steps)

    def _small_infection(self, draws: Values, layout: Layout, steps: int) -> _Linearised:
        held, names = self._held, self.model.infected
        middles, step = layout.grid(steps)
        point = {**held.model.values(draws, middles), **self._orbit(draws, layout, middles, step)}
        f, v = (
            floquet.stacked(sparse.evaluated(formulas, point), names, middles.shape) * step
            for formulas in (held.new_infections, held.transitions)
        )
        return _Linearised(f, v, floquet.jumps(layout, names), layout.duration.sum(axis=0))
