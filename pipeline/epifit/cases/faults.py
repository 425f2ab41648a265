"""Bad rows, which cost only their own region."""

from collections.abc import Callable

import numpy as np

from epifit.arrays import Array
from epifit.cases.table import Column
from epifit.errors import InputError


class Faults:
    """The first fault of each region, among the rows that matter."""

    def __init__(self, region: Column, matters: Array) -> None:
        self._region, self._matters = region, matters
        self.errors: dict[str, InputError] = {}

    def add(self, rows: Array, error: Callable[[int], InputError]) -> None:
        """`rows` marks the bad rows, and `error` describes one of them."""
        bad = np.flatnonzero(rows & self._matters)
        for row in np.sort(bad[np.unique(self._region.codes[bad], return_index=True)[1]]).tolist():
            if (name := self._region.text(row)) not in self.errors:
                self.errors[name] = error(row)
