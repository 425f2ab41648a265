"""The tables of a region: for reading, in HTML and LaTeX, and as plain numbers for CSV."""

import math
from dataclasses import dataclass

from epifit.analysis.thresholds import CERTAINTY
from epifit.language import Language
from epifit.language.phrases import unit_text
from epifit.model.expressions import Expr, Name, Steps
from epifit.report.answer import distribution_text, level_text, prior_text
from epifit.stages import summary
from epifit.stages.records import Done, Record, Table, rows_to_table
from epifit.study.region import BASELINE, Region

Cell = str | Expr


@dataclass(frozen=True)
class Display:
    headings: list[str]
    rows: list[list[Cell]]
    numbers: Table  # the same at full precision


def tables(region: Region, done: Done, say: Language) -> dict[str, Display]:
    found = {
        "parameters": _parameters(region, done, say),
        "estimates": _estimates(region, done, say),
        "sobol": _sobol(done, say),
        "thresholds": _thresholds(region, done, say),
    }
    if "scenarios" in done:
        found["scenario_outcomes"] = _scenarios(region, done, say)
    if "profiles" in done:
        found["profiles"] = _profiles(done, say)
    if "holdout" in done:
        found["holdout"] = _holdout(done, say)
    return {name: table for name, table in found.items() if table.rows}


def interval(entry: Record, say: Language, missing: str = "–") -> str:
    def text(key: str) -> str:
        value = entry[key]
        return (
            say.number(value, 4 if 0.99 < value < 1 else 3)
            if value is not None and math.isfinite(value)
            else missing
        )

    if "q025" not in entry or entry["q025"] == entry["q975"]:
        return text("median" if "median" in entry else "value")
    return text("median") + say("answer.interval", low=text("q025"), high=text("q975"))


def status_text(entry: Record, say: Language) -> str:
    """A threshold's status, which does not call R0 below 1 while that is in doubt."""
    chance = entry.get("probability_below_now", 1)
    if entry["status"] == "already_below" and chance < CERTAINTY:
        return say("status.probably_below", chance=say.percent(chance))
    return say(f"status.{entry['status']}")


def _headings(say: Language, *keys: str) -> list[str]:
    return [say(f"column.{key}") for key in keys]


def _parameters(region: Region, done: Done, say: Language) -> Display:
    model, values = region.model, done["analyse"]["parameters"]
    rows: list[list[Cell]] = []
    numbers = []
    for name, parameter in model.parameters.items():
        prior = prior_text(region.priors[name], say) if name in region.priors else ""
        value: Cell = say.number(values[name]) if prior else say.exact(values[name])
        if parameter.value.names or (
            parameter.value.children and not isinstance(parameter.value, Steps)
        ):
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
        _headings(say, "parameter", "meaning", "value", "unit", *["prior"] * bool(region.priors)),
        rows,
        rows_to_table(numbers),
    )


def _estimates(region: Region, done: Done, say: Language) -> Display:
    estimates = summary.estimates(done)
    numbers = rows_to_table({"quantity": name, **entry} for name, entry in estimates.items())
    if region.on_paper:
        return Display(
            _headings(say, "quantity", "value"),
            [[Name(n), say.number(e["value"], 5)] for n, e in estimates.items()],
            numbers,
        )
    rows: list[list[Cell]] = [
        [
            Name(name),
            say.number(entry["value"]),
            interval(entry, say),
            say("answer.interval", low=entry["prior_q025"], high=entry["prior_q975"]).strip(" ()"),
            say(f"verdict.{entry['verdict']}") if entry["verdict"] else "–",
            say.number(entry["rhat"], 4),
            say.number(entry["ess"]),
        ]
        for name, entry in estimates.items()
    ]
    return Display(
        _headings(say, "quantity", "best", "interval", "prior_interval", "verdict", "rhat", "ess"),
        rows,
        numbers,
    )


def _sobol(done: Done, say: Language) -> Display:
    record, local = done["sensitivity"]["outputs"]["R0"], done["sensitivity"]["elasticities"]
    rows: list[list[Cell]] = []
    numbers = []

    def fixed(value: float | None) -> str:
        return (
            "–"
            if value is None or math.isnan(value)
            else say.decimals(f"{round(value, 3) + 0.0:.3f}").replace("-", "−")
        )

    for name, entry in sorted(record["indices"].items(), key=lambda item: -item[1]["ST"]):
        stated = record["ranges"][name]
        prcc, elasticity = (
            record["prcc"].get(name, {}).get("prcc"),
            local.get(name, {}).get("elasticity"),
        )
        indices = [f"{fixed(entry[key])} ± {fixed(entry[f'{key}_conf'])}" for key in ("S1", "ST")]
        rows.append(
            [
                Name(name),
                distribution_text(stated["family"], stated["arguments"], say),
                *indices,
                fixed(prcc),
                fixed(elasticity),
            ]
        )
        plain = f"{stated['family']}({', '.join(f'{a:.6g}' for a in stated['arguments'])})"
        numbers.append(
            {"parameter": name, "range": plain, **entry, "prcc": prcc, "elasticity": elasticity}
        )
    return Display(
        _headings(say, "parameter", "range", "S1", "ST", "prcc", "elasticity"),
        rows,
        rows_to_table(numbers),
    )


def _thresholds(region: Region, done: Done, say: Language) -> Display:
    entries = done["thresholds"]["entries"]
    rows: list[list[Cell]] = []
    for name, entry in entries.items():
        crosses = math.isfinite(entry["value"])
        needed = (
            f"{say('answer.' + entry['direction'])} {interval(entry, say, '…')}" if crosses else "–"
        )
        row: list[Cell] = [
            Name(name),
            status_text(entry, say),
            say.number(entry["current"]),
            needed,
            say.number(
                entry["lowest_R0"] if entry["lowest_R0"] > 1e-7 * done["analyse"]["R0"] else 0
            ),
        ]
        if not region.on_paper:
            row += [
                level_text(entry["level_95"], say),
                say(f"verdict.{entry['verdict']}") if entry["verdict"] else "–",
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
        {"control": n, **{k: v for k, v in e.items() if not isinstance(v, list)}}
        for n, e in entries.items()
    )
    return Display(_headings(say, *keys), rows, rows_to_table(numbers))


def _scenarios(region: Region, done: Done, say: Language) -> Display:
    rows: list[list[Cell]] = []
    numbers = []
    for name, outcome in done["scenarios"]["outcomes"].items():
        label = (
            say("figure.baseline") if name == BASELINE else say.pick(region.scenarios[name].label)
        )
        cells = [interval(outcome[key], say) for key in ("R0", "cases_averted", "peak")]
        rows.append(
            [label, *cells, interval(outcome["time_to_target"], say, say("page.not_reached"))]
        )
        flat = {
            f"{key}_{q}": v
            for key, part in outcome.items()
            if isinstance(part, dict)
            for q, v in part.items()
        }
        numbers.append(
            {
                "scenario": name,
                "start": outcome["start"],
                **flat,
                "share_reaching_target": outcome["share_reaching_target"],
            }
        )
    waited = say("column.time_to_target", unit=say(f"units.{region.model.time_unit}"))
    return Display(
        [say("column.scenario"), "R0", *_headings(say, "cases_averted", "peak"), waited],
        rows,
        rows_to_table(numbers),
    )


def _profiles(done: Done, say: Language) -> Display:
    intervals = done["profiles"]["intervals"]
    rows: list[list[Cell]] = [
        [
            Name(name),
            say(
                "answer.interval",
                **{key: say.number(entry[key]).replace("–", "…") for key in ("low", "high")},
            ).strip(" ()"),
            say(f"shape.{entry['shape']}"),
        ]
        for name, entry in intervals.items()
    ]
    numbers = rows_to_table({"parameter": name, **entry} for name, entry in intervals.items())
    return Display(_headings(say, "parameter", "profile", "verdict"), rows, numbers)


def _holdout(done: Done, say: Language) -> Display:
    scored = [
        (name, kind, entry)
        for name, kinds in done["holdout"]["scores"].items()
        for kind, entry in kinds.items()
    ]
    rows: list[list[Cell]] = [
        [
            name,
            say("page.model" if kind == "model" else "page.last_value"),
            say.number(entry["wis"]),
            *(say.percent(entry[f"coverage_{n}"]) for n in (50, 95)),
        ]
        for name, kind, entry in scored
    ]
    headings = [
        *_headings(say, "series", "forecast"),
        "WIS",
        *(say("column.coverage", level=n) for n in (50, 95)),
    ]
    return Display(
        headings,
        rows,
        rows_to_table({"series": n, "forecast": k, **entry} for n, k, entry in scored),
    )
