"""Scenario runs, and the bifurcation diagram."""

import numpy as np
from matplotlib.axes import Axes

from epifit.figures.sheet import R0, Drawing, Sheet, symbol, wrapped
from epifit.figures.style import BLUE, GREY, INK, VERMILION, legend_below, line_style, panels
from epifit.language.phrases import capitalised, with_unit
from epifit.stages.records import Table, stacked


def scenario_panel(sheet: Sheet, axes: Axes, column: str, label: str, most: int = 6) -> None:
    for index, (name, path) in enumerate(sheet.done["scenarios"]["paths"].items()):
        style = line_style(index)
        axes.plot(path["position"], path[column], label=sheet.scenario(name), **style)
        if f"{column} q025" in path:
            edges = path[f"{column} q025"], path[f"{column} q975"]
            axes.fill_between(path["position"], *edges, color=style["color"], alpha=0.15, lw=0)
    axes.set_ylabel(with_unit(label, sheet.people()))
    lowest, highest = axes.dataLim.intervaly
    # A compartment that hardly changes would otherwise show only the solver's rounding.
    axes.set_ylim(0, 1.05 * highest if highest > 0 and lowest > -0.01 * highest else None)
    sheet.time_axis(axes, most)


def scenarios(sheet: Sheet) -> Drawing:
    figure, axes = panels(2, 2, 56)
    scenario_panel(sheet, axes[0], "all infected", sheet.say("figure.infected"))
    scenario_panel(sheet, axes[1], "cumulative cases", sheet.say("figure.cumulative"))
    legend_below(figure, axes[0], 3 if len(sheet.region.scenarios) != 3 else 4)
    return figure, _table(sheet, ["all infected", "cumulative cases"])


def compartments(sheet: Sheet) -> Drawing:
    names = sheet.region.model.compartments
    figure, axes = panels(len(names), 2 if len(names) in (2, 4) else 3, 46)
    for one, (name, description) in zip(axes, names.items(), strict=True):
        scenario_panel(sheet, one, name, symbol(name), 4)
        one.set_title(wrapped(capitalised(sheet.say.pick(description)), 28))
    legend_below(figure, axes[0], 3 if len(axes) > 1 else 1)
    return figure, _table(sheet, list(names))


def _table(sheet: Sheet, names: list[str]) -> Table:
    wanted = {
        "time",
        "position",
        *(f"{name}{end}" for name in names for end in ("", " q025", " q975")),
    }
    paths = sheet.done["scenarios"]["paths"]
    return stacked(
        {
            n: sheet.dated({k: v for k, v in path.items() if k in wanted})
            for n, path in paths.items()
        },
        "scenario",
    )


def bifurcation_panel(sheet: Sheet, axes: Axes) -> None:
    say, record = sheet.say, sheet.done["analyse"]
    r0, level, stable = (
        np.array(record["bifurcation"][key]) for key in ("R0", "infected", "stable")
    )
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
    label = f"{say('figure.this_study')}, {R0} = {say.number(record['R0'])}"
    axes.axvline(
        record["R0"], color=INK if record["R0"] > 0.02 * end else GREY, lw=0.7, ls=":", label=label
    )
    axes.set(
        xlabel=R0, ylabel=with_unit(say("figure.endemic"), sheet.people()), xlim=(-0.02 * end, end)
    )
    sheet.numbers(axes)


def bifurcation(sheet: Sheet) -> Drawing:
    figure, (axes,) = panels(1, 1, 58)
    bifurcation_panel(sheet, axes)
    legend_below(figure, axes)
    return figure, sheet.done["analyse"]["bifurcation"]
