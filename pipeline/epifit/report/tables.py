"""The tables of a region: for reading, in HTML and LaTeX, and as plain numbers for CSV."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from epifit.analysis.thresholds import Threshold, UncertainThreshold
from epifit.arrays import Interval
from epifit.language import Language
from epifit.language.phrases import capitalised, unit_text
from epifit.model.expressions import Expr, Name, Steps
from epifit.model.parser import parse
from epifit.model.system import Model
from epifit.records import flat, keyed
from epifit.report.methods import distribution_text, stated_prior
from epifit.report.numbers import interval, level_text
from epifit.spreadsheet import Table, rows_to_table
from epifit.stages import summary
from epifit.stages.analyse import Analysis
from epifit.stages.backtest import Backtest
from epifit.stages.estimates import FittedEstimate
from epifit.stages.holdout import Holdout, Score
from epifit.stages.profiles import Profiles
from epifit.stages.results import Results
from epifit.stages.scenarios import INFECTED, Scenarios
from epifit.stages.sensitivity import Sensitivity
from epifit.stages.thresholds import FittedThreshold
from epifit.study.region import Region

Cell = str | Expr


@dataclass(frozen=True)
class Display:
    headings: list[str]
    rows: list[list[Cell]]
    numbers: Table  # the same at full precision


def tables(region: Region, results: Results, say: Language) -> dict[str, Display]:
    found = {
        "parameters": _parameters(region, results, say),
        "estimates": _estimates(region, results, say),
        "sobol": _sobol(results, say),
        "thresholds": _thresholds(region, results, say),
    }
    if Scenarios in results:
        found["scenario_outcomes"] = _scenarios(region, results[Scenarios], say)
    if Profiles in results:
        found["profiles"] = _profiles(results[Profiles], say)
    if Holdout in results:
        found["holdout"] = _forecasts(
            {n: keyed(s) for n, s in results[Holdout].scores.items()}, say
        )
    if Backtest in results:
        tested = results[Backtest].series
        found["backtest_scores"] = _forecasts(
            {n: one.scores for n, one in tested.items()}, say, lambda n, kind: tested[n].word(kind)
        )
    return {name: table for name, table in found.items() if table.rows}


def status_text(entry: Threshold, say: Language) -> str:
    """A threshold's status, which does not call R0 below 1 while that is in doubt."""
    if isinstance(entry, UncertainThreshold) and entry.only_probably_below:
        return say("status.probably_below", chance=say.percent(entry.probability_below_now))
    return say(f"status.{entry.status}")


def _quantity(name: str) -> Expr:
    return parse("R0^2") if name == "R0_squared" else Name(name)


def headings(say: Language, *keys: str) -> list[str]:
    return [say(f"column.{key}") for key in keys]


def _parameters(region: Region, results: Results, say: Language) -> Display:
    model, values = region.model, results[Analysis].parameters
    rows: list[list[Cell]] = []
    numbers = []
    for name, parameter in model.parameters.items():
        prior = stated_prior(region, name, say) if name in region.priors else ""
        value: Cell = say.number(values[name]) if prior else say.exact(values[name])
        value = region.date(name, values[name]) or value
        if (
            parameter.value.names
            or (parameter.value.children and not isinstance(parameter.value, Steps))
        ) and not _generated(model, name):
            value = parameter.value
        meaning, unit = (
            say.pick(parameter.description),
            unit_text(say, parameter.unit, model.time_unit),
        )
        rows.append([Name(name), meaning, value, unit, *[prior] * bool(region.priors)])
        numbers.append(
            {
                "parameter": name,
                "description": meaning,
                "value": values[name],
                "unit": unit,
                "prior": prior,
            }
        )
    return Display(
        headings(say, "parameter", "meaning", "value", "unit", *["prior"] * bool(region.priors)),
        rows,
        rows_to_table(numbers),
    )


def _generated(model: Model, name: str) -> bool:
    """Whether groups gave the parameter its expression, which then says less than its value."""
    strata = model.strata
    return bool(
        strata and strata.groups and name in {*strata.ageing, *model.known, model.population}
    )


def _estimates(region: Region, results: Results, say: Language) -> Display:
    estimates = summary.estimates(results)
    dates = {name: flat({"date": one}) for name, one in summary.dates(region, results).items()}
    numbers = rows_to_table(
        {"quantity": name, **keyed(entry), **dates.get(name, {})}
        for name, entry in estimates.items()
    )
    if region.on_paper:
        return Display(
            headings(say, "quantity", "value"),
            [[_quantity(n), say.number(e.value, 5)] for n, e in estimates.items()],
            numbers,
        )

    def shown(name: str, value: float) -> str:
        return region.date(name, value) or say.number(value)

    def between(name: str, low: float, high: float) -> str:
        return say("answer.interval", low=shown(name, low), high=shown(name, high))

    rows: list[list[Cell]] = [
        [
            _quantity(name),
            shown(name, entry.value),
            shown(name, entry.median) + between(name, entry.q025, entry.q975)
            if region.is_date(name)
            else interval(entry.interval, say),
            between(name, entry.prior_q025, entry.prior_q975).strip(" ()"),
            summary.verdict_text(region, name, entry.verdict, say),
            say.number(entry.rhat, 4),
            say.number(entry.ess),
        ]
        for name, entry in estimates.items()
        if isinstance(entry, FittedEstimate)
    ]
    return Display(
        headings(say, "quantity", "best", "interval", "prior_interval", "verdict", "rhat", "ess"),
        rows,
        numbers,
    )


def _sobol(results: Results, say: Language) -> Display:
    found, local = results[Sensitivity].of_r0, results[Sensitivity].elasticities
    rows: list[list[Cell]] = []
    numbers = []

    def fixed(value: float | None) -> str:
        return (
            "–"
            if value is None or math.isnan(value)
            else say.decimals(f"{round(value, 3) + 0.0:.3f}").replace("-", "−")
        )

    for name, entry in sorted(found.indices.items(), key=lambda item: -item[1].ST):
        stated = found.ranges[name]
        prcc = found.prcc[name].prcc if name in found.prcc else None
        elasticity = local[name].elasticity if name in local else None
        pairs = (entry.S1, entry.S1_conf), (entry.ST, entry.ST_conf)
        indices = [f"{fixed(value)} ± {fixed(error)}" for value, error in pairs]
        rows.append(
            [
                Name(name),
                distribution_text(stated.family, stated.arguments, say),
                *indices,
                fixed(prcc),
                fixed(elasticity),
            ]
        )
        plain = f"{stated.family}({', '.join(f'{a:.6g}' for a in stated.arguments)})"
        numbers.append(
            {
                "parameter": name,
                "range": plain,
                **keyed(entry),
                "prcc": prcc,
                "elasticity": elasticity,
            }
        )
    return Display(
        headings(say, "parameter", "range", "S1", "ST", "prcc", "elasticity"),
        rows,
        rows_to_table(numbers),
    )


def _thresholds(region: Region, results: Results, say: Language) -> Display:
    entries = summary.thresholds(results)
    rows: list[list[Cell]] = []
    for name, entry in entries.items():
        crosses = math.isfinite(entry.value)
        needed = (
            f"{say('answer.' + entry.direction)} {interval(entry.interval, say, '…')}"
            if crosses
            else "–"
        )
        row: list[Cell] = [
            Name(name),
            status_text(entry, say),
            say.number(entry.current),
            needed,
            say.number(entry.lowest_R0 if entry.lowest_R0 > 1e-7 * results[Analysis].R0 else 0),
        ]
        if isinstance(entry, FittedThreshold):
            row += [
                level_text(entry.level_95, say),
                summary.verdict_text(region, "", entry.verdict, say),
            ]
        rows.append(row)
    keys = [
        "control",
        "status",
        "current",
        "needed",
        "lowest",
        *([] if region.on_paper else ["level_95", "verdict"]),
    ]
    numbers = (
        {"control": n, **{k: v for k, v in keyed(e).items() if not isinstance(v, tuple)}}
        for n, e in entries.items()
    )
    return Display(headings(say, *keys), rows, rows_to_table(numbers))


def _scenarios(region: Region, found: Scenarios, say: Language) -> Display:
    rows: list[list[Cell]] = []
    numbers, differ = [], len({one.start for one in found.outcomes.values()}) > 1
    for name, outcome in found.outcomes.items():
        label = region.scenario_label(name, say)
        cells = [interval(one, say) for one in (outcome.R0, outcome.cases_averted, outcome.peak)]
        infected = found.paths[name][INFECTED].median
        if infected[-1] > (1 + 1e-4) * infected[:-1].max():
            cells[-1] += f", {say('page.rising')}"
        rows.append([label, *cells, interval(outcome.time_to_target, say, say("page.not_reached"))])
        extinct = (
            {}
            if outcome.probability_extinct is None
            else {"probability_extinct": outcome.probability_extinct}
        )
        rows[-1] += [region.clock.label(outcome.start)] * differ
        rows[-1] += map(say.percent, extinct.values())
        intervals = {k: v for k, v in keyed(outcome).items() if isinstance(v, Interval)}
        numbers.append(
            {
                "scenario": name,
                "start": outcome.start,
                **flat(intervals),
                "share_reaching_target": outcome.share_reaching_target,
                **extinct,
            }
        )
    waited = say("column.time_to_target", unit=say(f"units.{region.model.time_unit}"))
    return Display(
        [
            say("column.scenario"),
            "R0",
            *headings(say, "cases_averted", "peak"),
            waited,
            *headings(say, "starts") * differ,
            *(headings(say, "extinct") if found.extinct else ()),
        ],
        rows,
        rows_to_table(numbers),
    )


def _profiles(found: Profiles, say: Language) -> Display:
    rows: list[list[Cell]] = []
    for name, one in found.profiles.items():
        low, high = (say.number(end).replace("–", "…") for end in (one.low, one.high))
        limits = say("answer.interval", low=low, high=high).strip(" ()")
        rows.append([Name(name), limits, say(f"shape.{one.shape}")])
    numbers = rows_to_table({"parameter": name, **entry} for name, entry in found.limits().items())
    return Display(headings(say, "parameter", "profile", "verdict"), rows, numbers)


def _forecasts(
    scores: Mapping[str, Mapping[str, Score]],
    say: Language,
    word: Callable[[str, str], str] = lambda name, kind: f"forecast.{kind}",
) -> Display:
    scored = [(name, kind, one) for name, own in scores.items() for kind, one in own.items()]
    rows: list[list[Cell]] = [
        [
            name,
            capitalised(say(word(name, kind))),
            say.number(entry.wis),
            say.percent(entry.coverage_50),
            say.percent(entry.coverage_95),
        ]
        for name, kind, entry in scored
    ]
    titles = [
        *headings(say, "series", "forecast"),
        "WIS",
        *(say("column.coverage", level=n) for n in (50, 95)),
    ]
    return Display(
        titles,
        rows,
        rows_to_table({"series": n, "forecast": k, **keyed(entry)} for n, k, entry in scored),
    )
