"""What drives an output: Sobol indices, PRCC, elasticities and shares of posterior variance."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from epifit.figures.context import R0, Context, Drawing, symbol, wrapped
from epifit.figures.style import (
    BLUE,
    INK,
    LIGHT,
    ORANGE,
    SINGLE,
    StyledFigure,
    legend_below,
    new_figure,
    number_ticks,
)
from epifit.records import keyed
from epifit.spreadsheet import Table, rows_to_table
from epifit.stages.sensitivity import Sensitivity

_MOST_BARS = 24
_MOST_PAIRS = 10
_ERROR_BARS: dict[str, Any] = {"lw": 0.7, "capsize": 1.3, "capthick": 0.7, "ecolor": INK}


def output_label(context: Context, output: str) -> str:
    if output.startswith("threshold_"):
        return context.say("output.threshold", name=symbol(output.removeprefix("threshold_")))
    return R0 if output == "R0" else context.say(f"output.{output}")


def sobol_panel(
    context: Context, axes: Axes, output: str, most: int = _MOST_BARS, width: int = 30
) -> None:
    say, found = context.say, context.results[Sensitivity].outputs[output]
    if found.obstacle:
        why = say(
            f"sensitivity.{found.obstacle}",
            output=output,
            percent=100 * found.undefined_share,
        )
        explanation(axes, why.partition(". ")[0] + ".")
        return
    ranked = sorted(found.indices.items(), key=lambda item: -item[1].ST)[:most]
    rows = np.arange(len(ranked))
    first = [(entry.S1, entry.S1_conf) for _, entry in ranked]
    total = [(entry.ST, entry.ST_conf) for _, entry in ranked]
    for key, bars, shift, colour in (("S1", first, -0.2, LIGHT), ("ST", total, 0.2, BLUE)):
        values, errors = np.transpose(bars)
        axes.barh(
            rows + shift,
            values,
            0.38,
            xerr=errors,
            color=colour,
            error_kw=_ERROR_BARS,
            label=say(f"figure.{key}"),
        )
    axes.set_xlim(left=0)
    _rows(
        context,
        axes,
        [context.described(name, width) for name, _ in ranked],
        say("figure.sobol", output=output_label(context, output)),
    )


def by_parameter(entries: Mapping[str, object]) -> Table:
    return rows_to_table({"parameter": name, **keyed(entry)} for name, entry in entries.items())


def explanation(axes: Axes, text: str) -> None:
    axes.text(0.5, 0.5, wrapped(text, 48), ha="center", va="center", transform=axes.transAxes)
    axes.set_axis_off()


def sobol(context: Context, output: str) -> Drawing:
    found = context.results[Sensitivity].outputs[output]
    figure, axes = _bar_figure(len(found.indices), 6.5, 24)
    sobol_panel(context, axes, output)
    legend_below(figure, axes)
    return figure, by_parameter(found.indices)


def interactions(context: Context, output: str) -> Drawing:
    pairs = sorted(context.results[Sensitivity].outputs[output].pairs, key=lambda pair: -pair.S2)
    shown = pairs[:_MOST_PAIRS]
    figure, axes = _bar_figure(len(shown))
    errors = [pair.S2_conf for pair in shown]
    axes.barh(
        range(len(shown)),
        [pair.S2 for pair in shown],
        0.6,
        xerr=errors,
        color=LIGHT,
        error_kw=_ERROR_BARS,
    )
    axes.axvline(0, color=INK, lw=0.6)
    labels = [f"{symbol(pair.first)} × {symbol(pair.second)}" for pair in shown]
    _rows(context, axes, labels, context.say("figure.S2", output=output_label(context, output)))
    return figure, rows_to_table(map(keyed, pairs))


def prcc(context: Context, output: str) -> Drawing:
    found = context.results[Sensitivity].outputs[output].prcc
    bars = {name: (entry.prcc, entry.low, entry.high) for name, entry in found.items()}
    figure, axes = _tornado(
        context, bars, context.say("figure.prcc", output=output_label(context, output))
    )
    axes.set_xlim(-1.05, 1.05)
    return figure, by_parameter(found)


def elasticities(context: Context) -> Drawing:
    found = context.results[Sensitivity].elasticities
    bars = {
        name: (entry.elasticity, entry.q025, entry.q975)
        for name, entry in found.items()
        if np.isfinite(entry.elasticity)
    }
    figure, axes = _tornado(context, bars, context.say("figure.elasticity"))
    sizes = sorted(abs(value) for value, _, _ in bars.values())
    if len(sizes) > 1 and sizes[-1] > 20 * max(sizes[-2], 0.5):
        axes.set_xscale("symlog", linthresh=1)
        axes.set_xlabel(context.say("figure.elasticity_log").replace(" (", "\n("))
        number_ticks(axes.xaxis, context.say)
    return figure, by_parameter(found)


def variance_shares(context: Context) -> Drawing:
    ranked = dict(
        sorted(context.results[Sensitivity].variance_shares.items(), key=lambda item: -item[1])
    )
    figure, axes = _bar_figure(len(ranked))
    axes.barh(range(len(ranked)), list(ranked.values()), 0.6, color=BLUE)
    axes.set_xlim(0, 1)
    _rows(context, axes, [*map(context.described, ranked)], context.say("figure.variance_share"))
    return figure, {"parameter": list(ranked), "share": list(ranked.values())}


def _bar_figure(bars: int, each: float = 5.5, margin: float = 17) -> tuple[StyledFigure, Axes]:
    figure = new_figure(SINGLE, margin + each * max(min(bars, _MOST_BARS), 3))
    return figure, figure.add_subplot()


def _tornado(
    context: Context, bars: Mapping[str, tuple[float, float | None, float | None]], label: str
) -> tuple[StyledFigure, Axes]:
    ranked = sorted(bars, key=lambda name: -round(abs(bars[name][0]), 6))[:_MOST_BARS]
    values, lows, highs = np.array([bars[name] for name in ranked], float).reshape(-1, 3).T
    figure, axes = _bar_figure(len(ranked))
    rows = np.arange(len(ranked))
    axes.barh(rows, values, 0.6, color=[ORANGE if value > 0 else LIGHT for value in values])
    wide = highs - lows > 1e-6
    axes.errorbar(
        ((lows + highs) / 2)[wide],
        rows[wide],
        xerr=((highs - lows) / 2)[wide],
        fmt="none",
        **_ERROR_BARS,
    )
    axes.axvline(0, color=INK, lw=0.6)
    axes.use_sticky_edges = False
    _rows(context, axes, [*map(context.described, ranked)], label)
    return figure, axes


def _rows(context: Context, axes: Axes, labels: Sequence[str], title: str) -> None:
    worded = any(" " in label.split("$")[0] for label in labels)
    axes.set_yticks(range(len(labels)), labels, fontsize=6 if worded else 8, linespacing=0.95)
    axes.set(
        xlabel=textwrap.fill(title, 28, break_long_words=False) if worded else title,
        ylim=(len(labels) - 0.4, -0.6),
    )
    axes.tick_params(axis="y", length=0)
    number_ticks(axes.xaxis, context.say)
