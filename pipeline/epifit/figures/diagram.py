"""The compartment diagram: one row for each population, drawn without any outside program."""

from collections import defaultdict
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from epifit.figures.sheet import Drawing, Sheet, symbol, wrapped
from epifit.figures.style import BLUE, DOUBLE, INK, PALE, VERMILION, new_figure
from epifit.model import roles
from epifit.model.expressions import Expr, Name, Op, total
from epifit.model.printing import to_text
from epifit.model.system import Flow, Model
from epifit.model.typesetting import Latex
from epifit.stages.records import rows_to_table

# In mm.
_WIDE, _HIGH = 13.0, 9.0
_STUB = 8.0
_ARCH = 5.5
_MOST_IN_A_ROW = 5
_LONGEST_LABEL = 17  # parts of an expression

Point = tuple[float, float]


def diagram(sheet: Sheet) -> Drawing:
    model = sheet.region.model
    groups = roles.populations(model)
    loose = [name for name in model.compartments if not any(name in group for group in groups)]
    rows = [
        g[i : i + _MOST_IN_A_ROW]
        for g in [*groups, loose]
        for i in range(0, len(g), _MOST_IN_A_ROW)
    ]
    links: dict[tuple[str | None, str | None], list[Flow]] = defaultdict(list)
    for flow in model.flows:
        links[flow.source, flow.target].append(flow)
    pitch = min(46.0, (DOUBLE - 58) / max(max(map(len, rows)) - 1, 1))
    places: dict[str, Point] = {}
    arches: dict[tuple[str, str], int] = {}
    depth = 0.0
    for row in rows:
        over = [
            (a, b)
            for a, b in links
            if a and b and a in row and b in row and row.index(b) - row.index(a) != 1
        ]
        over.sort(key=lambda link: abs(row.index(link[0]) - row.index(link[1])))
        arches |= {link: rank + 1 for rank, link in enumerate(over)}
        depth += _HIGH / 2 + 4 + _ARCH * len(over) + 2 * bool(over)
        places |= {name: ((i - (len(row) - 1) / 2) * pitch, -depth) for i, name in enumerate(row)}
        depth += _HIGH / 2 + _STUB + 6

    figure = new_figure(DOUBLE, depth + 4)
    figure.set_layout_engine(None)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-DOUBLE / 2, DOUBLE / 2), ylim=(-depth - 4, 0))
    axes.set_axis_off()
    for name, (x, y) in places.items():
        infected = name in model.infected
        colours: dict[str, Any] = {
            "facecolor": "#fbe3d1" if infected else PALE,
            "edgecolor": VERMILION if infected else BLUE,
        }
        corner = (x - _WIDE / 2, y - _HIGH / 2)
        axes.add_patch(
            FancyBboxPatch(
                corner,
                _WIDE,
                _HIGH,
                "round,pad=0,rounding_size=1.5",
                lw=1.6 if infected else 0.8,
                zorder=3,
                **colours,
            )
        )
        axes.text(
            x, y, symbol(name), ha="center", va="center", fontsize=min(11, 56 / len(name)), zorder=4
        )
    for (source, target), flows in links.items():
        label = _label(model, flows, sheet.say.code == "id")
        if source and target:
            _transfer(axes, places[source], places[target], arches.get((source, target), 0), label)
        elif source:
            x, y = places[source]
            _arrow(axes, (x, y - _HIGH / 2), (x, y - _HIGH / 2 - _STUB))
            axes.text(x, y - _HIGH / 2 - _STUB - 0.6, label, ha="center", va="top")
        elif target:
            _entry(axes, places[target], next(row for row in rows if target in row), target, label)
    listed = (
        {"flow": f.name, "from": f.source, "to": f.target, "rate": to_text(f.written)}
        for f in model.flows
    )
    return figure, rows_to_table(listed)


def _label(model: Model, flows: list[Flow], comma: bool) -> str:
    """The rate for each person where that is simple, else the whole flow, else its name."""
    rates = [_per_capita(flow.written, flow.source) for flow in flows]
    simple = [rate for rate in rates if rate is not None]
    rate = total(simple if len(simple) == len(flows) else [flow.written for flow in flows])
    text = Latex(inline=True, comma=comma)(rate)
    if rate.size > _LONGEST_LABEL or "?" in text:
        return wrapped(", ".join(dict.fromkeys(flow.name for flow in flows)), 16)
    return f"${text}$"


def _per_capita(rate: Expr, source: str | None) -> Expr | None:
    if not isinstance(rate, Op) or rate.op not in ("*", "/"):
        return None
    left, right = rate.args
    if rate.op == "*" and Name(source or "") in (left, right):
        return left if right == Name(source or "") else right
    if (inner := _per_capita(left, source)) is not None:
        return Op(rate.op, (inner, right))
    inner = _per_capita(right, source) if rate.op == "*" else None
    return None if inner is None else left * inner


def _arrow(axes: Axes, start: Point, end: Point, bend: float = 0.0) -> None:
    style: dict[str, Any] = {
        "arrowstyle": "-|>",
        "mutation_scale": 7,
        "lw": 0.8,
        "color": INK,
        "shrinkA": 0,
        "shrinkB": 0.5,
    }
    axes.add_patch(FancyArrowPatch(start, end, connectionstyle=f"arc3,rad={bend}", **style))


def _transfer(axes: Axes, source: Point, target: Point, arch: int, label: str) -> None:
    (x0, y0), (x1, y1) = source, target
    way = float(np.sign(x1 - x0))
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    if arch:
        inset, top, rise = way * (8 - min(3.2 * arch, 13)), y0 + _HIGH / 2, 1.5 + _ARCH * arch
        _arrow(axes, (x0 + inset, top), (x1 - inset, top), -2 * rise / (x1 - x0 - 2 * inset))
        axes.text((x0 + x1) / 2, top + rise, label, ha="center", va="center", bbox=backing)
    elif y0 == y1:
        _arrow(axes, (x0 + _WIDE / 2, y0), (x1 - _WIDE / 2, y1))
        axes.text((x0 + x1) / 2, y0 + 1, label, ha="center", va="bottom")
    else:
        up = float(np.sign(y1 - y0))
        aside = 0 if way else 4 * up
        start, end = (
            (x0 + 4 * way + aside, y0 + up * _HIGH / 2),
            (x1 - 4 * way + aside, y1 - up * _HIGH / 2),
        )
        _arrow(axes, start, end)
        axes.text(
            0.4 * start[0] + 0.6 * end[0],
            0.4 * start[1] + 0.6 * end[1],
            label,
            ha="center",
            va="center",
            bbox=backing,
        )


def _entry(axes: Axes, place: Point, row: list[str], name: str, label: str) -> None:
    x, y = place
    if name in (row[0], row[-1]):
        side = -1 if name == row[0] else 1
        edge = x + side * _WIDE / 2
        _arrow(axes, (edge + side * 18, y), (edge, y))
        axes.text(edge + side * 10.5, y + 1, label, ha="center", va="bottom")
    else:
        _arrow(
            axes, (x - _WIDE / 2 - 5, y - _HIGH / 2 - 5), (x - _WIDE / 2 + 0.5, y - _HIGH / 2 + 0.5)
        )
        axes.text(x - _WIDE / 2 - 5, y - _HIGH / 2 - 5, label, ha="right", va="top")
