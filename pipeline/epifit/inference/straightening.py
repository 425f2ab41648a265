"""A change of coordinates that straightens curved ridges.

Data often fix a product such as beta * s0, and on a logit scale that ridge is bent. Each
coordinate, widest first, has curves in the earlier ones taken from it. Such a triangular map
keeps volume, so the density needs no Jacobian (Parno and Marzouk 2018).
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from epifit.arrays import Array

# A logit seen on the parameter's own scale, the same on its log scale, and a plain bend.
_SHAPES: tuple[Callable[[Array], Array], ...] = (
    lambda z: np.tanh(z / 2),
    lambda z: np.logaddexp(0, z),
    np.square,
)
_EVIDENT = 20  # distinct points times the share of variance that a curve explains; chance gives 1
_MOST_CURVES = 4  # for one coordinate


class _Curve(NamedTuple):
    target: int
    source: int
    shape: int
    weight: float

    def __call__(self, points: Array) -> Array:
        return self.weight * _SHAPES[self.shape](points[..., self.source])


@dataclass(frozen=True)
class Straightening:
    curves: tuple[_Curve, ...] = ()

    def straight(self, points: Array) -> Array:
        moved = points.copy()
        for curve in self.curves:
            moved[..., curve.target] -= curve(points)
        return moved

    def original(self, straight: Array) -> Array:
        points = straight.copy()
        for curve in self.curves:
            points[..., curve.target] += curve(points)
        return points


def straighten(points: Array) -> Straightening:
    """The map for a cloud of points; it does nothing where no ridge is clearly bent."""
    points = points[np.unique(points[:, 0], return_index=True)[1]]
    order = np.argsort(-points.std(axis=0)).tolist()
    # The widest coordinate usually leads a ridge, but a steep bend can make its follower wider.
    maps = [_in_order(points, list(dict.fromkeys([leader, *order]))) for leader in order[:3]]
    return min(
        maps, key=lambda m: np.linalg.slogdet(np.atleast_2d(np.cov(m.straight(points).T)))[1]
    )


def _in_order(points: Array, order: list[int]) -> Straightening:
    straight = points.copy()
    curves: list[_Curve] = []
    for rank, target in enumerate(order[1:] if len(points) > 20 * len(order) else [], 1):
        options = [(source, shape) for source in order[:rank] for shape in range(len(_SHAPES))]
        bends = np.column_stack([_SHAPES[shape](points[:, source]) for source, shape in options])
        linear = np.column_stack([np.ones(len(points)), straight[:, order[:rank]]])
        for index, weight in _select(linear, bends, points[:, target]).items():
            curves.append(_Curve(target, *options[index], weight))
            straight[:, target] -= curves[-1](points)
    return Straightening(tuple(curves))


def _select(linear: Array, bends: Array, values: Array) -> dict[int, float]:
    """The bends that explain what a straight line cannot, by forward selection, and weights."""
    chosen: list[int] = []
    while True:
        design = np.column_stack([linear, bends[:, chosen]])
        both = np.column_stack([values, bends])
        weights = np.linalg.lstsq(design, both)[0]
        left = both - design @ weights
        sizes = (left**2).sum(axis=0) + 1e-14 * (both**2).sum(axis=0) + 1e-300
        explained = (left[:, 0] @ left[:, 1:]) ** 2 / (sizes[0] * sizes[1:])
        if len(chosen) == _MOST_CURVES or explained.max() < max(_EVIDENT / len(values), 0.02):
            return dict(zip(chosen, weights[linear.shape[1] :, 0].tolist(), strict=True))
        chosen.append(int(np.argmax(explained)))
