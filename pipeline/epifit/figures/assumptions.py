"""The tornado: how far R0 and each threshold move with each assumption."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from epifit.analysis.plausible import value_text
from epifit.figures.context import R0, Context, Drawing, symbol
from epifit.figures.style import BLUE, DOUBLE, GREY, INK, ORANGE, PALE, new_figure, number_ticks
from epifit.stages import summary
from epifit.stages.assumptions import Assumptions, Trial

_MOST_ROWS = 12
_MOST_PANELS = 4


def tornado(context: Context) -> Drawing:
    say, found = context.say, context.results[Assumptions]
    trials = dict(list(found.ranked().items())[:_MOST_ROWS])
    labels = {"R0": R0} | {
        f"threshold_{name}": say("figure.threshold_for", name=symbol(name))
        for name, level in found.centre.thresholds.items()
        if math.isfinite(level)
    }
    shown = list(labels)[:_MOST_PANELS]
    figure = new_figure(DOUBLE, 24 + 5.5 * max(len(trials), 3))
    panels = figure.subplots(1, len(shown), sharey=True, squeeze=False)[0]
    for axes, answer in zip(panels, shown, strict=True):
        _bars(context, axes, answer, list(trials.values()))
        axes.set_xlabel(labels[answer])
        number_ticks(axes.xaxis, say, 4)
    names = [
        say(
            "figure.fixed_ends" if name in found.fixed else "figure.prior_ends",
            name=symbol(name),
            low=value_text(context.region, name, trial.low.value, say),
            high=value_text(context.region, name, trial.high.value, say),
        )
        for name, trial in trials.items()
    ]
    panels[0].set_yticks(range(len(names)), names)
    panels[0].set_ylim(len(names) - 0.4, -0.6)
    keys = [
        Patch(color=BLUE, label=say("figure.low_end")),
        Patch(color=ORANGE, label=say("figure.high_end")),
        Patch(color=PALE, label=say("figure.credible")),
    ]
    if any(len(trial.ends) < 2 for trial in trials.values()):
        keys.append(Patch(fc="white", ec=GREY, hatch="////", label=say("figure.rejected")))
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys))
    return figure, found.table()


def _bars(context: Context, axes: Axes, answer: str, trials: list[Trial]) -> None:
    results = context.results
    centre = results[Assumptions].centre.of(answer)
    levels = {f"threshold_{name}": entry for name, entry in summary.thresholds(results).items()}
    spread = (summary.estimates(results) | levels)[answer].interval
    ends = np.array([spread.q025, spread.q975], dtype=float)
    known = np.array([centre, *ends, *(end.of(answer) for trial in trials for end in trial.ends)])
    known = known[np.isfinite(known)]
    margin = 0.08 * (np.ptp(known) or abs(centre) or 1) if len(known) else 1
    left, right = known.min(initial=np.inf) - margin, known.max(initial=-np.inf) + margin
    if not len(known):
        return
    axes.axvspan(*np.nan_to_num(ends, nan=centre).clip(left, right), color=PALE, lw=0, zorder=0)
    for row, trial in enumerate(trials):
        for end, colour, shift in ((trial.low, BLUE, -0.17), (trial.high, ORANGE, 0.17)):
            if np.isnan(value := end.of(answer)):
                continue
            drawn = float(np.clip(value, left, right))
            look = (
                {"fc": "white", "ec": colour, "hatch": "////"} if end.rejected else {"fc": colour}
            )
            axes.barh(row + shift, drawn - centre, 0.34, left=centre, lw=0.5, **look)  # type: ignore[arg-type]
            if drawn != value:  # it runs off the axis
                mark = ">" if value > centre else "<"
                axes.plot(drawn, row + shift, mark, color=INK, ms=3, clip_on=False)
    axes.axvline(centre, color=INK, lw=0.7)
    if answer == "R0" and left < 1 < right:
        axes.axvline(1, color=INK, lw=0.7, ls="--")
    axes.set_xlim(left, right)
    axes.tick_params(axis="y", length=0)
