"""Reproduction numbers from the next-generation matrix (van den Driessche and Watmough 2002)."""

from functools import cached_property
from typing import Any

import numpy as np

from epifit.arrays import Array, Values, flattened, shape_of, some_of
from epifit.errors import InputError
from epifit.model import roles, sparse
from epifit.model.cycle import Cycle
from epifit.model.disease_free import DiseaseFree
from epifit.model.expressions import TIME, ZERO
from epifit.model.system import Model

_CHUNK = 32_768  # draws per pass: keeps the temporaries in cache and memory flat
_MOST_CELLS = 2**20  # the same, for a large matrix
_SQUARINGS = 7


class Reproduction:
    """R0 and R(t) of one model, on arrays of draws."""

    cycle: Cycle | None = None  # over which R0 is taken, if it is periodic

    def __init__(self, model: Model) -> None:
        self.model = model
        self.disease_free = DiseaseFree(model)
        infections = tuple(flow for flow in model.flows if flow.new_infection)
        if not infections:
            raise InputError(
                "the model has no infection flow, so it has no R0",
                "Add a flow from an uninfected to an infected compartment, check the `infected` "
                "list, or mark a flow `new_infection: true`.",
            )
        infected = model.infected
        gains = {n: sum((f.rate for f in infections if f.target == n), ZERO) for n in infected}
        others = model.net_change(tuple(f for f in model.flows if not f.new_infection))
        losses = {
            n: sum((f.rate for f in infections if f.source == n), -others[n]) for n in infected
        }
        self.new_infections = sparse.jacobian(gains, infected, infected)  # F
        self.transitions = sparse.jacobian(losses, infected, infected)  # V
        self.entries = [name for name in infected if self.new_infections[name]]
        self._chunk = min(_CHUNK, _MOST_CELLS // max(len(self.entries), 1) ** 2)
        self._susceptible = roles.susceptible(model)
        self._births = [flow.rate for flow in model.flows if flow.source is None]

    def r0(self, draws: Values | None = None) -> Array:
        """The basic reproduction number; NaN where a draw has none."""
        draws = draws or {}
        shape = shape_of(draws)
        size = int(np.prod(shape))
        if size <= self._chunk:
            return self.effective(self.invaded_state(draws), draws)
        flat = flattened(draws)
        parts = [
            self.r0(some_of(flat, slice(i, i + self._chunk))) for i in range(0, size, self._chunk)
        ]
        return np.concatenate(parts).reshape(shape)

    def excess(self, draws: Values, single: bool) -> Array:
        """A smooth measure from -1 to 1, with the sign of R0 - 1.

        `single` says that all the draws belong to one search at one set of values.
        """
        return np.asarray(1 - 2 / (1 + self.r0(draws)))

    def effective(self, state: Values, draws: Values | None = None, t: Any = None) -> Array:
        """The reproduction number in a given state, at time `t`."""
        point = self.model.values(draws, t) | dict(state)
        with np.errstate(all="ignore"):
            f, v = (sparse.evaluated(m, point) for m in (self.new_infections, self.transitions))
            return self.radius(f, v, shape_of(point))

    def radius(self, f: sparse.Matrix, v: sparse.Matrix, shape: tuple[int, ...]) -> Array:
        """The spectral radius of F V^-1."""
        matrix, sound = self._reduced_matrix(f, v)
        radius = _spectral_radius(matrix, self.entries, shape)
        return np.broadcast_to(np.where(sound, radius, np.nan), shape)

    def invaded_state(self, draws: Values | None = None) -> dict[str, Any]:
        """The state at which R0 is taken: the disease-free one.

        A closed population that is vaccinated or dies would rest with nobody left to infect.
        There, as in any closed population, everyone is taken to be susceptible.
        """
        state = self.disease_free.state(draws)
        if not np.any(drained := self.drained(state, draws)):
            return state
        start = self.disease_free.unexposed(draws)
        return {name: np.where(drained, start[name], state[name]) for name in state}

    def empties(self) -> bool:
        """Whether, left alone, the population would end with nobody susceptible."""
        return bool(self.drained(self.disease_free.state()))

    def drained(self, state: Values, draws: Values | None = None) -> Any:
        """Where nobody is born, and nobody in `state` is susceptible."""
        start = self.disease_free.unexposed(draws)
        left, before = (sum(s[name] for name in self._susceptible) for s in (state, start))
        if not np.any(empty := np.logical_not(left > 1e-9 * before)) or not self._susceptible:
            return False
        point = self.model.values(draws) | start
        with np.errstate(all="ignore"):
            return empty & (sum(rate.evaluate(point) for rate in self._births) == 0)

    def matrices(self, draws: Values | None = None) -> tuple[Array, Array]:
        """F and V for one set of values, over the infected compartments."""
        point = self.model.values(draws) | self.invaded_state(draws)
        with np.errstate(all="ignore"):
            f, v = (
                sparse.dense(sparse.evaluated(formulas, point), self.model.infected)
                for formulas in (self.new_infections, self.transitions)
            )
        return f, v

    def contradicted(self, draws: Values | None = None) -> bool:
        """Whether the stability of the disease-free state says the opposite of R0, at one draw."""
        r0, (f, v) = self.r0(draws), self.matrices(draws)
        state = self.invaded_state(draws)
        # A population that grows is not at rest in any case, so only its empty parts are asked.
        full = {name for name in self.disease_free.growth if state[name] > 0}
        names = [name for name in self._slopes if name not in full]
        with np.errstate(all="ignore"):
            slopes = sparse.evaluated(self._slopes, self.model.values(draws) | state)
        matrix = sparse.dense(slopes, names) if r0 < 1 else v - f
        if not np.isfinite(matrix).all() or not abs(r0 - 1) > 1e-6:
            return False
        rates = np.linalg.eigvals(matrix)
        deciding = rates.real.max() if r0 < 1 else rates.real.min()
        return bool(deciding > 1e-7 * np.abs(rates).max())

    @cached_property
    def _slopes(self) -> sparse.Formulas:
        names = roles.active(self.model)
        return sparse.jacobian({name: self.model.equations[name] for name in names}, names)

    def alternates(self) -> bool:
        """Whether infection passes strictly between two kinds of host, making R0 a square root."""
        names = self.model.infected
        f, v = (
            {row: dict(zip(names, line, strict=True)) for row, line in zip(names, m, strict=True)}
            for m in self.matrices()
        )
        with np.errstate(all="ignore"):
            matrix, _ = self._reduced_matrix(f, v)
        links = (sparse.dense(matrix, self.entries) > 0).astype(float)
        odd_cycles = (np.linalg.matrix_power(links, n) for n in range(1, len(links) + 1, 2))
        return bool(np.trace(links @ links)) and not any(map(np.trace, odd_cycles))

    def inputs(self) -> list[str]:
        """The stated parameters that the flows use."""
        names = self.model.stated_behind(self.model.rate_names - {TIME})
        return [name for name in names if name not in self.model.known]

    def _reduced_matrix(self, f: sparse.Matrix, v: sparse.Matrix) -> tuple[sparse.Matrix, Any]:
        """F V^-1 on the compartments where infections begin; it has the same spectral radius."""
        sojourn, sound = sparse.solve(v, {name: {name: 1.0} for name in self.entries})
        matrix: sparse.Matrix = {row: {} for row in self.entries}
        for row, line in matrix.items():
            for via, rate in f[row].items():
                for column, time in sojourn[via].items():
                    line[column] = line.get(column, 0.0) + rate * time
            for entry in line.values():
                sound = sound & (entry >= 0)
        return matrix, sound


def _spectral_radius(matrix: sparse.Matrix, names: list[str], shape: tuple[int, ...]) -> Any:
    entries = [matrix[row].get(column, 0.0) for row in names for column in names]
    if len(names) <= 1:
        return sum(entries)
    if len(names) == 2:
        a, b, c, d = entries
        return (a + d + np.sqrt((a - d) ** 2 + 4 * b * c)) / 2
    full = sparse.dense(matrix, names, shape)
    finite = np.asarray(np.isfinite(full).all(axis=(-2, -1)))
    stack = np.where(finite[..., None, None], full, 0).reshape(-1, *full.shape[-2:])
    return np.where(finite, _largest_eigenvalue(stack).reshape(shape), np.nan)


def _largest_eigenvalue(stack: Array) -> Array:
    """A high power gives the eigenvector, and that brackets the eigenvalue (Collatz-Wielandt).

    This is several times quicker than LAPACK, which takes the draws whose brackets stay open.
    """
    power = stack
    for turn in range(_SQUARINGS):
        if turn % 3 == 0:
            power = power / power.sum(axis=(1, 2), keepdims=True)
        power = power @ power
    vector = power.sum(axis=2, keepdims=True)
    ratios = (stack @ vector / vector)[..., 0]
    found = ratios.max(axis=1)
    rest = ~(found - ratios.min(axis=1) <= 1e-13 * found)
    found[rest] = np.abs(np.linalg.eigvals(stack[rest])).max(axis=1)
    return np.asarray(found)
