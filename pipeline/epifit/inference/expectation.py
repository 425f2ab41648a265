"""What the model expects each observation to be."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from epifit.arrays import Array, Values
from epifit.inference.noise import noise_of
from epifit.model.system import Model
from epifit.solver.endemic import solver_for
from epifit.study.region import Observed


class Expected(NamedTuple):
    series: Observed
    mean: Array  # periods x draws
    spread: Any

    def log_density(self) -> Array:
        noise = noise_of(self.series)
        return noise.log_density(self.series.values[:, None], self.mean, self.spread)

    def replicate(self, random: np.random.Generator) -> Array:
        with np.errstate(all="ignore"):
            return noise_of(self.series).draw(random, self.mean, self.spread)

    def sd(self) -> Array:
        return noise_of(self.series).sd(self.mean, self.spread)


class Expectation:
    def __init__(self, model: Model, varied: Collection[str], observed: Sequence[Observed]) -> None:
        self.model = model
        self.observed = [series for series in observed if series.periods]
        edges = [times for series in self.observed for times in (series.begin, series.end)]
        self._times = np.unique(np.concatenate([[], *edges]))
        self._rows = [np.searchsorted(self._times, (one.begin, one.end)) for one in self.observed]
        measures = [series.measure for series in self.observed]
        levels = frozenset().union(*(m.quantity.names for m in measures if not m.incidence))
        integrals = {f"integral {i}": m.quantity for i, m in enumerate(measures) if m.incidence}
        # The solver's error must stay well below the noise, which is smallest for large counts.
        largest = max(np.nanmax(series.counts, initial=1) for series in observed)
        tolerance = float(np.clip(1e-4 / np.sqrt(largest), 1e-8, 1e-6))
        self._solver = solver_for(
            model, varied, levels & model.compartments.keys(), integrals, tolerance
        )
        # A step that begins as a period ends belongs to the next period.
        self._read_at = [np.nextafter(s.end, model.start)[:, None] for s in self.observed]

    def __call__(self, draws: Values) -> list[Expected]:
        paths = self._solver.solve(draws, self._times) if self.observed else {}
        expected = []
        with np.errstate(all="ignore"):
            for i, (series, (first, last)) in enumerate(
                zip(self.observed, self._rows, strict=True)
            ):
                measure = series.measure
                values = self.model.values(draws, self._read_at[i])
                if measure.incidence:
                    amount = paths[f"integral {i}"][last] - paths[f"integral {i}"][first]
                else:
                    state = {
                        name: paths[name][last] for name in measure.quantity.names & paths.keys()
                    }
                    amount = measure.quantity.evaluate(values | state)
                mean = amount * measure.reporting.evaluate(values)
                expected.append(Expected(series, mean, measure.spread.evaluate(values)))
        return expected
