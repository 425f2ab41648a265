"""The stage that writes a region's report, tables and summary."""

from dataclasses import dataclass
from hashlib import sha256

from epifit.figures.stage import Figures, pngs
from epifit.language import Language
from epifit.records import published
from epifit.report import grounds, latex, pages, planning
from epifit.report.provenance import Provenance
from epifit.report.tables import tables
from epifit.spreadsheet import to_csv
from epifit.stages import summary
from epifit.stages.analyse import Analysis
from epifit.stages.backtest import Backtest
from epifit.stages.ingest import COUNTS_FILE, Counts
from epifit.stages.optimal import Optimal
from epifit.stages.results import Results, StageResult
from epifit.stages.rounds import RoundsNeeded
from epifit.stages.scenarios import Scenarios
from epifit.study.loading import Study
from epifit.study.region import Region


@dataclass(frozen=True, eq=False)
class Report(StageResult):
    stage = "report"


def run(region: Region, results: Results) -> Report:
    say, analysis = Language(region.settings.language), results[Analysis]
    shown = tables(region, results, say) | grounds.tables(region, results, say)
    shown |= planning.tables(region, results, say)
    hashes = dict(region.source.hashes)
    if Counts in results and not region.source.only_region:
        hashes[say("page.own_rows")] = sha256(results[Counts].files[COUNTS_FILE]).hexdigest()
    provenance = Provenance.of(region.settings, hashes)
    figures = pngs(results[Figures].files) if Figures in results else {}
    document = latex.document(region.model, analysis.formulas, shown.get("parameters"), say)
    files = {
        "report.html": pages.report(region, results, shown, figures, provenance.rows(say)).encode(),
        "model.tex": document.encode(),
        "analysis.json": published(summary.analysis_json(analysis)),
        "provenance.json": published(provenance),
        "summary.json": published(summary.summary_json(region, results)),
    }
    for name, table in shown.items():
        files[f"{name}.csv"] = to_csv(table.numbers)
        files[f"{name}.tex"] = latex.table(table, say).encode()
    if Scenarios in results:
        files["scenarios.csv"] = to_csv(results[Scenarios].whole_table())
    if Backtest in results:
        files["backtest.csv"] = to_csv(results[Backtest].table())
    if RoundsNeeded in results:
        files["rounds.csv"] = to_csv(results[RoundsNeeded].table())
    if Optimal in results:
        found, pulses = results[Optimal].conditions, bool(region.model.pulses)
        files["pontryagin.tex"] = latex.conditions(found, pulses, say).encode()
    return Report(files=files)


def explain(study: Study, region: str, reason: str) -> Report:
    """For a region without results."""
    say = Language(study.settings.language)
    failed = summary.failed_summary(study.name, region, reason)
    page = pages.failure(say.pick(study.settings.title) or study.name, failed, say)
    return Report(files={"report.html": page.encode(), "summary.json": published(failed)})
