"""Scenario runs, and the bifurcation diagram."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from epifit.arrays import Array, Band
from epifit.figures.context import R0, Context, Drawing, symbol, wrapped
from epifit.figures.style import (
    BLUE,
    GREY,
    INK,
    VERMILION,
    StyledFigure,
    legend_below,
    line_style,
    panels,
)
from epifit.language.phrases import capitalised, with_unit
from epifit.records import keyed
from epifit.spreadsheet import Table, stacked
from epifit.stages.analyse import Analysis, Bifurcation
from epifit.stages.scenarios import CASES, INFECTED, Scenarios


def bands_panel(
    context: Context, axes: Axes, position: Array, bands: Iterable[tuple[str, Band]], label: str
) -> None:
    for index, (name, band) in enumerate(bands):
        style = line_style(index)
        axes.plot(position, band.median, label=name, **style)
        if np.any(band.q975 > band.q025):
            axes.fill_between(
                position, band.q025, band.q975, color=style["color"], alpha=0.15, lw=0
            )
    axes.set_ylabel(with_unit(label, context.people()))
    lowest, highest = axes.dataLim.intervaly
    # A compartment that hardly changes would otherwise show only the solver's rounding.
    axes.set_ylim(0, 1.05 * highest if highest > 0 and lowest > -0.01 * highest else None)


def scenario_panel(context: Context, axes: Axes, column: str, label: str) -> None:
    found = context.results[Scenarios]
    bands = ((context.scenario(name), paths[column]) for name, paths in found.paths.items())
    bands_panel(context, axes, found.position, bands, label)
    context.time_axis(axes)


def scenarios(context: Context) -> Drawing:
    figure, axes = panels(2, 2, 56)
    scenario_panel(context, axes[0], INFECTED, context.say("figure.infected"))
    scenario_panel(context, axes[1], CASES, context.say("figure.cumulative"))
    legend_below(figure, axes[0], 3 if len(context.region.scenarios) != 3 else 4)
    return figure, _table(context, [INFECTED, CASES])


def compartments(context: Context) -> Drawing:
    found = context.results[Scenarios]
    runs = [(context.scenario(name), paths) for name, paths in found.paths.items()]
    figure = each_compartment(context, found.position, runs)
    return figure, _table(context, list(context.region.model.written.compartments))


def each_compartment(
    context: Context, position: Array, runs: Sequence[tuple[str, Mapping[str, Band]]]
) -> StyledFigure:
    names = context.region.model.written.compartments
    figure, axes = panels(len(names), 2 if len(names) in (2, 4) else 3, 46)
    for one, (name, description) in zip(axes, names.items(), strict=True):
        bands_panel(context, one, position, ((n, paths[name]) for n, paths in runs), symbol(name))
        context.time_axis(one, 4)
        one.set_title(wrapped(capitalised(context.say.pick(description)), 28))
    legend_below(figure, axes[0], 3 if len(axes) > 1 else 1)
    return figure


def _table(context: Context, names: list[str]) -> Table:
    found = context.results[Scenarios]
    tables = {one: found.table(one, names) | {"position": found.position} for one in found.paths}
    return stacked({one: context.dated(table) for one, table in tables.items()}, "scenario")


def bifurcation_panel(context: Context, axes: Axes, branch: Bifurcation) -> None:
    say, here = context.say, context.results[Analysis].R0
    r0, level, stable = branch.R0, branch.infected, branch.stable
    end = max(r0.max(), 1.2)
    axes.plot([0, 1], [0, 0], color=BLUE, lw=1.6, label=say("figure.stable"))
    axes.plot([1, end], [0, 0], color=VERMILION, ls="--", label=say("figure.unstable"))
    for piece in np.split(np.arange(len(r0)), np.flatnonzero(np.diff(stable)) + 1):
        joined = np.arange(max(piece[0] - 1, 0), piece[-1] + 1)
        steady = stable[piece[0]]
        axes.plot(
            r0[joined],
            level[joined],
            color=BLUE if steady else VERMILION,
            ls="-" if steady else "--",
            lw=1.6 if steady else 1.2,
        )
    label = f"{say('figure.this_study')}, {R0} = {say.number(here)}"
    axes.axvline(here, color=INK if here > 0.02 * end else GREY, lw=0.7, ls=":", label=label)
    axes.set(
        xlabel=R0,
        ylabel=with_unit(say("figure.endemic"), context.people()),
        xlim=(-0.02 * end, end),
    )
    context.numbers(axes)


def bifurcation(context: Context, branch: Bifurcation) -> Drawing:
    figure, (axes,) = panels(1, 1, 58)
    bifurcation_panel(context, axes, branch)
    legend_below(figure, axes)
    return figure, keyed(branch)
