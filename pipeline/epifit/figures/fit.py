"""The model against the data."""

import numpy as np
from matplotlib.axes import Axes

from epifit.figures.sheet import Drawing, Sheet
from epifit.figures.style import BLUE, GREY, INK, LIGHT, PALE, VERMILION, legend_below, panels
from epifit.stages.records import Table, stacked

_HEIGHT = 55


def fit_panel(sheet: Sheet, axes: Axes, name: str) -> None:
    say, series = sheet.say, sheet.done["assess"]["series"][name]
    curve, periods = series["curve"], series["periods"]
    x = curve["position"]
    _points(axes, periods["position"], periods["observed"], say("figure.observed"))
    axes.plot(x, curve["median"], color=BLUE, label=say("figure.median"))
    axes.fill_between(
        x, curve["q025"], curve["q975"], color=LIGHT, lw=0, zorder=1, label=say("figure.credible")
    )
    _predictive(sheet, axes, periods)
    ahead = np.array(periods["forecast"])
    if ahead.any() and not ahead.all():
        axes.axvline(
            periods["position"][int(np.argmax(ahead)) - 1],
            color=GREY,
            lw=0.7,
            ls=":",
            label=say("figure.forecast"),
        )
    _finish(sheet, axes, name)


def fit(sheet: Sheet) -> Drawing:
    series = sheet.done["assess"]["series"]
    figure, axes = panels(len(series), 2, _HEIGHT)
    for one, name in zip(axes, series, strict=True):
        fit_panel(sheet, one, name)
    legend_below(figure, axes[0], 2 if len(series) == 1 else 5)
    return figure, stacked(
        {name: sheet.dated(one["periods"]) for name, one in series.items()}, "series"
    )


def prior_predictive(sheet: Sheet) -> Drawing:
    say, series = sheet.say, sheet.done["assess"]["series"]
    figure, axes = panels(len(series), 2, _HEIGHT)
    for one, (name, parts) in zip(axes, series.items(), strict=True):
        prior, periods = parts["prior"], parts["periods"]
        _points(one, periods["position"], periods["observed"], say("figure.observed"))
        one.plot(
            prior["position"],
            prior["predictive_median"],
            color=BLUE,
            label=say("figure.prior_median"),
        )
        for low, high, colour, level in (("q025", "q975", PALE, 95), ("q25", "q75", LIGHT, 50)):
            edges = prior[f"predictive_{low}"], prior[f"predictive_{high}"]
            one.fill_between(
                prior["position"],
                *edges,
                color=colour,
                lw=0,
                zorder=0,
                label=say("figure.prior_band", level=level),
            )
        largest = np.nanmax(periods["observed"], initial=0)
        if np.nanmax(prior["predictive_q975"], initial=0) > 10 * largest >= 10:
            one.set_yscale("symlog", linthresh=1)
        _finish(sheet, one, name)
    legend_below(figure, axes[0], 2 if len(series) == 1 else 4)
    return figure, stacked(
        {name: sheet.dated(one["prior"]) for name, one in series.items()}, "series"
    )


def residuals(sheet: Sheet) -> Drawing:
    tables = {name: check["residuals"] for name, check in sheet.done["assess"]["checks"].items()}
    figure, axes = panels(len(tables), 2, 42)
    for one, (name, table) in zip(axes, tables.items(), strict=True):
        one.axhspan(-2, 2, color=PALE, lw=0, zorder=0)
        one.axhline(0, color=GREY, lw=0.7)
        one.vlines(table["position"], 0, table["residual"], color=GREY, lw=0.6)
        _points(one, table["position"], table["residual"], "")
        one.set(ylabel=sheet.say("figure.residual"), title=sheet.series(name))
        sheet.time_axis(one)
    return figure, stacked({name: sheet.dated(table) for name, table in tables.items()}, "series")


def holdout(sheet: Sheet) -> Drawing:
    say, series = sheet.say, sheet.done["holdout"]["series"]
    figure, axes = panels(len(series), 2, _HEIGHT)
    for one, (name, table) in zip(axes, series.items(), strict=True):
        x, y, held = (np.array(table[key]) for key in ("position", "observed", "held_out"))
        _points(one, x[~held], y[~held], say("figure.observed"))
        one.plot(
            x[held],
            y[held],
            "D",
            mfc="white",
            mec=VERMILION,
            zorder=4,
            label=say("figure.held_out"),
        )
        one.plot(x, table["predictive_median"], color=BLUE, label=say("figure.median"))
        _predictive(sheet, one, table)
        _finish(sheet, one, name)
    legend_below(figure, axes[0], 2 if len(series) == 1 else 4)
    return figure, stacked({name: sheet.dated(table) for name, table in series.items()}, "series")


def reproduction(sheet: Sheet) -> Drawing:
    say, table = sheet.say, sheet.done["assess"]["reproduction"]
    figure, (axes,) = panels(1, 1, 50)
    axes.plot(table["position"], table["median"], color=BLUE, label=say("figure.median"))
    axes.fill_between(
        table["position"],
        table["q025"],
        table["q975"],
        color=LIGHT,
        lw=0,
        label=say("figure.credible"),
    )
    axes.axhline(1, color=INK, lw=0.7, ls="--", label="$R(t) = 1$")
    axes.set(ylabel=say("figure.rt"), ylim=(0, None))
    sheet.time_axis(axes)
    legend_below(figure, axes)
    return figure, sheet.dated(table)


def _points(axes: Axes, x: object, y: object, label: str) -> None:
    size = 3.2 if np.size(np.asarray(x)) < 80 else 1.8
    axes.plot(
        np.asarray(x),
        np.asarray(y),
        "o",
        color=INK,
        ms=size,
        mew=0,
        zorder=4,
        clip_on=False,
        label=label,
    )


def _predictive(sheet: Sheet, axes: Axes, table: Table) -> None:
    edges = table["predictive_q025"], table["predictive_q975"]
    axes.fill_between(
        table["position"], *edges, color=PALE, lw=0, zorder=0, label=sheet.say("figure.predictive")
    )


def _finish(sheet: Sheet, axes: Axes, name: str) -> None:
    axes.set_ylabel(sheet.series(name))
    axes.set_ylim(bottom=min(axes.dataLim.y0, 0))
    sheet.time_axis(axes)
