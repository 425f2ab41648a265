"""What drives an output: Sobol indices, PRCC, elasticities and shares of posterior variance."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from epifit.figures.sheet import R0, Drawing, Sheet, symbol, wrapped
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
from epifit.stages.records import rows_to_table

_MOST_BARS = 24
_MOST_PAIRS = 10
_ERROR_BARS: dict[str, Any] = {"lw": 0.7, "capsize": 1.3, "capthick": 0.7, "ecolor": INK}


def output_label(sheet: Sheet, output: str) -> str:
    if output.startswith("threshold_"):
        return sheet.say("output.threshold", name=symbol(output.removeprefix("threshold_")))
    return R0 if output == "R0" else sheet.say(f"output.{output}")


def sobol_panel(sheet: Sheet, axes: Axes, output: str, most: int = _MOST_BARS) -> None:
    say, record = sheet.say, sheet.done["sensitivity"]["outputs"][output]
    if record["obstacle"]:
        why = say(
            f"sensitivity.{record['obstacle']}",
            output=output,
            percent=100 * record["undefined_share"],
        )
        explanation(axes, why.partition(". ")[0] + ".")
        return
    ranked = sorted(record["indices"].items(), key=lambda item: -item[1]["ST"])[:most]
    rows = np.arange(len(ranked))
    for key, shift, colour in (("S1", -0.2, LIGHT), ("ST", 0.2, BLUE)):
        values, errors = ([entry[k] for _, entry in ranked] for k in (key, f"{key}_conf"))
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
        sheet,
        axes,
        [symbol(name) for name, _ in ranked],
        say("figure.sobol", output=output_label(sheet, output)),
    )


def explanation(axes: Axes, text: str) -> None:
    axes.text(0.5, 0.5, wrapped(text, 48), ha="center", va="center", transform=axes.transAxes)
    axes.set_axis_off()


def sobol(sheet: Sheet, output: str) -> Drawing:
    record = sheet.done["sensitivity"]["outputs"][output]
    figure, axes = _bar_figure(len(record["indices"]), 5.5, 24)
    sobol_panel(sheet, axes, output)
    legend_below(figure, axes)
    return figure, rows_to_table(
        {"parameter": name, **entry} for name, entry in record["indices"].items()
    )


def interactions(sheet: Sheet, output: str) -> Drawing:
    pairs = sorted(
        sheet.done["sensitivity"]["outputs"][output]["pairs"], key=lambda pair: -pair["S2"]
    )
    shown = pairs[:_MOST_PAIRS]
    figure, axes = _bar_figure(len(shown))
    errors = [pair["S2_conf"] for pair in shown]
    axes.barh(
        range(len(shown)),
        [pair["S2"] for pair in shown],
        0.6,
        xerr=errors,
        color=LIGHT,
        error_kw=_ERROR_BARS,
    )
    axes.axvline(0, color=INK, lw=0.6)
    labels = [f"{symbol(pair['first'])} × {symbol(pair['second'])}" for pair in shown]
    _rows(sheet, axes, labels, sheet.say("figure.S2", output=output_label(sheet, output)))
    return figure, rows_to_table(pairs)


def prcc(sheet: Sheet, output: str) -> Drawing:
    found = sheet.done["sensitivity"]["outputs"][output]["prcc"]
    bars = {name: (entry["prcc"], entry["low"], entry["high"]) for name, entry in found.items()}
    figure, axes = _tornado(
        sheet, bars, sheet.say("figure.prcc", output=output_label(sheet, output))
    )
    axes.set_xlim(-1.05, 1.05)
    return figure, rows_to_table({"parameter": name, **entry} for name, entry in found.items())


def elasticities(sheet: Sheet) -> Drawing:
    found = sheet.done["sensitivity"]["elasticities"]
    bars = {
        name: (entry["elasticity"], entry.get("q025", np.nan), entry.get("q975", np.nan))
        for name, entry in found.items()
        if np.isfinite(entry["elasticity"])
    }
    figure, axes = _tornado(sheet, bars, sheet.say("figure.elasticity"))
    sizes = sorted(abs(value) for value, _, _ in bars.values())
    if len(sizes) > 1 and sizes[-1] > 20 * max(sizes[-2], 0.5):
        axes.set_xscale("symlog", linthresh=1)
        axes.set_xlabel(sheet.say("figure.elasticity_log"))
        number_ticks(axes.xaxis, sheet.say)
    return figure, rows_to_table({"parameter": name, **entry} for name, entry in found.items())


def variance_shares(sheet: Sheet) -> Drawing:
    ranked = dict(
        sorted(sheet.done["sensitivity"]["variance_shares"].items(), key=lambda item: -item[1])
    )
    figure, axes = _bar_figure(len(ranked))
    axes.barh(range(len(ranked)), list(ranked.values()), 0.6, color=BLUE)
    axes.set_xlim(0, 1)
    _rows(sheet, axes, list(map(symbol, ranked)), sheet.say("figure.variance_share"))
    return figure, {"parameter": list(ranked), "share": list(ranked.values())}


def _bar_figure(bars: int, each: float = 4.5, margin: float = 17) -> tuple[StyledFigure, Axes]:
    figure = new_figure(SINGLE, margin + each * max(min(bars, _MOST_BARS), 3))
    return figure, figure.add_subplot()


def _tornado(
    sheet: Sheet, bars: dict[str, tuple[float, float, float]], label: str
) -> tuple[StyledFigure, Axes]:
    ranked = sorted(bars, key=lambda name: -round(abs(bars[name][0]), 6))[:_MOST_BARS]
    values, lows, highs = np.array([bars[name] for name in ranked]).reshape(-1, 3).T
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
    _rows(sheet, axes, list(map(symbol, ranked)), label)
    return figure, axes


def _rows(sheet: Sheet, axes: Axes, labels: Sequence[str], title: str) -> None:
    axes.set_yticks(range(len(labels)), labels, fontsize=8)
    axes.set(xlabel=title, ylim=(len(labels) - 0.4, -0.6))
    axes.tick_params(axis="y", length=0)
    number_ticks(axes.xaxis, sheet.say)
