"""Regions ranked by an estimate, with intervals."""

import matplotlib as mpl
import numpy as np

from epifit.figures.sheet import Drawing
from epifit.figures.style import (
    BLUE,
    DOUBLE,
    INK,
    RC,
    SINGLE,
    VERMILION,
    literal,
    new_figure,
    number_ticks,
)
from epifit.language import Language
from epifit.stages.records import Record, rows_to_table

_MOST_NAMED = 80


def ranked(
    rows: list[Record], label: str, say: Language, reference: float | None = None
) -> Drawing:
    """Each row has region, median, q025, q975 and converged; None is beyond the range."""
    rows = sorted(rows, key=lambda row: -np.inf if row["median"] is None else -row["median"])
    middle, low, high = (
        np.array([row[key] for row in rows], dtype=float) for key in ("median", "q025", "q975")
    )
    doubtful = np.array([not row["converged"] for row in rows], dtype=bool)
    named = len(rows) <= _MOST_NAMED
    with mpl.rc_context(RC):
        long_names = max(len(row["region"]) for row in rows) > 22
        figure = new_figure(
            DOUBLE if long_names and named else SINGLE, 26 + 3.6 * len(rows) if named else 120
        )
        axes = figure.add_subplot()
        y = np.arange(1, len(rows) + 1)
        known = np.concatenate([middle, low, high, [] if reference is None else [reference]])
        known = known[np.isfinite(known)] if np.isfinite(known).any() else np.array([0.0, 1.0])
        margin = 0.05 * (np.ptp(known) or abs(known[0]) or 1)
        left, right = known.min() - margin, known.max() + margin
        drawn = np.isfinite(middle)
        ends = np.nan_to_num(low, nan=left), np.nan_to_num(high, nan=right)
        if not all(row.get("on_paper") for row in rows):
            axes.hlines(
                y[drawn],
                ends[0][drawn],
                ends[1][drawn],
                color=BLUE,
                lw=1 if named else 0.3,
                label=say("figure.credible"),
            )
        size = 3.5 if named else 1.0
        axes.plot(
            middle[~doubtful], y[~doubtful], "o", color=INK, ms=size, label=say("figure.median")
        )
        if doubtful.any():
            axes.plot(
                middle[doubtful],
                y[doubtful],
                "x",
                color=VERMILION,
                ms=size + 1,
                label=say("figure.not_converged"),
            )
        for position in y[~drawn] if named else ():
            axes.text(
                left + margin, position, say("figure.no_threshold"), va="center", fontsize=6.5
            )
        if reference is not None:
            axes.axvline(reference, color=INK, lw=0.7, ls="--")
        if named:
            axes.set_yticks(y, [literal(row["region"][:48]) for row in rows])
        else:
            axes.set_ylabel(say("figure.rank"))
        axes.set(xlabel=label, xlim=(left, right), ylim=(len(rows) + 0.7, 0.3))
        number_ticks(axes.xaxis, say, 4)
        figure.legend(loc="outside lower center", ncols=2)
    return figure, rows_to_table(
        {key: row[key] for key in row if key != "on_paper"} for row in rows
    )
