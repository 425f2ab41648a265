"""Generic values at which to try a model's rates, since a stated zero would hide a term."""

from collections.abc import Collection, Iterable

import numpy as np

from epifit.arrays import Array
from epifit.model.expressions import TIME, Expr
from epifit.model.system import Model


class Probe:
    """The parameters in `off` are 0."""

    def __init__(self, model: Model, off: Iterable[str] = (), count: int = 8) -> None:
        random = np.random.default_rng(1)
        self.compartments = frozenset(model.compartments)
        self.point = {name: random.uniform(0.05, 0.3, count) for name in (*model.parameters, TIME)}
        self.point |= {name: 10 ** random.uniform(-4, 0, count) for name in model.compartments}
        self.point |= dict.fromkeys(off, np.zeros(count))

    def __call__(self, rate: Expr, zero: Iterable[str] = ()) -> Array:
        with np.errstate(all="ignore"):
            return np.asarray(rate.evaluate(self.point | dict.fromkeys(zero, np.float64(0))))

    def acts(self, rate: Expr, filled: Collection[str] | None = None) -> bool:
        """Whether the rate moves anyone while all but the `filled` compartments are empty."""
        empty = () if filled is None else self.compartments.difference(filled)
        return bool(np.any(np.abs(self(rate, empty)) > 0))

    def same(self, one: Expr, other: Expr) -> bool:
        return bool(np.allclose(self(one), self(other), rtol=1e-9, atol=0))
