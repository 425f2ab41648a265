"""Sobol indices and partial rank correlations, for independent inputs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import combinations
from typing import Any, Literal

import numpy as np

from epifit.arrays import Array, Values
from epifit.inference.priors import Prior

NARROW = 0.03  # half-width of the 95% intervals at which the sample stops growing
MOST_SAMPLES = 16_384

_FIRST_SAMPLES = 1024
_MOST_RUNS = 250_000
_RESAMPLES = 50
_SLIGHT = 5e-4  # an index below this prints as 0

Output = Callable[[Values], Array]


@dataclass(frozen=True)
class Indices:
    """First-order and total, each with the half-width of its 95% interval."""

    S1: float = 0.0
    S1_conf: float = 0.0
    ST: float = 0.0
    ST_conf: float = 0.0


@dataclass(frozen=True)
class Interaction:
    first: str
    second: str
    S2: float
    S2_conf: float


@dataclass(frozen=True)
class RankCorrelation:
    prcc: float
    low: float
    high: float


@dataclass(frozen=True, kw_only=True)
class Sobol:
    indices: dict[str, Indices] = field(default_factory=dict)
    pairs: list[Interaction] = field(default_factory=list)
    prcc: dict[str, RankCorrelation] = field(default_factory=dict)
    samples: int = 0
    narrow: bool = True
    obstacle: Literal["constant", "undefined"] | None  # why there are no indices
    undefined_share: float = 0.0

    @property
    def interacts(self) -> bool:
        """Whether any second-order index differs from 0."""
        return any(max(pair.S2_conf, _SLIGHT) < pair.S2 for pair in self.pairs)


def sobol(
    output: Output,
    inputs: Mapping[str, Prior],
    seed: int,
    most: int = MOST_SAMPLES,
    resolution: float = 1e-9,
) -> Sobol:
    """`seed` must not be 0, which SALib takes for no seed."""
    from SALib.analyze import sobol as salib_analyze

    names = _effective(output, inputs, seed, resolution)
    if not names:
        return Sobol(obstacle="constant")
    centre = {name: prior.quantile(0.5) for name, prior in inputs.items()}
    samples = min(_FIRST_SAMPLES, most)
    while True:
        design = _design(len(names), samples, seed)
        y = output(
            centre | {n: inputs[n].quantile(u) for n, u in zip(names, design.T, strict=True)}
        )
        if not np.isfinite(y).all():
            return Sobol(obstacle="undefined", undefined_share=float(np.mean(~np.isfinite(y))))
        found = salib_analyze.analyze(
            _problem(len(names)), y, calc_second_order=True, num_resamples=_RESAMPLES, seed=seed
        )
        widest = max(found["S1_conf"].max(), found["ST_conf"].max())
        # Intervals shrink with the root of the sample, so hopeless doublings are skipped.
        wanted = samples
        while wanted < most and 2 * wanted * (2 * len(names) + 2) <= _MOST_RUNS:
            if widest * np.sqrt(samples / wanted) <= NARROW * (1 if wanted == samples else 0.9):
                break
            wanted *= 2
        if wanted == samples:
            break
        samples = wanted
    indices = dict.fromkeys(inputs, Indices()) | {
        name: Indices(*(float(found[key][i]) for key in ("S1", "S1_conf", "ST", "ST_conf")))
        for i, name in enumerate(names)
    }
    pairs = [
        Interaction(names[i], names[j], found["S2"][i, j], found["S2_conf"][i, j])
        for i, j in combinations(range(len(names)), 2)
    ]
    # The first row of each block of the design is an independent point.
    rows = slice(None, None, 2 * len(names) + 2)
    correlations = dict(zip(names, prcc(design[rows], y[rows]), strict=True))
    return Sobol(
        indices=indices,
        pairs=pairs,
        prcc=correlations,
        samples=samples,
        narrow=bool(widest <= NARROW),
        obstacle=None,
    )


def prcc(x: Array, y: Array) -> list[RankCorrelation]:
    """Each column's partial rank correlation with `y`, and its 95% interval by Fisher's z."""
    ranks = np.column_stack([_ranks(column) for column in (*x.T, y)])
    ranks -= ranks.mean(axis=0)
    margin = 1.96 / np.sqrt(len(y) - x.shape[1] - 2)
    found = []
    for index in range(x.shape[1]):
        pair, others = ranks[:, [index, -1]], np.delete(ranks, [index, -1], axis=1)
        left = pair - others @ np.linalg.lstsq(others, pair)[0]
        sizes = np.linalg.norm(left, axis=0)
        value = left[:, 0] @ left[:, 1] / sizes.prod() if sizes.min() > 1e-6 else 0.0
        z = np.arctanh(np.clip(value, -1 + 1e-15, 1 - 1e-15))
        found.append(RankCorrelation(float(value), np.tanh(z - margin), np.tanh(z + margin)))
    return found


def _ranks(values: Array) -> Array:
    _, index, ties = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray((np.cumsum(ties) - (ties - 1) / 2)[index])


def _effective(
    output: Output, inputs: Mapping[str, Prior], seed: int, resolution: float
) -> list[str]:
    """The inputs that move the output at all. The others have indices of exactly 0."""
    random = np.random.default_rng(seed)
    one, other = ({n: p.quantile(random.random(256)) for n, p in inputs.items()} for _ in range(2))
    base = output(one) if inputs else np.zeros(1)
    return [
        name
        for name in inputs
        if not np.allclose(output(one | {name: other[name]}), base, rtol=resolution, atol=0)
    ]


def _problem(size: int) -> dict[str, Any]:
    return {"num_vars": size, "names": [f"x{i}" for i in range(size)], "bounds": [[0, 1]] * size}


@lru_cache(maxsize=8)
def _design(size: int, samples: int, seed: int) -> Array:
    """On the unit cube, so that the regions of a batch share it."""
    from SALib.sample import sobol as salib_sample

    design = salib_sample.sample(_problem(size), samples, calc_second_order=True, seed=seed)
    return np.asarray(np.clip(design, 1e-12, 1 - 1e-12))
