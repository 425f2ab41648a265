"""HTML pages: a region's report, and the lists of regions and studies."""

import base64
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from epifit.cases.regions import WHOLE
from epifit.inference.identifiability import DETERMINED
from epifit.language import Language, Notice, catalogue
from epifit.model.expressions import Expr
from epifit.model.parser import parse
from epifit.model.typesetting import MathML
from epifit.records import keyed
from epifit.report import answer, notation, planning, pontryagin
from epifit.report.methods import methods
from epifit.report.numbers import interval
from epifit.report.prose import Prose
from epifit.report.province import Province
from epifit.report.tables import Display, status_text
from epifit.stages import summary
from epifit.stages.analyse import Analysis
from epifit.stages.assess import Assessment
from epifit.stages.costs import Costed
from epifit.stages.groups import Groups
from epifit.stages.optimal import Optimal
from epifit.stages.results import Results
from epifit.stages.sample import converged
from epifit.stages.scenarios import Scenarios
from epifit.stages.sensitivity import Sensitivity
from epifit.stages.summary import Summary
from epifit.stages.thresholds import Thresholds
from epifit.study.region import Region

_MOST_ROWS = 600


@dataclass(frozen=True)
class Listed:
    """A study in a list."""

    title: str
    link: str
    controls: Sequence[str]
    regions: Mapping[str, Summary]  # by the link to its report


@dataclass(frozen=True)
class _Picture:
    data: str
    wide: bool
    caption: str


@cache
def _environment() -> Environment:
    loader = FileSystemLoader(Path(__file__).parent / "templates")
    return Environment(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def caption(name: str, say: Language, on_paper: bool = False) -> str:
    names = [f"{name}.on_paper"] * on_paper + [name, name.partition("_")[0]]
    return say(next(key for one in names if (key := f"caption.{one}") in catalogue()))


def report(
    region: Region,
    results: Results,
    tables: Mapping[str, Display],
    figures: Mapping[str, bytes],
    provenance: Mapping[str, str],
) -> str:
    say, thresholds = Language(region.settings.language), results[Thresholds]
    own_remarks = [note for note in region.notices if not summary.is_warning(note)]
    return _render(
        "report.html",
        say,
        figures,
        title=say.pick(region.settings.title) or region.study,
        place="" if region.name == WHOLE else region.name,
        region=region,
        model=region.model,
        analysis=results[Analysis],
        assessment=results.get(Assessment),
        sensitivity=results[Sensitivity],
        thresholds=thresholds,
        scenarios=results.get(Scenarios),
        converged=converged(results),
        assumed_thresholds=not summary.counts_give_r0(region, results)
        and all(
            keyed(one).get("verdict") != DETERMINED for one in summary.thresholds(results).values()
        ),
        answer=answer.answer(region, results, say),
        warnings=summary.warnings(region, results),
        reading=[*region.source.remarks, *own_remarks],
        counts=_counts(region, say),
        tables=tables,
        threshold_sentence=lambda name: answer.threshold_sentence(
            region, name, thresholds.entries[name], say
        ),
        mix_sentence=lambda pair: answer.mix_sentence(region, pair, say),
        described=lambda name: answer.described(region, name, say),
        methods=methods(region, results, say),
        notation=notation,
        groups=results.get(Groups),
        optimal=results.get(Optimal),
        costs_key=lambda: planning.costs_key(region, results[Costed], say),
        leading=_leading(results, figures),
        provenance=provenance,
        most_rows=_MOST_ROWS,
    )


def _leading(results: Results, figures: Collection[str]) -> list[str]:
    """The three figures that a decision needs: the evidence, and then what to do."""
    threshold = f"threshold_{results[Thresholds].leading_control}"
    order = ["fit", "rounds", "optimal", "cost_plane", threshold, "groups", "scenarios"]
    order += ["assumptions", "reproduction", "sobol", "diagram"]
    return [name for name in order if name in figures][:3]


def failure(title: str, failed: Summary, say: Language) -> str:
    return _render(
        "failure.html", say, {}, title=title, place=failed.region, warnings=failed.warnings
    )


def listing(studies: Sequence[Listed], say: Language) -> str:
    return _render("listing.html", say, {}, title=say("page.index"), studies=studies)


def regions(
    title: str,
    province: Province,
    figures: Mapping[str, bytes],
    reading: Sequence[Notice],
    provenance: Mapping[str, str],
) -> str:
    def named(prefix: str) -> list[str]:
        return [name for name in figures if name.startswith(prefix)]

    return _render(
        "regions.html",
        province.say,
        figures,
        title=title,
        region=province.typical,
        opening=province.opening(),
        columns=province.columns(),
        rows=province.rows(),
        population=province.population,
        pooled=province.pooled_table(),
        map_names=named("map_"),
        pooling_names=named("pooling_"),
        ranked_names=named("regions_"),
        notes=province.say.pick(province.typical.settings.notes),
        reading=reading,
        provenance=provenance,
    )


def _counts(region: Region, say: Language) -> list[tuple[str, list[str]]]:
    values = [dict(zip(one.periods, one.texts(), strict=True)) for one in region.observed]
    periods = sorted({period for series in values for period in series})
    return [
        (period.label, [say.decimals(series.get(period) or "–") for series in values])
        for period in periods[: _MOST_ROWS + 1]
    ]


def _render(template: str, say: Language, figures: Mapping[str, bytes], **context: Any) -> str:
    typeset, region = MathML(comma=say.code == "id"), context.get("region")

    def formula(value: Expr | str | float) -> Markup:
        if isinstance(value, float | int):
            return Markup(typeset.value(float(f"{value:.5g}")) if value == value else "<mi>–</mi>")
        return Markup(typeset(parse(value) if isinstance(value, str) else value))

    def wrapping(value: Expr | str) -> Markup:
        """MathML does not wrap, so each term of a long sum gets an element of its own."""
        (_, first), *rest = typeset.terms(parse(value) if isinstance(value, str) else value)
        between = '</mrow></math><wbr><math><mrow><mo form="infix">{}</mo>'
        return Markup(first + "".join(between.format(s.replace("-", "−")) + t for s, t in rest))

    def picture(name: str) -> _Picture:
        png = figures[name]
        # The PNG header gives the size in pixels, and its pHYs chunk the pixels in a metre.
        width, per_metre = (
            int.from_bytes(png[16:20]),
            int.from_bytes(png[png.index(b"pHYs") + 4 :][:4]),
        )
        words = caption(name, say, bool(region and region.on_paper))
        return _Picture(base64.b64encode(png).decode(), width / per_metre > 0.1, words)

    def eigenvalue(value: float | list[float]) -> str:
        if not isinstance(value, list):
            return say.number(value, 5)
        real, imaginary = value
        sign = "+" if imaginary > 0 else "−"
        return f"{say.number(real, 5)} {sign} {say.number(abs(imaginary), 5)}i"

    return (
        _environment()
        .get_template(template)
        .render(
            say=say,
            figures=figures,
            picture=picture,
            formula=formula,
            wrapping=wrapping,
            status=lambda entry: status_text(entry, say),
            has_names=lambda text: bool(parse(text).names),
            symbol=lambda name: Markup(typeset.name(name)),
            is_formula=lambda cell: isinstance(cell, Expr),
            interval=lambda entry: interval(entry.interval, say, "…"),
            is_finite=math.isfinite,
            eigenvalue=eigenvalue,
            conditions=lambda found: pontryagin.blocks(
                found, say, typeset, lambda e: str(wrapping(e))
            ),
            prose=Prose(region),
            **context,
        )
    )
