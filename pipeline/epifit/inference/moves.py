"""emcee's sampler and moves, fitted to a density that is cheapest in large batches."""

from typing import Any

import emcee
import numpy as np

from epifit.arrays import Array
from epifit.inference.mixture import Mixture

_STEPS_AHEAD = 8


class BatchSampler(emcee.EnsembleSampler):  # type: ignore[misc]
    """Skips emcee's search for blobs, a Python loop that costs as much as solving the model."""

    def compute_log_prob(self, coords: Array) -> tuple[Array, None]:
        return self.log_prob_fn(coords), None


class IndependenceMove(emcee.moves.Move):  # type: ignore[misc]
    """Metropolis-Hastings with proposals from a fixed mixture (Tierney 1994).

    They do not depend on where a walker is, so those of several steps are evaluated together.
    """

    def __init__(self, mixture: Mixture) -> None:
        self.mixture = mixture
        self.accepted: list[float] = []
        self._waiting: list[tuple[Array, Array, Array]] = []

    def propose(self, model: Any, state: Any) -> tuple[Any, Array]:
        walkers = len(state.coords)
        if not self._waiting:
            points = self.mixture.draw(model.random, walkers * _STEPS_AHEAD)
            heights, _ = model.compute_log_prob_fn(points)
            batch = (points, heights, heights - self.mixture.log_density(points))
            self._waiting = list(
                zip(*(np.split(part, _STEPS_AHEAD) for part in batch), strict=True)
            )
        points, heights, weights = self._waiting.pop()
        current = state.log_prob - self.mixture.log_density(state.coords)
        accepted = np.log(model.random.rand(walkers)) < weights - current
        state.coords[accepted], state.log_prob[accepted] = points[accepted], heights[accepted]
        self.accepted.append(accepted.mean())
        return state, accepted
