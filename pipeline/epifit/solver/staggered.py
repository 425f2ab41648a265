"""A stretch of time that begins and ends at another moment in each draw, solved in batches.

Each draw is first carried to the next time at which it is read, in a time that is stretched to be
equal for all. From there the draws share their steps between readings, and at the end each is
carried on to its own last moment. Nothing is interpolated, and it takes three solves at most.
"""

import numpy as np

from epifit.arrays import Array
from epifit.solver.stretch import Stretch

_MOST_READINGS = 4  # times the number that is wanted; beyond that the draws are solved in parts


def advance(
    stretch: Stretch, state: Array, begin: Array, end: Array, times: Array, result: Array
) -> None:
    """Move `state` from `begin` to `end`, and write it into `result` at the `times` on the way."""
    now = begin.copy()

    def carry(to: Array) -> Array:
        if len(rows := np.flatnonzero(to > now)):
            state[:, rows] = stretch.carry(state[:, rows], rows, now[rows], to[rows])
            now[rows] = to[rows]
        return rows

    first, last = (np.searchsorted(times, edge, side="right") for edge in (begin, end))
    read = first < last
    if read.any() and np.ptp(begin[read]) > 0:
        off = read & (times[first - 1] != begin)
        rows = carry(np.where(off, times[np.minimum(first, len(times) - 1)], begin))
        result[:, first[rows], rows] = state[:, rows]
        first[rows] += 1
    waiting = [np.flatnonzero(first < last)]
    while waiting and len(rows := waiting.pop()):
        index = np.arange(len(times))[:, None]
        when, who = np.nonzero((first[rows] <= index) & (index < last[rows]))
        origins, kind = np.unique(now[rows], return_inverse=True)
        # Rounding makes equal gaps equal, so that evenly spaced times need no more readings.
        gaps = (times[:, None] - origins).round(int(11 - np.log10(np.ptp(times))))
        needed = np.zeros(gaps.shape, dtype=bool)
        needed[when, kind[who]] = True
        elapsed = np.unique(gaps[needed])
        if len(elapsed) > _MOST_READINGS * len(times):
            waiting += [rows[kind < len(origins) // 2], rows[kind >= len(origins) // 2]]
            continue
        solved = stretch.run(state[:, rows], rows, now[rows], elapsed)
        result[:, when, rows[who]] = solved[:, np.searchsorted(elapsed, gaps)[when, kind[who]], who]
        state[:, rows], now[rows] = result[:, last[rows] - 1, rows], times[last[rows] - 1]
    carry(end)
