"""`epifit run`: the packaged workflow, from any folder."""

import logging
import sys
from collections.abc import Sequence
from pathlib import Path

from snakemake.cli import main as snakemake

from epifit.workflow import PROFILES, SNAKEFILE
from epifit.workflow.config import Config
from epifit.workflow.plan import find_studies
from epifit.workflow.reruns import usable_cores
from epifit.workflow.wiring import Run

_MOST_CORES = 4  # by default, which leaves a laptop usable


def launch(paths: Sequence[Path], results: Path, cores: int | None, options: list[str]) -> int:
    find_studies(paths)  # before Snakemake leaves its folder in a wrong place
    options = [
        str(PROFILES / word) if before == "--profile" and _packaged(word) else _spelt(word, results)
        for before, word in zip(["", *options], options, strict=False)
    ]
    config = Config(paths, results, headline=False).as_argument()
    # Snakemake keeps only the last --config.
    if at := max((i for i, word in enumerate(options, 1) if word in ("--config", "-C")), default=0):
        fixed, options = [], [*options[:at], config, *options[at:]]
    else:
        fixed = ["--config", config]
    if cores or not any(word.startswith("--profile") for word in options):
        fixed += ["--cores", str(cores or min(usable_cores(), _MOST_CORES))]
    # As profiles/default has them, for a checkout.
    fixed += ["--snakefile", SNAKEFILE, "--scheduler", "greedy", "--nolock", "--rerun-incomplete"]

    logging.getLogger("snakemake.logging").addFilter(_says_something)
    Run.latest, status = None, 0
    try:
        snakemake([*fixed, *options])
    except SystemExit as stop:
        status = int(stop.code or 0)
    if run := Run.latest:
        _finish(run, status)
    return 2 if run and run.bad_target else status


def _finish(run: Run, status: int) -> None:
    run.reruns.close()
    answered = status == 0 or (status == 1 and run.wants_status)  # 1 where a region has failed
    if answered and run.reruns.executing and run.is_finished():
        from epifit.workflow.summarising import headline

        sys.stderr.flush()
        print("\n".join(headline(run.config.results, list(run.plan.studies))))


def _spelt(word: str, results: Path) -> str:
    """A result's path as the rules write it, since Snakemake compares targets as text."""
    path, folder = Path(word), results.resolve()
    if len(path.parts) < 2 or "=" in path.parts[0] or not path.resolve().is_relative_to(folder):
        return word
    return (results / path.resolve().relative_to(folder)).as_posix()


def _says_something(record: logging.LogRecord) -> bool:
    return not str(record.msg).startswith("Assuming unrestricted shared filesystem")


def _packaged(profile: str) -> bool:
    return not Path(profile).exists() and (PROFILES / profile).is_dir()
