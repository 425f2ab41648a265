"""The schedule of controls that minimises an objective, and a test that it does.

L-BFGS-B descends on a coarse grid from several starts, and from the best of those on a fine one.
That needs no formula for the controls, so it serves problems that are linear in them too. A
schedule is accepted only if shorter steps give it the same cost, and Pontryagin's principle holds:
at no time would another level lower the Hamiltonian. Intervals are then cut for as long as it pays.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import Bounds, minimize

from epifit.arrays import Array
from epifit.solver.steering import Course, Grid, Steering
from epifit.study.programme import Lever

_COARSE, _FINE = 25, 200  # intervals
_MOST_STEPS = 20_000
_MOST_CELLS = 8_000_000  # steps times the size of the Jacobian
_ROUGH, _ACCURATE = 1e-3, 1e-6  # what halving the steps may change, as a share of the cost
_GAP = 1e-4  # what Pontryagin's test may still promise, as a share of the cost
_TRIED = 21  # levels of each control in that test
_ATTEMPTS = 40  # L-BFGS-B stalls on a singular arc, and gets further each time it begins anew
_MOST_WORK = 1_000_000  # steps in all of them
_WORTH_CUTTING = 1e-3  # share of the cost that shorter intervals must save
_MOST_INTERVALS = 2500


@dataclass(frozen=True, eq=False)
class Schedule:
    edges: Array
    levels: Array  # intervals x controls
    cost: float
    rough: bool = False  # whether still shorter intervals might do better


class Unsolved(Exception):
    """Its argument is the key of the reason."""


class Optimiser:
    def __init__(
        self, steering: Steering, levers: Mapping[str, Lever], start: float, end: float
    ) -> None:
        self._steering, self._names, self._span = steering, list(levers), (start, end)
        self._low, self._high, self._idle = np.array(
            [(v.low, v.high, v.idle) for v in levers.values()]
        ).T
        self._full = np.asarray(
            np.where(self._idle - self._low < self._high - self._idle, self._high, self._low)
        )
        self._work = 0
        self._coarse = self._grid(_COARSE, 1, _ROUGH, [self._idle, self._full])
        self._fine = self._grid(
            _FINE,
            max(self._coarse.parts * _COARSE // _FINE, 1),
            _ACCURATE,
            [self._idle, self._full],
        )
        none, full = (self.constant(levels).cost for levels in (self._idle, self._full))
        self._none, self._reach = none, max(abs(none - full), 1e-3 * abs(none))

    def _scale(self, cost: float) -> float:
        """What tolerances are shares of: the cost, unless control can change far less than that."""
        size = max(abs(cost), 1e-3 * abs(self._none - cost))
        return float(np.fmin(self._reach, size)) or 1e-300

    def constant(self, levels: Array) -> Schedule:
        cost = self._steering.cost(self._fine, _held(levels, self._fine))
        return Schedule(np.array(self._span), levels[None], cost)

    def idle(self) -> Schedule:
        return self.constant(self._idle)

    def best_constant(self, used: Collection[str]) -> Schedule:
        starts = (self._idle, (self._idle + self._full) / 2, self._full)
        found = (self._descend(self._coarse, start[None], used) for start in starts)
        return self.constant(min(found, key=lambda one: one[0])[1][0])

    def best(self, used: Collection[str], constant: Schedule) -> Schedule:
        """With only the `used` controls. `constant` is the best that they do without changing."""
        starts = (
            _held(start, self._coarse) for start in (constant.levels[0], self._idle, self._full)
        )
        levels = min(
            (self._descend(self._coarse, one, used) for one in starts), key=lambda one: one[0]
        )[1]
        grid, coarse = self._fine, self._coarse.edges
        middles = (grid.edges[1:] + grid.edges[:-1]) / 2
        levels = np.column_stack(
            [np.interp(middles, (coarse[1:] + coarse[:-1]) / 2, one) for one in levels.T]
        )
        grid, found = self._settled(grid, levels, used, constant)
        while cut := self._cut(grid, found, used):
            if len(cut[1]) > _MOST_INTERVALS:
                return replace(found, rough=True)
            try:
                grid, finer = self._settled(*cut, used, constant)
            except Unsolved:
                return replace(found, rough=True)
            if found.cost - finer.cost < self._worth(found):
                break
            found = finer
        return found

    def _worth(self, found: Schedule) -> float:
        return _WORTH_CUTTING * self._scale(found.cost)

    def _cut(self, grid: Grid, found: Schedule, used: Collection[str]) -> tuple[Grid, Array] | None:
        """With each interval in thirds that hides a gain, as one that spans a season does."""
        count, edges = len(found.levels), grid.edges
        thirds = np.interp(np.arange(3 * count + 1) / 3, np.arange(count + 1), edges)
        levels, trial = (
            found.levels.repeat(3, axis=0),
            self._steering.on(thirds, -(-grid.parts // 3)),
        )
        if (course := self._steering.course(trial, levels)) is None:
            return None
        gains = self._pontryagin(trial, course, levels, used)[0].reshape(count, 3).sum(axis=1)
        if gains.sum() < self._worth(found):
            return None
        wanted = gains > 0.3 * self._worth(found) / count
        if wanted.mean() > 0.5:
            return trial, levels
        kept = wanted.repeat(3) | (np.arange(3 * count) % 3 == 0)
        return self._steering.on(thirds[np.append(kept, True)], grid.parts), levels[kept]

    def _settled(
        self, grid: Grid, levels: Array, used: Collection[str], constant: Schedule
    ) -> tuple[Grid, Schedule]:
        """The best schedule on these intervals, with the steps that it needed."""
        self._work = 0
        for attempt in range(_ATTEMPTS):
            if attempt > 2 and self._work > _MOST_WORK:
                break
            cost, levels = self._descend(grid, levels, used)
            scale = self._scale(cost)
            finer = self._steering.cost(halved := self._halved(grid), levels)
            if not abs(finer - cost) <= 10 * _ACCURATE * (abs(cost) + scale):
                grid = halved
                continue
            course = self._steering.course(grid, levels)
            if course is None:
                break
            gains, better = self._pontryagin(grid, course, levels, used)
            if gains.sum() <= _GAP * scale and finer <= constant.cost + _GAP * scale:
                return grid, Schedule(grid.edges, levels, finer)
            levels = better if self._steering.cost(grid, better) < cost else levels
        raise Unsolved("not_converged")

    def _grid(self, count: int, parts: int, tolerance: float, tried: list[Array]) -> Grid:
        """With steps short enough for these constant levels."""
        grid = self._steering.grid(*self._span, count, parts)
        costs = np.array([self._steering.cost(grid, _held(one, grid)) for one in tried])
        while True:
            halved = self._halved(grid)
            finer = np.array([self._steering.cost(halved, _held(one, grid)) for one in tried])
            if (
                np.isfinite(finer).all()
                and np.abs(finer - costs).max() <= tolerance * np.abs(finer).max()
            ):
                return grid
            grid, costs = halved, finer

    def _halved(self, grid: Grid) -> Grid:
        steps = grid.parts * (len(grid.edges) - 1)
        if (
            steps > _MOST_STEPS
            or steps * (len(self._steering.names) + len(self._names)) ** 2 > _MOST_CELLS
        ):
            raise Unsolved("too_hard")
        return Grid(grid.edges, 2 * grid.parts, grid.inputs, grid.jumps)

    def _descend(self, grid: Grid, start: Array, used: Collection[str]) -> tuple[float, Array]:
        """A `start` of one row stays constant."""
        free, width = np.isin(self._names, list(used)), self._high - self._low
        levels = np.where(free, start, self._idle)
        scale = self._scale(self._steering.cost(grid, _held(levels, grid)))
        weight = len(start) / scale
        best, lowest = levels.copy(), np.inf
        # So that short intervals move as readily as long ones.
        lengths = np.diff(grid.edges) if len(start) > 1 else np.ones(1)
        tops = np.sqrt(lengths / lengths.mean()).repeat(free.sum())

        def objective(shares: Array) -> tuple[float, Array]:
            nonlocal best, lowest
            levels[:, free] = self._low[free] + width[free] * (shares / tops).reshape(
                len(start), -1
            )
            course = self._steering.course(grid, _held(levels, grid))
            self._work += grid.parts * len(start)
            if course is None:  # a finite wall lets the line search turn back
                return weight * (min(lowest, 1e200) + 10 * scale), 0 * shares
            if course.cost < lowest:
                best, lowest = levels.copy(), course.cost
            gradient = course.gradient.reshape(len(start), -1, len(free)).sum(axis=1)
            return weight * course.cost, weight * (gradient * width)[:, free].ravel() / tops

        shares = ((levels - self._low) / width)[:, free].ravel() * tops
        rough = grid is self._coarse and len(start) > 1
        options = {
            "maxiter": 60 if rough else 400,
            "ftol": 1e-14,
            "gtol": 1e-3 if rough else 2e-5,
            "maxcor": 20,
        }
        minimize(
            objective,
            shares,
            jac=True,
            method="L-BFGS-B",
            bounds=Bounds(0, tops),
            options=options,
        )
        return lowest, best

    def _pontryagin(
        self, grid: Grid, course: Course, levels: Array, used: Collection[str]
    ) -> tuple[Array, Array]:
        """How much the best level of each control at each time promises, and those levels."""
        gap, better, rows = np.zeros(len(levels)), levels.copy(), np.arange(len(levels))
        for column in (index for index, name in enumerate(self._names) if name in used):
            now, low, high = levels[:, column], self._low[column], self._high[column]
            nudged = now + 1e-6 * (high - low) * np.where(now < (low + high) / 2, 1, -1)
            near = [
                (now + end * share) / (1 + share) for end in (low, high) for share in (0.003, 0.02)
            ]
            tried = np.array([now, nudged, *near, *np.linspace(low + 0 * now, high, _TRIED)])
            every = np.repeat(levels[None], len(tried), axis=0)
            every[..., column] = tried
            rise = (heights := self._steering.hamiltonian(grid, course, every)) - heights[0]
            # The exact gradient gives the slope, and the Hamiltonian only how it bends.
            bend = rise - rise[1] / (nudged - now) * (tried - now)
            change = np.nan_to_num(
                course.gradient[:, column] * (tried - now) + np.diff(grid.edges) * bend
            )
            gap -= change.min(axis=0)
            better[:, column] = tried[change.argmin(axis=0), rows]
        return gap, better


def _held(levels: Array, grid: Grid) -> Array:
    return np.broadcast_to(levels, (len(grid.edges) - 1, levels.shape[-1]))
