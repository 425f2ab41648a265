"""Array types shared by the numerical packages."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

# Name -> a number, or an array with one entry per draw. All entries broadcast together.
Values = Mapping[str, Any]


def shape_of(values: Values) -> tuple[int, ...]:
    """The shape to which all the values broadcast."""
    return np.broadcast_shapes(*{np.shape(value) for value in values.values()})


def thinned(draws: Values, most: int) -> dict[str, Array]:
    """At most `most` evenly spaced draws."""
    size = max((len(column) for column in draws.values()), default=0)
    keep = np.linspace(0, size - 1, min(most, size)).astype(int)
    return {name: np.asarray(column)[keep] for name, column in draws.items()}
