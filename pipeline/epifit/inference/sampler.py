"""Independent emcee ensembles, run until they agree.

Each ensemble learns a proposal from its own walkers and then freezes it. Only draws made under
one frozen proposal are kept, so they are an ordinary Markov chain. If they mix too slowly, they
become warm-up for a richer proposal.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import emcee
import numpy as np

from epifit.arrays import Array
from epifit.inference.annealing import anneal
from epifit.inference.convergence import diagnose
from epifit.inference.mixture import Mixture
from epifit.inference.moves import BatchSampler, IndependenceMove
from epifit.inference.optimise import LogDensity, Mode
from epifit.inference.straightening import Straightening, straighten

ENSEMBLES = 4
WALKERS = 128
MAX_RHAT = 1.01

_FIRST_STEPS = 32
_WARM_UP = (8, 8, 16, 16, 32, 32, 64)
_NEARLY_NORMAL = 0.55  # acceptance of proposals from the peaks alone, below which to anneal
_MOST_LEARNED = 6000  # points to which a proposal is fitted
_MOST_COMPONENTS = 16

Quantities = Callable[[Array], Mapping[str, Array]]


@dataclass(frozen=True, eq=False)
class Chains:
    draws: Mapping[str, Array]  # ensembles x walkers x steps
    rhat: dict[str, float]  # NaN for a quantity that does not vary
    ess: dict[str, float]
    converged: bool
    steps: int  # of each walker, warm-up included
    warm_up: int


def sample(
    density: LogDensity,
    modes: Sequence[Mode],
    prior_points: Array,
    quantities: Quantities,
    random: np.random.Generator,
    target_ess: int = 4000,
    max_steps: int = 6000,
    progress: Callable[[int, float], None] = lambda steps, ess: None,
) -> Chains:
    """Sample until every one of `quantities` has converged, or each walker has made `max_steps`."""
    seeds = random.integers(2**32, size=ENSEMBLES)
    ensembles = [_Ensemble(density, modes, int(seed)) for seed in seeds]
    for ensemble in ensembles:
        ensemble.warm_up(max_steps // 2, Mixture.around(prior_points))
    warm_up = max(ensemble.steps for ensemble in ensembles)
    most_kept = max(256, 8 * target_ess // (ENSEMBLES * WALKERS))
    length, wanted, patience = 0, _FIRST_STEPS, _FIRST_STEPS
    before = peak = 0.0  # efficiency under the last proposal, and the best under this one
    while True:
        more = max(min(wanted - length, max_steps - warm_up - length), 4)
        for ensemble in ensembles:
            ensemble.run(more)
            ensemble.thin(most_kept)
        length += more
        draws = quantities(
            np.array([ensemble.chain for ensemble in ensembles]).transpose(0, 2, 1, 3)
        )
        diagnosed = {name: diagnose(values) for name, values in draws.items()}
        varying = [pair for pair in diagnosed.values() if not np.isnan(pair[1])] or [(np.inf, 0.0)]
        rhat, ess = max(pair[0] for pair in varying), min(pair[1] for pair in varying)
        progress(warm_up + length, ess)
        converged = rhat <= MAX_RHAT and ess >= target_ess and length >= _FIRST_STEPS
        left = max_steps - warm_up - length
        if converged or left <= 0:
            rhats, sizes = ({name: pair[i] for name, pair in diagnosed.items()} for i in (0, 1))
            return Chains(draws, rhats, sizes, converged, warm_up + length, warm_up)
        growth = 1.08 * target_ess / max(ess, 1.0) if rhat <= MAX_RHAT else 2.0
        efficiency = ess / (length * ENSEMBLES * WALKERS)
        peak = max(peak, efficiency)
        # Learning again costs the draws so far. It pays while it still helps, and when efficiency
        # sinks, which shows that walkers have found a corner where they stick.
        helps = rhat > MAX_RHAT or (efficiency < 0.17 and (efficiency > 1.2 * before or growth > 3))
        if left > 2 * length and ((helps and length >= patience) or efficiency < peak / 2):
            for ensemble in ensembles:
                ensemble.learn(grow=True, sticky=efficiency < 0.08)
            warm_up, length = warm_up + length, 0
            wanted, patience, before, peak = patience, 2 * patience, efficiency, 0.0
        else:
            wanted = int(length * np.clip(growth, 1.15, 2 if helps else 6))


class _Ensemble:
    def __init__(self, density: LogDensity, modes: Sequence[Mode], seed: int) -> None:
        self._density = density
        self._random = np.random.RandomState(seed)
        self.steps = 0
        self.chain: list[Array] = []
        self._every, self._since = 1, 0
        self._one_mode = len(modes) == 1
        self._map = Straightening()
        # Flattened weights start walkers on every mode, and leave the weighing to the chain.
        masses = np.array([mode.log_mass for mode in modes])
        weights = np.exp((masses - masses.max()) / 2) + 0.05
        points = np.array([mode.point for mode in modes])
        mixture = Mixture(weights / weights.sum(), points, np.array([m.covariance for m in modes]))
        self._state = self._scatter(mixture)
        self._use(mixture, acceptance=0.3)

    def warm_up(self, most: int, wide: Mixture) -> None:
        acceptance, before = 0.0, None
        for number, steps in enumerate(_WARM_UP):
            if self.steps + steps > most:
                return
            self.run(steps)
            if number == 0 and self._acceptance() < _NEARLY_NORMAL and self._restart(wide):
                continue
            recent = np.concatenate(self.chain[steps // 2 :])
            settled = before is not None and _alike(before, recent)
            before, gained = recent, self._acceptance() - acceptance
            acceptance += gained
            enough = acceptance > 0.6 or (acceptance > 0.35 and gained < 0.03 and number > 2)
            bends = len(self._map.curves)
            self.learn(grow=number > 0 and not enough)
            if settled and enough and len(self._map.curves) <= bends:
                return

    def _restart(self, wide: Mixture) -> bool:
        """Begin again from annealed points, keeping a proposal, and some walkers, on each mode."""
        points = anneal(self._density, wide, self._random)
        if points is None:
            return False
        old, walkers = self._move.mixture, len(self._state.coords)
        kept = 0 if self._one_mode else walkers // 4
        self._state.coords[kept:] = points[: walkers - kept]
        self._state.log_prob = self._density(self._state.coords)
        new = Mixture.around(points).fitted(
            points, max(len(points) // (15 * len(wide.means[0]) + 30), 1)
        )
        self._use(new if self._one_mode else new.joined(old), 0.3)
        self.chain = []
        return True

    def run(self, steps: int) -> None:
        walk = self._sampler.sample(
            self._state, iterations=steps, store=False, skip_initial_state_check=True
        )
        for self._state in walk:
            self._since += 1
            if self._since == self._every:
                self.chain.append(self._map.original(self._state.coords))
                self._since = 0
        self.steps += steps

    def thin(self, most: int) -> None:
        while len(self.chain) > most:
            self.chain, self._every = self.chain[(len(self.chain) + 1) % 2 :: 2], 2 * self._every

    def learn(self, grow: bool, sticky: bool = False) -> None:
        """Fit the proposal to the chain so far, and begin a new chain.

        A `sticky` chain has walkers caught where the proposal is thin, whatever its acceptance.
        """
        points = np.concatenate(self.chain[len(self.chain) // 4 :])
        points = points[self._random.permutation(len(points))[:_MOST_LEARNED]]
        mixture = self._move.mixture
        distinct = len(np.unique(points[:, 0]))
        affordable = min(distinct // (20 * points.shape[1] + 20), _MOST_COMPONENTS)
        components = min(len(mixture.weights) + 2 * grow + 2 * sticky, affordable)
        if self._one_mode:
            old, self._map = self._map, straighten(points)
            self._state.coords = self._map.straight(old.original(self._state.coords))
            if old.curves or self._map.curves:
                components = components if old.curves else 1
                mixture = Mixture.around(self._map.straight(points))
        fitted = mixture.fitted(self._map.straight(points), components)
        self._use(fitted, self._acceptance() / (1 + sticky))
        self.chain, self._every, self._since = [], 1, 0

    def _acceptance(self) -> float:
        accepted = self._move.accepted
        return float(np.mean(accepted[len(accepted) // 2 :])) if accepted else 0.0

    def _use(self, mixture: Mixture, acceptance: float) -> None:
        """Differential evolution takes over as far as the mixture fits badly."""
        self._move = IndependenceMove(mixture)
        share = float(np.interp(acceptance, [0.05, 0.5], [0.5, 0.92]))
        size = mixture.means.shape[1]
        # Short hops follow a curved ridge. DESnookerMove is biased in emcee 3.1.6.
        short = emcee.moves.DEMove(gamma0=0.5 / np.sqrt(2 * size))
        moves = [
            (self._move, share),
            (emcee.moves.DEMove(), (1 - share) * 0.6),
            (short, (1 - share) * 0.4),
        ]
        self._sampler = BatchSampler(
            len(self._state.coords),
            size,
            lambda points: self._density(self._map.original(points)),
            moves=moves,
        )
        self._state.random_state = np.random.RandomState(
            self._random.randint(2**32, dtype=np.int64)
        ).get_state()

    def _scatter(self, mixture: Mixture) -> emcee.State:
        """Walkers spread wider than the modes, as far as the model can be solved there."""
        walkers = max(WALKERS, 2 * mixture.means.shape[1])
        points, heights = np.zeros((walkers, mixture.means.shape[1])), np.full(walkers, -np.inf)
        floor = self._density(mixture.means).min() - 30 - 10 * mixture.means.shape[1]
        for widen in 1.5 * 0.6 ** np.arange(60):
            if not (lost := heights <= floor).any():
                break
            points[lost] = mixture.draw(self._random, int(lost.sum()), widen)
            heights[lost] = self._density(points[lost])
        return emcee.State(points, log_prob=heights)


def _alike(before: Array, after: Array) -> bool:
    """Whether two stretches of warm-up have about the same centre and width."""
    width = after.std(axis=0)
    drift = np.abs(after.mean(axis=0) - before.mean(axis=0))
    return bool(
        np.all(drift < 0.3 * width) and np.all(np.abs(before.std(axis=0) - width) < 0.15 * width)
    )
