"""The files of a region: each stage's record, its figures, and its report."""

import io
import json
import platform
import zipfile
from hashlib import sha256
from typing import Any

import numpy as np

from epifit.language import Language
from epifit.report.spreadsheet import to_csv
from epifit.stages import summary
from epifit.stages.records import Done, Record, stacked
from epifit.study.loading import Study
from epifit.study.region import Region
from epifit.workflow.keys import FIGURES, all_versions
from epifit.workflow.shelf import WORK, Shelf

Files = dict[str, bytes]

_DRAWS = "draws.npz"


def strict_json(record: Any) -> bytes:
    return (json.dumps(record, indent=1, allow_nan=False, ensure_ascii=False) + "\n").encode()


def record_files(stage: str, record: Record) -> Files:
    own = {key: value for key, value in record.items() if key != "draws"}
    files = {f"{WORK}/{stage}.json": json.dumps(own).encode()}
    if "counts" in record:
        files["cases.csv"] = to_csv(record["counts"]).encode()
    if "draws" in record:
        files[_DRAWS] = _npz(record["draws"])
    return files


def read_record(shelf: Shelf, stage: str) -> Record:
    record: Record = json.loads((shelf.work / f"{stage}.json").read_bytes())
    if _DRAWS in shelf.stamp(stage)["files"]:
        with np.load(shelf.folder / _DRAWS) as stored:
            record["draws"] = dict(stored)
    return record


def _npz(arrays: dict[str, np.ndarray]) -> bytes:
    """As numpy.savez, for which `file` could not be a parameter's name."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, values in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as entry:
                np.save(entry, values, allow_pickle=False)
    return buffer.getvalue()


def drawing_files(name: str, drawing: Any, study: Study) -> Files:
    figure, table = drawing
    settings = study.settings.figures
    images = figure.encoded(list(dict.fromkeys(["png", "pdf", *settings.formats])), settings.dpi)
    return {
        f"figures/{name}.{suffix}": content
        for suffix, content in (images | {"csv": to_csv(table).encode()}).items()
    }


def figure_files(study: Study, region: Region, done: Done) -> Files:
    from epifit.figures.gallery import draw, painters
    from epifit.figures.sheet import Sheet

    sheet = Sheet(region, done)
    files: Files = {}
    for name, painter in painters(sheet).items():
        files |= drawing_files(name, draw(sheet, painter), study)
    return files


def report_files(
    study: Study, region: Region, done: Done, shelf: Shelf, with_figures: bool
) -> Files:
    from epifit.report import latex, pages
    from epifit.report.tables import tables

    say = Language(region.settings.language)
    shown = tables(region, done, say)
    texts = {f"{name}.csv": to_csv(table.numbers) for name, table in shown.items()}
    texts |= {f"{name}.tex": latex.table(table, say) for name, table in shown.items()}
    texts["model.tex"] = latex.document(
        region.model, done["analyse"]["formulas"], shown.get("parameters"), say
    )
    if "scenarios" in done:
        paths = stacked(done["scenarios"]["paths"], "scenario")
        texts["scenarios.csv"] = to_csv(
            {key: column for key, column in paths.items() if key != "position"}
        )

    # With several regions the table's own hash and remarks stand on the study's page, so that
    # correcting one region leaves the reports of the others as they are.
    alone = len(study.region_names) == 1
    inputs = study.input_hashes(tables=alone)
    if not alone and "ingest" in done:
        inputs[say("page.own_rows")] = sha256((shelf.folder / "cases.csv").read_bytes()).hexdigest()
    origins = provenance(study, inputs)
    reading = [
        *(study.tables.notes if alone else ()),
        *(n for n in region.notices if not summary.is_warning(n)),
    ]
    drawn = [
        name for name in shelf.stamp(FIGURES)["files"] if with_figures and name.endswith(".png")
    ]
    figures = {
        name[len("figures/") : -len(".png")]: (shelf.folder / name).read_bytes() for name in drawn
    }
    texts["report.html"] = pages.report(
        region, done, shown, figures, reading, provenance_rows(origins, say)
    )
    return {name: text.encode() for name, text in texts.items()} | {
        "analysis.json": strict_json(summary.analysis(done["analyse"])),
        "provenance.json": strict_json(origins),
        "summary.json": strict_json(summary.summary(region, done)),
    }


def failure_files(study: Study, name: str, reason: str) -> Files:
    from epifit.report import pages

    say = Language(study.settings.language)
    record = summary.failed_summary(study.name, name, reason)
    page = pages.failure(say.pick(study.settings.title) or study.name, name, record, say)
    return {"report.html": page.encode(), "summary.json": strict_json(record)}


def provenance(study: Study, inputs: dict[str, str]) -> Record:
    return {
        "sha256": inputs,
        "versions": all_versions() | {"python": platform.python_version()},
        "seed": study.settings.seed,
        "settings": summary.strict(study.settings.model_dump(by_alias=True)),
    }


def provenance_rows(origins: Record, say: Language) -> dict[str, str]:
    rows = {name: f"SHA-256 {digest}" for name, digest in origins["sha256"].items()}
    software = ", ".join(f"{name} {version}" for name, version in origins["versions"].items())
    return rows | {say("page.software"): software, say("page.seed"): str(origins["seed"])}
