"""The main results on one figure, with lettered panels."""

from collections.abc import Callable, Iterator
from functools import partial
from string import ascii_uppercase

from matplotlib.axes import Axes
from matplotlib.transforms import offset_copy

from epifit.figures import controls, dynamics, fit, posterior, sensitivity
from epifit.figures.context import Context, Drawing
from epifit.figures.style import panels
from epifit.records import keyed
from epifit.spreadsheet import Table, stacked
from epifit.stages.analyse import Analysis
from epifit.stages.assess import Assessment
from epifit.stages.scenarios import INFECTED, Scenarios
from epifit.stages.sensitivity import Sensitivity
from epifit.stages.thresholds import Thresholds

_MOST_BARS = 8


Panel = tuple[Callable[[Axes], None], Table]


def _panels(context: Context) -> Iterator[Panel]:
    results = context.results
    if assessment := results.get(Assessment):
        name, series = next(iter(assessment.series.items()))
        yield partial(fit.fit_panel, context, name=name), context.dated(series.table())
        if marginal := assessment.marginals.get("R0"):
            yield partial(posterior.marginal_panel, context, name="R0"), marginal.table()
    else:
        found, label = results[Scenarios], context.say("figure.infected")
        paths = {
            name: {"time": found.time, "infected": path[INFECTED].median}
            for name, path in found.paths.items()
        }
        draw = partial(dynamics.scenario_panel, context, column=INFECTED, label=label)
        yield draw, stacked(paths, "scenario")
        if branch := results[Analysis].bifurcation:
            yield partial(dynamics.bifurcation_panel, context, branch=branch), keyed(branch)
    bars = sensitivity.by_parameter(results[Sensitivity].of_r0.indices)
    yield partial(sensitivity.sobol_panel, context, output="R0", most=_MOST_BARS, width=20), bars
    if control := results[Thresholds].leading_control:
        curve = results[Thresholds].curves[control]
        yield partial(controls.threshold_panel, context, name=control), keyed(curve)


def overview(context: Context) -> Drawing:
    parts = list(_panels(context))
    figure, grid = panels(len(parts), 2, 68)
    for axes, letter, (draw, _) in zip(grid, ascii_uppercase, parts, strict=False):
        draw(axes)
        axes.set_title(axes.get_title("left"), loc="right", fontsize=7)
        axes.set_title(letter, loc="left", fontweight="bold", fontsize=10, color="black")
        if axes.get_legend_handles_labels()[0]:
            lines = (
                2
                + axes.get_xlabel().count("\n")
                + (letter == "A" and context.region.clock.axis == "date")
            )
            below = offset_copy(axes.transAxes, figure, y=-6 - 10 * lines, units="points")
            axes.legend(
                loc="upper center",
                bbox_to_anchor=(0.5, 0),
                bbox_transform=below,
                ncols=2,
                fontsize=6,
                columnspacing=0.8,
                handlelength=1.8,
            )
    return figure, stacked(
        {letter: table for letter, (_, table) in zip(ascii_uppercase, parts, strict=False)}, "panel"
    )
