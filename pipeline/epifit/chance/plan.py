"""What the compiled filters are told of a model and its table: numbers alone.

A state has a row for each compartment, then for each running count, then for the log of each
drift, and then for each drift's multiplier. Its columns are particles.
"""

from typing import NamedTuple

import numpy as np

from epifit.arrays import Array

NOISES = ("poisson", "negative_binomial", "normal", "lognormal", "binomial", "beta_binomial")
OUTSIDE = -1  # the end of a flow or a pulse that is no compartment


class Plan(NamedTuple):
    compartments: int
    counts: int
    drifts: int
    whole: bool
    # Native functions. The first gives each flow and each count's rate for whole people, and else
    # the change of each compartment and count. The second gives means, spreads and pulses' shares.
    rates: int
    readings: int
    # For each flow, in the order of their sources.
    source: Array
    target: Array
    noise: Array  # which of the noises it takes, if any
    counted: Array  # counts x flows: how much each event adds
    pulses: Array  # pulses x (source, target)
    noises: Array  # for each series
    # For each interval between two edges.
    edges: Array
    segment: Array  # whose inputs hold in it
    gap: Array  # since the drifts last moved; 0 if they do not move, and infinite at first
    pulsed: Array  # intervals x pulses, at its beginning
    restart: Array  # intervals x counts, at its beginning
    observed: Array  # intervals x series, at its end
    tested: Array  # the same; 0 unless it is a survey


class Draw(NamedTuple):
    inputs: Array  # segments x inputs
    sd: Array  # of each drift
    memory: Array  # infinite for a random walk
    sigma: Array  # of each noise
    step: float


class Work(NamedTuple):
    """Room in which one state is stepped."""

    rates: Array
    moved: Array
    shake: Array
    flat: Array  # the state itself
    trial: Array
    slope: Array
    total: Array


class Filtered(NamedTuple):
    """One draw's run. The first axis is that of the intervals."""

    terms: Array  # the log likelihood of each interval's counts, given the earlier ones
    effective: Array  # the share of the particles that survives them
    particles: Array  # (the state's rows, means, spreads) x particles, at the interval's end
    parents: Array  # those that are kept
    ahead: Array  # (means, spreads) x a few particles that have not seen the interval's counts

    @staticmethod
    def room(intervals: int, rows: int, series: int, particles: int, ahead: int) -> "Filtered":
        """With no particles, for a likelihood alone."""
        kept = intervals * (particles > 0)
        return Filtered(
            np.full(intervals, -np.inf),
            np.zeros(intervals),
            np.zeros((kept, rows + 2 * series, particles)),
            np.zeros((kept, particles), dtype=np.int64),
            np.zeros((intervals, 2 * series, ahead)),
        )

    def path(self, random: np.random.Generator) -> Array:
        """One history that agrees with all the counts: intervals x rows."""
        path, index = np.empty(self.particles.shape[:2]), random.integers(self.parents.shape[1])
        for k in reversed(range(len(path))):
            index = self.parents[k, index]
            path[k] = self.particles[k, :, index]
        return path
