"""The posterior: marginals against priors, pairs, traces and profiles."""

from itertools import combinations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from epifit.arrays import thinned
from epifit.figures.sheet import Drawing, Sheet
from epifit.figures.style import (
    BLUE,
    GREY,
    INK,
    LIGHT,
    VERMILION,
    legend_below,
    line_style,
    number_ticks,
    panels,
)
from epifit.stages.records import draws_of, stacked

_MOST_PAIRS = 6
_TRACED_WALKER = 0


def marginal_panel(sheet: Sheet, axes: Axes, name: str) -> None:
    say, table = sheet.say, sheet.done["assess"]["marginals"][name]
    estimate = sheet.done["sample"]["estimates"][name]
    edges = np.append(table["from"], table["to"][-1])
    if not np.allclose(np.diff(edges), edges[1] - edges[0], atol=0):
        axes.set_xscale("log")
    axes.stairs(table["posterior"], edges, fill=True, color=LIGHT, label=say("figure.posterior"))
    middles = (edges[1:] + edges[:-1]) / 2
    axes.plot(middles, table["prior"], color=VERMILION, lw=1, ls="--", label=say("figure.prior"))
    top = 1.08 * max(*table["posterior"], *table["prior"])
    axes.plot(
        [estimate["q025"], estimate["q975"]],
        [-0.06 * top] * 2,
        color=INK,
        lw=1,
        label=say("figure.credible"),
    )
    axes.plot(estimate["median"], -0.06 * top, "o", color=INK, label=say("figure.median"))
    axes.set(
        xlabel=sheet.quantity(name),
        ylabel=say("figure.density"),
        yticks=[],
        ylim=(-0.12 * top, top),
    )
    number_ticks(axes.xaxis, say, 3 if edges[-1] < 1e-3 or edges[-1] > 1e4 else 4)


def posterior(sheet: Sheet) -> Drawing:
    marginals = sheet.done["assess"]["marginals"]
    figure, axes = panels(len(marginals), 3 if len(marginals) in (3, 5, 6, 9) else 4, 38)
    for one, name in zip(axes, marginals, strict=True):
        marginal_panel(sheet, one, name)
        if verdict := sheet.done["assess"]["learned"][name]["verdict"]:
            one.set_title(sheet.say(f"verdict.{verdict}"), fontsize=7, color=GREY)
    legend_below(figure, axes[0], 4 if len(axes) > 1 else 2)
    return figure, stacked(marginals, "quantity")


def pairs(sheet: Sheet) -> Drawing:
    """The most strongly correlated pairs of parameters."""
    draws = draws_of(sheet.region, sheet.done)
    names = [name for name in draws if name in sheet.done["assess"]["marginals"]]
    ranks = {name: np.argsort(np.argsort(draws[name])) for name in names}
    chosen = sorted(
        combinations(names, 2), key=lambda p: -abs(np.corrcoef(ranks[p[0]], ranks[p[1]])[0, 1])
    )
    figure, axes = panels(min(len(chosen), _MOST_PAIRS), 3, 48)
    shades = LinearSegmentedColormap.from_list("", ["white", LIGHT, BLUE, "#00304d"])
    for one, (x, y) in zip(axes, chosen, strict=False):
        ends = (np.quantile(draws[name], [0.002, 0.998]) for name in (x, y))
        edges = [np.linspace(low, high, 31) for low, high in ends]
        counts = np.histogram2d(draws[x], draws[y], edges)[0]
        one.pcolormesh(*edges, counts.T, cmap=shades, rasterized=True)
        one.set(xlabel=sheet.quantity(x), ylabel=sheet.quantity(y, 22))
        sheet.numbers(one, 3)
    return figure, thinned(draws, 4000)


def trace(sheet: Sheet) -> Drawing:
    """One walker of each ensemble."""
    sample = sheet.done["sample"]
    names = [*sheet.region.priors, "R0"]
    figure, axes = panels(len(names), 3 if len(names) > 4 else 2, 36)
    tables: dict[str, dict[str, object]] = {}
    for one, name in zip(axes, names, strict=True):
        for index, chain in enumerate(sample["draws"][name]):
            path = chain.reshape(sample["sampler"]["walkers"], -1)[_TRACED_WALKER]
            steps = np.arange(1, len(path) + 1)
            one.plot(
                steps,
                path,
                lw=0.7,
                label=sheet.say("figure.ensemble", number=index + 1),
                **line_style(index),
            )
            tables.setdefault(str(index + 1), {"step": steps})[name] = path
        estimate = sample["estimates"][name]
        one.set(xlabel=sheet.say("figure.step"), ylabel=sheet.quantity(name, 12))
        one.set_title(
            rf"$\hat R$ = {sheet.say.number(estimate['rhat'], 4)}", fontsize=7, color=GREY
        )
        sheet.numbers(one, 4)
    legend_below(figure, axes[0], 4)
    return figure, stacked(tables, "ensemble")


def profiles(sheet: Sheet) -> Drawing:
    record, say = sheet.done["profiles"], sheet.say
    figure, axes = panels(len(record["curves"]), 3, 42)
    for one, (name, curve) in zip(axes, record["curves"].items(), strict=True):
        one.plot(curve["value"], curve["drop"], "o-", color=BLUE, ms=2, label=say("figure.profile"))
        one.axhline(record["cutoff"], color=INK, lw=0.7, ls="--", label=say("figure.cutoff"))
        if 0 < 60 * curve["value"][0] < curve["value"][-1]:
            one.set_xscale("log")
        one.set(
            xlabel=sheet.quantity(name),
            ylabel=say("figure.drop"),
            ylim=(-0.2, 2.5 * record["cutoff"]),
        )
        one.set_title(say(f"shape.{record['intervals'][name]['shape']}"), fontsize=7, color=GREY)
        sheet.numbers(one, 4)
    legend_below(figure, axes[0])
    return figure, stacked(record["curves"], "parameter")
