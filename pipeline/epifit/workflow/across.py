"""Results across regions and studies: a study's table and ranked plots, the index, the headline."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from epifit.cases.regions import WHOLE
from epifit.language import ENGLISH, Language
from epifit.report import pages, terminal
from epifit.report.spreadsheet import to_csv
from epifit.stages.records import Record, rows_to_table
from epifit.study.loading import Study
from epifit.workflow import outputs
from epifit.workflow.contents import CONTENTS, contents, listed_studies, summaries
from epifit.workflow.plan import INDEX, SUMMARISE, StudyPlan, index_key
from epifit.workflow.shelf import WORK, Shelf

_QUANTILES = ("value", "q025", "median", "q975")
_HIGHLIGHTS = ("overview", "fit", "posterior", "sobol", "threshold_", "regions_")
_MOST_PRINTED = 12


def summarise(plan: StudyPlan) -> None:
    study, say = plan.study, Language(plan.study.settings.language)
    slugs = list(study.slugs.values())
    for folder in plan.folder.iterdir():
        if folder.name not in slugs and (folder / WORK).is_dir():
            Shelf(folder).keep_only(())  # a region that the table no longer has
    results = {slug: _brief(record) for slug, record in summaries(plan.folder, slugs)}
    controls = list(
        dict.fromkeys(name for record in results.values() for name in record["thresholds"])
    )
    entry = {
        "title": say.pick(study.settings.title) or study.name,
        "language": say.code,
        "source": str(study.path.resolve()),
        "controls": controls,
        "regions": slugs,
        "failed": sum(record["status"] == "failed" for record in results.values()),
        "key": plan.key,
    }
    files = {
        "regions.csv": to_csv(
            rows_to_table(_row(slug, record) for slug, record in results.items())
        ).encode()
    }
    if len(slugs) > 1:
        files |= _ranked_figures(study, list(results.values()), controls, say)
        images = {
            Path(name).stem: content for name, content in files.items() if name.endswith(".png")
        }
        origins = outputs.provenance(study, study.input_hashes(tables=True))
        extras = {
            "reading": study.tables.notes,
            "provenance": outputs.provenance_rows(origins, say),
            "notes": say.pick(study.settings.notes),
        }
        listed = _listed(entry | {"title": say("page.regions")}, "", results, link=None)
        files["index.html"] = pages.listing(
            str(entry["title"]), [listed], say, images, **extras
        ).encode()
    else:
        images = {
            path.stem: path.read_bytes()
            for path in sorted((plan.folder / slugs[0]).glob("figures/*.png"))
        }
    (plan.folder / WORK / "gallery").mkdir(parents=True, exist_ok=True)
    files |= {
        f"{WORK}/gallery/{name}.png": png
        for name, png in images.items()
        if name.startswith(_HIGHLIGHTS)
    }
    Shelf(plan.folder).save(SUMMARISE, plan.key, files | {CONTENTS: json.dumps(entry).encode()})


def write_index(results: Path) -> None:
    studies = listed_studies(results)
    languages = {entry["language"] for entry in studies.values()}
    say = Language(languages.pop()) if len(languages) == 1 else ENGLISH
    listed = []
    for name, entry in studies.items():
        own = {slug: _brief(record) for slug, record in summaries(results / name, entry["regions"])}
        first = f"{name}/{_first_page(entry['regions'])}"
        listed.append(_listed(entry, f"{name}/", own, first))
    Shelf(results).save(
        INDEX,
        index_key(results),
        {"index.html": pages.listing(say("page.index"), listed, say, {}).encode()},
    )


def headline(results: Path, studies: Sequence[str]) -> Iterator[str]:
    """The lines with which a run ends."""
    for name in studies:
        slugs = contents(results / name)["regions"]
        yield f"\n{name}"
        for index, (_, record) in enumerate(summaries(results / name, slugs)):
            if index < _MOST_PRINTED or not record["converged"]:
                yield terminal.printable(
                    f"  {record['region']}: " if record["region"] != WHOLE else "  "
                ) + terminal.headline(record)
        if len(slugs) > _MOST_PRINTED:
            yield f"  All {len(slugs)} regions: {results / name / 'regions.csv'}"
        if slugs:
            yield f"  {results / name / _first_page(slugs)}"
    yield f"\nAll results: {results / 'index.html'}"


def _first_page(slugs: Sequence[str]) -> str:
    return "index.html" if len(slugs) > 1 else f"{slugs[0]}/report.html"


def _brief(record: Record) -> Record:
    kept = ("region", "status", "converged", "estimates", "thresholds", "warnings", "sampler")
    return {key: record[key] for key in kept if key in record}


def _listed(entry: Record, prefix: str, results: dict[str, Record], link: str | None) -> Record:
    regions = [
        {"link": f"{prefix}{slug}/report.html", "summary": record}
        for slug, record in results.items()
    ]
    return entry | {"link": link, "regions": regions}


def _row(slug: str, record: Record) -> Record:
    row = {
        "region": record["region"],
        "folder": slug,
        "status": record["status"],
        "converged": record["converged"],
    }
    first = {
        name: record["estimates"][name] for name in ("R0", "R_start") if name in record["estimates"]
    }
    thresholds = {f"threshold_{name}": entry for name, entry in record["thresholds"].items()}
    for name, entry in (first | thresholds | record["estimates"]).items():
        row |= {f"{name}_{key}": entry[key] for key in ("status", *_QUANTILES) if key in entry}
    row["warnings"] = " ".join(dict.fromkeys(warning["code"] for warning in record["warnings"]))
    return row | (
        {"reason": record["warnings"][0]["message"]} if record["status"] == "failed" else {}
    )


def _ranked_figures(
    study: Study, results: list[Record], controls: list[str], say: Language
) -> outputs.Files:
    from epifit.figures.regions import ranked
    from epifit.figures.sheet import R0, Sheet

    finished = [record for record in results if record["status"] != "failed"]
    if not finished:
        return {}
    sheet = Sheet(study.region(finished[0]["region"]), {})

    def rows(section: str, name: str) -> list[Record]:
        entries = [record[section][name] for record in finished]
        return [
            {
                "region": record["region"],
                "converged": record["converged"],
                "on_paper": "median" not in entry,
            }
            | {key: entry.get(key, entry["value"]) for key in _QUANTILES[1:]}
            for record, entry in zip(finished, entries, strict=True)
        ]

    files = outputs.drawing_files(
        "regions_R0", ranked(rows("estimates", "R0"), R0, say, reference=1), study
    )
    for name in controls:
        label = say("figure.threshold_for", name=sheet.quantity(name))
        files |= outputs.drawing_files(
            f"regions_threshold_{name}", ranked(rows("thresholds", name), label, say), study
        )
    return files
