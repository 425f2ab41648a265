"""The model against the data."""

import numpy as np
from matplotlib.axes import Axes

from epifit.arrays import Array, Band
from epifit.figures.context import Context, Drawing
from epifit.figures.style import (
    BLUE,
    GREY,
    INK,
    LIGHT,
    PALE,
    VERMILION,
    StyledFigure,
    legend_below,
    panels,
)
from epifit.records import keyed
from epifit.spreadsheet import Table, stacked
from epifit.stages.assess import Assessment
from epifit.stages.holdout import Holdout

_HEIGHT = 55


def _panels(count: int, height: float, points: int = 0) -> tuple[StyledFigure, list[Axes]]:
    """Many series, as of age groups, are drawn small so that they share a page."""
    return panels(count, 2, height, points // count) if count <= 6 else panels(count, 3, 38)


def fit_panel(context: Context, axes: Axes, name: str) -> None:
    say, series = context.say, context.results[Assessment].series[name]
    positions, ahead = series.periods.position, series.forecast
    points(axes, positions, series.observed, say("figure.observed"))
    credible(context, axes, series.curve.position, series.curve.band)
    if any(one.is_survey for one in context.region.measures if one.name == name):
        # A survey's interval belongs to its own size and moment, so none is drawn between them.
        shown, label = ahead | ~np.isnan(series.observed), say("figure.predictive")
        x, low, high = (
            one[shown] for one in (positions, series.predictive.q025, series.predictive.q975)
        )
        axes.vlines(x, low, high, color=PALE, lw=6, zorder=0, label=label)
    else:
        predictive(context, axes, positions, series.predictive)
    if ahead.any() and not ahead.all():
        last = positions[int(np.argmax(ahead)) - 1]
        axes.axvline(last, color=GREY, lw=0.7, ls=":", label=say("figure.forecast"))
    _finish(context, axes, name)


def fit(context: Context) -> Drawing:
    series = context.results[Assessment].series
    figure, axes = _panels(len(series), _HEIGHT, context.region.observation_count)
    for one, name in zip(axes, series, strict=True):
        fit_panel(context, one, name)
    legend_below(figure, axes[0], 2 if figure.get_figwidth() < 5 else 5)
    return figure, by_series(context, {name: one.table() for name, one in series.items()})


def prior_predictive(context: Context) -> Drawing:
    say, series = context.say, context.results[Assessment].series
    figure, axes = _panels(len(series), _HEIGHT)
    tables = {}
    for one, (name, predicted) in zip(axes, series.items(), strict=True):
        x, prior = predicted.periods.position, predicted.prior_predictive
        points(one, x, predicted.observed, say("figure.observed"))
        one.plot(x, prior.median, color=BLUE, label=say("figure.prior_median"))
        bands = (prior.q025, prior.q975, PALE, 95), (prior.q25, prior.q75, LIGHT, 50)
        for low, high, colour, level in bands:
            label = say("figure.prior_band", level=level)
            one.fill_between(x, low, high, color=colour, lw=0, zorder=0, label=label)
        if np.nanmax(prior.q975, initial=0) > 10 * np.nanmax(predicted.observed, initial=0) >= 10:
            one.set_yscale("symlog", linthresh=1)
        _finish(context, one, name)
        tables[name] = keyed(predicted.periods) | prior.columns("predictive_")
    legend_below(figure, axes[0], 2 if len(series) == 1 else 4)
    return figure, by_series(context, tables)


def residuals(context: Context) -> Drawing:
    checks = context.results[Assessment].checks
    figure, axes = _panels(len(checks), 42, context.region.observation_count)
    tables = {}
    for one, (name, check) in zip(axes, checks.items(), strict=True):
        x, y = check.periods.position, check.adequacy.residuals
        one.axhspan(-2, 2, color=PALE, lw=0, zorder=0)
        one.axhline(0, color=GREY, lw=0.7)
        one.vlines(x, 0, y, color=GREY, lw=0.6)
        points(one, x, y, "")
        one.set(
            ylabel=context.say("figure.residual" + ".ahead" * bool(context.region.chance)),
            title=context.series(name),
        )
        context.time_axis(one)
        tables[name] = keyed(check.periods) | {"residual": y}
    return figure, by_series(context, tables)


def holdout(context: Context) -> Drawing:
    say, series = context.say, context.results[Holdout].series
    figure, axes = _panels(len(series), _HEIGHT)
    for one, (name, shown) in zip(axes, series.items(), strict=True):
        x, y, held = shown.position, shown.observed, shown.held_out
        points(one, x[~held], y[~held], say("figure.observed"))
        label = say("figure.held_out")
        one.plot(x[held], y[held], "D", mfc="white", mec=VERMILION, zorder=4, label=label)
        one.plot(x, shown.predictive.median, color=BLUE, label=say("figure.median"))
        predictive(context, one, x, shown.predictive)
        _finish(context, one, name)
    legend_below(figure, axes[0], 2 if len(series) == 1 else 4)
    return figure, by_series(context, {name: one.table() for name, one in series.items()})


def reproduction(context: Context) -> Drawing:
    curve = context.results[Assessment].reproduction
    figure, (axes,) = panels(1, 1, 50)
    credible(context, axes, curve.position, curve.band)
    axes.axhline(1, color=INK, lw=0.7, ls="--", label="$R(t) = 1$")
    axes.set(ylabel=context.say("figure.rt"), ylim=(0, None))
    context.time_axis(axes)
    legend_below(figure, axes)
    times = {"time": curve.time, "position": curve.position}
    return figure, context.dated(times | curve.band.columns())


def by_series(context: Context, tables: dict[str, Table]) -> Table:
    return stacked({name: context.dated(table) for name, table in tables.items()}, "series")


def points(axes: Axes, x: Array, y: Array, label: str) -> None:
    size = 3.2 if len(x) < 80 else 1.8
    axes.plot(x, y, "o", color=INK, ms=size, mew=0, zorder=4, clip_on=False, label=label)


def credible(context: Context, axes: Axes, x: Array, band: Band) -> None:
    axes.plot(x, band.median, color=BLUE, label=context.say("figure.median"))
    label = context.say("figure.credible")
    axes.fill_between(x, band.q025, band.q975, color=LIGHT, lw=0, zorder=1, label=label)


def predictive(context: Context, axes: Axes, x: Array, band: Band) -> None:
    label = context.say("figure.predictive")
    axes.fill_between(x, band.q025, band.q975, color=PALE, lw=0, zorder=0, label=label)


def _finish(context: Context, axes: Axes, name: str) -> None:
    axes.set_ylabel(context.series(name))
    axes.set_ylim(bottom=min(axes.dataLim.y0, 0))
    context.time_axis(axes)
