"""The tables of what an answer holds under: assumptions, phases, and schedules of pulses."""

import math
from collections.abc import Sequence

from epifit.analysis.phases import Timeline
from epifit.analysis.schedules import Schedule
from epifit.language import Language
from epifit.model.expressions import Name
from epifit.records import flat, keyed
from epifit.report.answer import time_text
from epifit.report.numbers import interval, level_text
from epifit.report.tables import Cell, Display, headings
from epifit.spreadsheet import rows_to_table
from epifit.stages.assumptions import Assumptions, End
from epifit.stages.groups import Groups
from epifit.stages.results import Results
from epifit.stages.thresholds import Thresholds
from epifit.study.region import Region


def tables(region: Region, results: Results, say: Language) -> dict[str, Display]:
    thresholds, found = results[Thresholds], {}
    if Assumptions in results:
        found["assumptions"] = _assumptions(region, results[Assumptions], say)
    if thresholds.timeline:
        found["phases"] = _phases(thresholds.timeline, say)
    if thresholds.schedules:
        found["schedules"] = _schedules(region, thresholds.schedules, say)
    if Groups in results:
        found["groups"] = _groups(region, results[Groups], say)
    return found


def _groups(region: Region, found: Groups, say: Language) -> Display:
    entries = [(q, group, one) for q, own in found.alone.items() for group, one in own.items()]
    rows: list[list[Cell]] = [
        [
            Name(quantity),
            region.model.groups[group],
            say.number(found.sizes[group]),
            interval(one.needed, say, "…")
            if math.isfinite(one.needed.median)
            else say("groups.not_enough"),
            interval(one.lowest_R, say),
            interval(one.dose, say),
        ]
        for quantity, group, one in entries
    ]
    numbers = (
        {"quantity": quantity, "group": group, "size": found.sizes[group]} | flat(keyed(one))
        for quantity, group, one in entries
    )
    titles = headings(say, "quantity", "group", "size", "share_needed", "all_immune", "dose")
    return Display(titles, rows, rows_to_table(numbers))


def _assumptions(region: Region, found: Assumptions, say: Language) -> Display:
    def answers(end: End) -> list[str]:
        levels = (level_text(level, say) for level in end.thresholds.values())
        texts = [say.number(end.R0), *levels] if math.isfinite(end.R0) else ["–"]
        return [f"[{text}]" if end.rejected else text for text in texts]

    controls = [say("column.threshold", name=name) for name in found.centre.thresholds]
    rows: list[list[Cell]] = [[say("page.as_stated"), "", "", *answers(found.centre)]]
    for name, trial in found.ranked().items():
        ends = [answers(end) + ["–"] * len(controls) for end in (trial.low, trial.high)]
        pairs = [
            [region.date(name, e.value) or say.number(e.value) for e in (trial.low, trial.high)]
        ]
        pairs += [[end[i] for end in ends] for i in range(1 + len(controls))]
        kind = say("page.fixed" if name in found.fixed else "page.prior_median")
        rows.append([Name(name), kind, *(" / ".join(pair) for pair in pairs)])
    titles = [*headings(say, "assumption", "kind", "low_high"), "R0", *controls]
    return Display(titles, rows, found.table())


def _phases(timeline: Timeline, say: Language) -> Display:
    controls = [say("column.threshold", name=name) for name in timeline.phases[0].thresholds]
    rows: list[list[Cell]] = [
        [phase.label, *(interval(one, say, "…") for one in (phase.R0, *phase.thresholds.values()))]
        for phase in timeline.chief
    ]
    numbers = (
        {"start": phase.start, "from": phase.label}
        | {
            f"{name}_{key}": value
            for name, one in {
                "R0": phase.R0,
                **{f"threshold_{n}": level for n, level in phase.thresholds.items()},
            }.items()
            for key, value in keyed(one).items()
        }
        for phase in timeline.phases
    )
    return Display([say("column.from"), "R0", *controls], rows, rows_to_table(numbers))


def _schedules(region: Region, schedules: Sequence[Schedule], say: Language) -> Display:
    fitted = not region.on_paper
    rows: list[list[Cell]] = [
        [
            Name(one.share),
            time_text(region, one.every, say),
            interval(one.needed, say, "…")
            if math.isfinite(one.needed.median)
            else say("answer.too_seldom"),
            *[level_text(one.level_95, say)] * fitted,
        ]
        for one in schedules
    ]
    numbers = (
        {"share": one.share, "interval": one.interval, "every": one.every}
        | keyed(one.needed)
        | {"level_95": one.level_95}
        for one in schedules
    )
    titles = headings(say, "control", "every", "share_needed", *["level_95"] * fitted)
    return Display(titles, rows, rows_to_table(numbers))
