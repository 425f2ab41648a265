"""What one campaign in one group achieves: the share that it must reach, and what a dose is worth.

A campaign makes a share of the group's susceptible immune, and is judged just afterwards.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from epifit.arrays import Array, Values, shape_of, some_of
from epifit.model.expressions import ONE, Name
from epifit.model.system import Model

_STEP = 0.01  # the share over which the worth of a first dose is measured

Reproductive = Callable[[Values, Array], Array]  # of some draws, and their rows among all


def protected(group: str) -> str:
    return f"protected in {group}"


def with_protection(model: Model) -> Model:
    """With a parameter for each group: the share of its people's infections that is prevented."""
    flows = (
        replace(flow, rate=(ONE - Name(protected(flow.group))) * flow.rate)
        if flow.new_infection and flow.group and flow.target in model.people
        else flow
        for flow in model.flows
    )
    return replace(
        model.with_values(dict.fromkeys(map(protected, model.groups), 0.0)), flows=tuple(flows)
    )


@dataclass(frozen=True, eq=False)
class Campaigns:
    """Arrays of groups x draws."""

    needed: Array  # infinite where the whole group is not enough
    lowest: Array  # the reproduction number with all of the group immune
    slope: Array  # its fall for each share, at first


def campaigns(model: Model, number: Reproductive, draws: Values, tolerance: float) -> Campaigns:
    from scipy.optimize.elementwise import find_root

    names, count = [*map(protected, model.groups)], (shape_of(draws) or (1,))[0]
    group, row = (index.ravel() for index in np.indices((len(names), count)))

    def after(share: Array | float, cells: Array) -> Array:
        cells = cells.astype(int)
        shares = {name: share * (group[cells] == i) for i, name in enumerate(names)}
        return number(some_of(draws, row[cells]) | shares, row[cells])

    cells = np.arange(len(row))
    now = np.broadcast_to(number(draws, row[:count]), count)[row]
    lowest, needed = after(1.0, cells), np.where(now <= 1 + 1e-7, 0.0, np.inf)
    if len(sought := cells[(needed > 0) & (lowest < 1)]):
        limits = {"xatol": tolerance, "xrtol": 0.0}
        found = find_root(
            lambda x, c: after(x, c) - 1, (0.0, 1.0), args=(sought,), tolerances=limits
        )
        needed[sought] = found.x
    slope = (now - after(_STEP, cells)) / _STEP
    return Campaigns(*(one.reshape(-1, count) for one in (needed, lowest, slope)))
