"""`epifit run`: the packaged workflow, from any folder."""

import json
import logging
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from epifit.workflow import PROFILES, SNAKEFILE
from epifit.workflow.plan import INDEX, Plan, marker

_LOOKS_ONLY = {
    "-n",
    "--dry-run",
    "--dryrun",
    "--report",
    "--dag",
    "--rulegraph",
    "--summary",
    "--list",
    "-h",
    "--help",
}


def launch(paths: Sequence[Path], results: Path, cores: int | None, options: list[str]) -> int:
    plan = Plan(paths, results)
    plan.validate()
    studies = [str(one.study.path) for one in plan.studies.values()]
    config = [
        f"studies={json.dumps(studies, ensure_ascii=False)}",
        f"results={json.dumps(str(results), ensure_ascii=False)}",
        "headline=false",
    ]
    options = [
        str(PROFILES / word) if before == "--profile" and _packaged(word) else word
        for before, word in zip(["", *options], options, strict=False)
    ]
    # Snakemake keeps only the last --config.
    at = options.index("--config") + 1 if "--config" in options else None
    arguments = (
        [*options[:at], *config, *options[at:]]
        if at
        else ["--config", *config, "--nolock", *options]
    )
    # The workflow takes its own lock, on the results folder.
    fixed = ["--snakefile", SNAKEFILE, "--nolock", "--rerun-incomplete"]
    if cores or "--profile" not in options:
        fixed = ["--cores", str(cores or min(os.cpu_count() or 1, 4)), *fixed]
    if not options:
        logging.getLogger("snakemake.logging").addFilter(_is_progress_or_problem)

    from snakemake.cli import main

    try:
        main([*fixed, *arguments])
        status = 0
    except SystemExit as stop:
        status = int(stop.code or 0)
    if status != 2 and marker(results, INDEX).exists() and _LOOKS_ONLY.isdisjoint(options):
        from epifit.workflow.across import headline

        sys.stderr.flush()
        print("\n".join(headline(results, list(plan.studies))))
    return status


def _is_progress_or_problem(record: logging.LogRecord) -> bool:
    return record.levelno >= logging.WARNING or getattr(record, "event", None) == "progress"


def _packaged(profile: str) -> bool:
    return not Path(profile).exists() and (PROFILES / profile).is_dir()
