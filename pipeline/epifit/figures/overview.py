"""The main results on one figure, with lettered panels."""

from collections.abc import Callable
from string import ascii_uppercase

from matplotlib.axes import Axes
from matplotlib.transforms import offset_copy

from epifit.figures import controls, dynamics, fit, posterior, sensitivity
from epifit.figures.sheet import Drawing, Sheet
from epifit.figures.style import panels
from epifit.stages.records import Table, rows_to_table, stacked
from epifit.stages.summary import leading_control

_MOST_BARS = 8


def overview(sheet: Sheet) -> Drawing:
    done = sheet.done
    parts: list[tuple[Callable[[Axes], None], Table]] = []
    if "assess" in done:
        name, series = next(iter(done["assess"]["series"].items()))
        parts.append(
            (lambda axes: fit.fit_panel(sheet, axes, name), sheet.dated(series["periods"]))
        )
        if marginal := done["assess"]["marginals"].get("R0"):
            parts.append((lambda axes: posterior.marginal_panel(sheet, axes, "R0"), marginal))
    else:
        label = sheet.say("figure.infected")
        paths = {
            n: {"time": p["time"], "infected": p["all infected"]}
            for n, p in done["scenarios"]["paths"].items()
        }
        parts.append(
            (
                lambda axes: dynamics.scenario_panel(sheet, axes, "all infected", label),
                stacked(paths, "scenario"),
            )
        )
        if branch := done["analyse"]["bifurcation"]:
            parts.append((lambda axes: dynamics.bifurcation_panel(sheet, axes), branch))
    indices = done["sensitivity"]["outputs"]["R0"]["indices"]
    bars = rows_to_table({"parameter": key, **entry} for key, entry in indices.items())
    parts.append((lambda axes: sensitivity.sobol_panel(sheet, axes, "R0", _MOST_BARS), bars))
    if control := leading_control(done):
        parts.append(
            (
                lambda axes: controls.threshold_panel(sheet, axes, control),
                done["thresholds"]["curves"][control],
            )
        )

    figure, grid = panels(len(parts), 2, 68)
    for axes, letter, (draw, _) in zip(grid, ascii_uppercase, parts, strict=False):
        draw(axes)
        axes.set_title(axes.get_title("left"), loc="right", fontsize=7)
        axes.set_title(letter, loc="left", fontweight="bold", fontsize=10, color="black")
        if axes.get_legend_handles_labels()[0]:
            lines = (
                2
                + axes.get_xlabel().count("\n")
                + (letter == "A" and sheet.region.clock.axis == "date")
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
