"""The compartment diagram: one row for each population, drawn without any outside program."""

from collections import defaultdict
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from epifit.arrays import Array
from epifit.figures.context import Context, Drawing, symbol, wrapped
from epifit.figures.style import BLUE, DOUBLE, GREY, INK, PALE, VERMILION, new_figure
from epifit.model import roles
from epifit.model.expressions import per_person, total
from epifit.model.printing import to_text
from epifit.model.system import Flow, Model
from epifit.model.typesetting import Latex
from epifit.spreadsheet import rows_to_table

# In mm.
_BOX = np.array([13.0, 9.0])
_STUB = 7.0
_ARCH = 5.5
_ROW_GAP = 20.0
_MOST_IN_A_ROW = 5
_LONGEST_LABEL = 17  # parts of an expression
_LABEL_SPOTS = (0.5, 0.62, 0.38, 0.72, 0.28, 0.8, 0.2)  # along an arrow, in order of preference

Link = tuple[str | None, str | None]


def diagram(context: Context) -> Drawing:
    model = context.region.model.written
    links: dict[Link, list[Flow]] = defaultdict(list)
    for flow in model.flows:
        links[flow.source, flow.target].append(flow)
    rows = _rows(model)
    places, arches, depth = _arrange(rows, list(links))
    figure = new_figure(DOUBLE, depth)
    figure.set_layout_engine(None)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-DOUBLE / 2, DOUBLE / 2), ylim=(-depth, 0))
    axes.set_axis_off()
    pen, strata = _Pen(axes), context.region.model.strata
    stages = strata.stages if strata else {}
    for name, place in places.items():
        pen.box(place, name, name in model.infected, stages.get(name, 1))

    # Exits first, since their labels cannot move.
    for (source, target), flows in sorted(links.items(), key=lambda item: item[0][1] is not None):
        label = _label(model, flows, context.say.code == "id")
        if source and target:
            middle = _transfer(
                pen, places[source], places[target], arches.get((source, target), 0), label
            )
        elif source:
            foot = places[source] - [0, _BOX[1] / 2 + _STUB]
            pen.arrow(places[source] - [0, _BOX[1] / 2], foot)
            pen.label([foot - [0, 2.2]], label)
            continue
        else:
            assert target
            middle = _entry(
                pen, places[target], next(row for row in rows if target in row), places, label
            )
        for driver in _drivers(model, flows):
            way = np.where(middle >= places[driver], 1, -1)
            tip = middle + [0, -1 if way[1] > 0 else 4.6]  # from above, it stops at the label
            pen.arrow(places[driver] + _BOX * way * [0.42, 0.5], tip, dashed=True)
    listed = (
        {"flow": f.name, "from": f.source, "to": f.target, "rate": to_text(f.written)}
        for f in model.flows
    )
    return figure, rows_to_table(listed)


def _rows(model: Model) -> list[list[str]]:
    """A long population snakes back and forth, so that neighbours stay neighbours."""
    groups = roles.populations(model)
    loose = [name for name in model.compartments if not any(name in group for group in groups)]
    rows = []
    for group in (*groups, loose):
        for turn, first in enumerate(range(0, len(group), _MOST_IN_A_ROW)):
            row = group[first : first + _MOST_IN_A_ROW]
            row += [""] * (_MOST_IN_A_ROW - len(row)) * (turn > 0)
            rows.append(row[::-1] if turn % 2 else row)
    return rows


def _arrange(
    rows: list[list[str]], links: list[Link]
) -> tuple[dict[str, Array], dict[Link, int], float]:
    """Each compartment's place, the rank of each arrow that arches over its row, and the height."""
    pitch = min(46.0, (DOUBLE - 52) / max(max(map(len, rows)) - 1, 1))
    places: dict[str, Array] = {}
    arches: dict[Link, int] = {}
    depth = 4.0
    for row in rows:
        spans = {
            (a, b): row.index(b) - row.index(a)
            for a, b in links
            if a and b and a in row and b in row
        }
        over = [
            (a, b)
            for (a, b), span in spans.items()
            if abs(span) > 1 or (span == -1 and (b, a) in spans)
        ]
        arches |= {
            link: rank
            for rank, link in enumerate(sorted(over, key=lambda link: abs(spans[link])), 1)
        }
        depth += _BOX[1] / 2 + _ARCH * len(over) + 2 * bool(over)
        places |= {
            name: np.array([(i - (len(row) - 1) / 2) * pitch, -depth])
            for i, name in enumerate(row)
            if name
        }
        depth += _BOX[1] / 2 + _ROW_GAP
    return places, arches, depth - _ROW_GAP + _STUB + 7


def _drivers(model: Model, flows: list[Flow]) -> list[str]:
    """Infected compartments of other populations that drive these flows, as a vector does."""
    group = next((group for group in roles.populations(model) if flows[0].target in group), [])
    driving = frozenset().union(
        *(flow.rate.names for flow in flows if flow.target in model.infected)
    )
    return [name for name in model.infected if name in driving and name not in group]


def _label(model: Model, flows: list[Flow], comma: bool) -> str:
    """The rate for each person where that is simple, else the whole flow, else its name."""
    rates = [per_person(flow.written, flow.source or "") for flow in flows]
    simple = [rate for rate in rates if rate is not None]
    rate = total(simple if len(simple) == len(flows) else [flow.written for flow in flows])
    text = Latex(inline=True, comma=comma)(rate)
    if rate.size > _LONGEST_LABEL or "?" in text:
        return wrapped(", ".join(dict.fromkeys(flow.name for flow in flows)), 16)
    return f"${text}$"


class _Pen:
    """Draws in mm, and keeps labels off the boxes and off each other."""

    def __init__(self, axes: Axes) -> None:
        self._axes = axes
        self._taken: list[tuple[Array, Array]] = []  # centres and sizes

    def box(self, place: Array, name: str, infected: bool, stages: int) -> None:
        x, y = place - _BOX / 2
        patch = FancyBboxPatch((x, y), _BOX[0], _BOX[1], "round,pad=0,rounding_size=1.5", zorder=3)
        fill, edge = ("#fbe3d1", VERMILION) if infected else (PALE, BLUE)
        self._axes.add_patch(patch).set(
            facecolor=fill, edgecolor=edge, linewidth=0.8 + 0.8 * infected
        )
        size = min(11, 56 / len(name))
        self._axes.text(
            place[0], place[1], symbol(name), ha="center", va="center", fontsize=size, zorder=4
        )
        if stages > 1:
            right, low = place + _BOX * [0.46, -0.46]
            self._axes.text(right, low, f"×{stages}", ha="right", va="bottom", fontsize=6, zorder=4)
        self._taken.append((place, _BOX))

    def arrow(self, start: Array, end: Array, bend: float = 0.0, dashed: bool = False) -> None:
        style: dict[str, Any] = (
            {"color": GREY, "lw": 0.6, "ls": (0, (3, 2))} if dashed else {"color": INK, "lw": 0.8}
        )
        curve = f"arc3,rad={bend}"
        self._axes.add_patch(
            FancyArrowPatch(
                tuple(start),
                tuple(end),
                arrowstyle="-|>",
                connectionstyle=curve,
                mutation_scale=7,
                shrinkA=0,
                shrinkB=0.5,
                **style,
            )
        )

    def label(self, spots: list[Array], text: str, room: float = 40.0) -> None:
        """At the first of `spots` that is free, and smaller if it is wider than `room`."""
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.4}
        drawn = self._axes.text(0, 0, text, ha="center", va="center", bbox=backing, zorder=2)
        size = np.array(drawn.get_window_extent().size) * 25.4 / self._axes.figure.dpi
        shrink = float(np.clip(room / size[0], 0.7, 1))
        drawn.set_fontsize(shrink * float(drawn.get_fontsize()))
        size = size * shrink

        def collisions(spot: Array) -> int:
            return sum(
                bool(np.all(np.abs(spot - at) < (size + other) / 2)) for at, other in self._taken
            )

        best = min(spots, key=collisions)
        drawn.set_position((best[0], best[1]))
        self._taken.append((best, size))


def _transfer(pen: _Pen, source: Array, target: Array, arch: int, label: str) -> Array:
    """Draw an arrow between two compartments, and return its middle."""
    way, up = np.sign(target - source)
    rise = 0.0
    if arch:
        inset, rise = way * (8 - min(3.2 * arch, 13)), 1.5 + _ARCH * arch
        start, end = source + [inset, _BOX[1] / 2], target + [-inset, _BOX[1] / 2]
    elif not up:
        start, end = source + [way * _BOX[0] / 2, 0], target - [way * _BOX[0] / 2, 0]
    else:
        # Beside the exit that leaves from the middle; two opposite arrows pass on either side.
        aside = (way or -up) * _BOX[0] / 2
        start, end = (
            source + [aside, up * _BOX[1] / 2],
            target - [aside if way else -aside, up * _BOX[1] / 2],
        )
    pen.arrow(start, end, -2 * rise / (end - start)[0] if arch else 0)
    if not (arch or up):
        middle = (start + end) / 2
        pen.label([middle + [0, lift] for lift in (2.4, -2.4, 6.6)], label, abs(end - start)[0] - 2)
        return np.asarray(middle)
    along = [start + t * (end - start) + [0, 4 * t * (1 - t) * rise] for t in _LABEL_SPOTS]
    pen.label(along, label)
    return np.asarray(along[0])


def _entry(pen: _Pen, place: Array, row: list[str], places: dict[str, Array], label: str) -> Array:
    """Draw an arrow from outside, and return its middle."""
    xs = [places[name][0] for name in row if name]
    if place[0] in (min(xs), max(xs)):
        side = np.array([-1.0 if place[0] == min(xs) else 1.0, 0])
        end, start = place + side * _BOX[0] / 2, place + side * (_BOX[0] / 2 + 17)
        spot = (start + end) / 2 + [0, 2.4]
    else:
        end = place - _BOX / 2 + 0.5
        start = end - 5.5
        spot = start - [3, 2]
    pen.arrow(start, end)
    pen.label([spot], label, 17)
    return np.asarray((start + end) / 2)
