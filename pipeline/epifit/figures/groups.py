"""Who meets whom, and what a campaign in each group achieves."""

import numpy as np
from matplotlib.colors import LinearSegmentedColormap

from epifit.figures.context import Context, Drawing, symbol, wrapped
from epifit.figures.style import BLUE, DOUBLE, GREY, INK, LIGHT, SINGLE, new_figure, number_ticks
from epifit.records import flat, keyed
from epifit.spreadsheet import rows_to_table
from epifit.stages.groups import Groups

_MOST_WRITTEN = 7  # groups, up to which each cell has room for its number


def contacts(context: Context) -> Drawing:
    say, matrix = context.say, context.results[Groups].contacts
    groups = context.region.model.groups
    labels = [wrapped(label, 14) for label in groups.values()]
    figure = new_figure(SINGLE, 74)
    axes = figure.add_subplot()
    shades = LinearSegmentedColormap.from_list("", ["white", LIGHT, BLUE, "#00304d"])
    image = axes.imshow(matrix, cmap=shades, vmin=0, origin="lower", aspect="auto")
    few = len(labels) <= _MOST_WRITTEN
    turned = not few or sum(map(len, labels)) > 30
    axes.set_xticks(range(len(labels)), labels, rotation=90 * turned, fontsize=7 if few else 5.5)
    axes.set_yticks(range(len(labels)), labels, fontsize=7 if few else 5.5)
    axes.set(xlabel=say("figure.met"), ylabel=say("figure.meeting"))
    axes.tick_params(length=0)
    for (row, column), value in np.ndenumerate(matrix) if few else ():
        ink = "white" if value > 0.55 * matrix.max() else INK
        axes.text(column, row, say.number(value, 2), ha="center", va="center", color=ink, size=6.5)
    bar = figure.colorbar(image, label=say("figure.contacts"), aspect=24, pad=0.03)
    number_ticks(bar.ax.yaxis, say)
    return figure, {"group": list(groups)} | {
        f"with {g}": c for g, c in zip(groups, matrix.T, strict=True)
    }


def campaigns(context: Context) -> Drawing:
    say, found, groups = context.say, context.results[Groups], context.region.model.groups
    quantity, entries = [*found.alone.items()][-1]
    figure = new_figure(DOUBLE, 24 + 4.5 * max(len(groups), 4))
    left, right = figure.subplots(1, 2, sharey=True)
    for row, one in enumerate(entries.values()):
        for axes, value, top in ((left, one.dose, np.inf), (right, one.needed, 1.0)):
            if np.isfinite(value.median):
                axes.barh(row, value.median, 0.6, color=LIGHT)
            else:
                lowest = say.number(one.lowest_R.median)
                text = say("figure.not_enough", name=symbol(quantity), value=lowest)
                axes.text(0.01, row, text, va="center", color=GREY, size=6.5)
            if value.q025 is not None and value.q975 is not None and np.isfinite(value.median):
                axes.plot([value.q025, min(value.q975, top)], [row, row], color=INK, lw=0.8)
    left.set_yticks(range(len(groups)), [wrapped(label, 20) for label in groups.values()])
    left.set(xlabel=say("figure.dose", name=symbol(quantity)), ylim=(len(groups) - 0.4, -0.6))
    right.set(xlabel=say("figure.share_needed", name=symbol(quantity)), xlim=(0, 1))
    for axes in (left, right):
        axes.tick_params(axis="y", length=0)
        number_ticks(axes.xaxis, say)
    return figure, rows_to_table({"group": g} | flat(keyed(one)) for g, one in entries.items())
