"""What the Snakefile needs: a validated plan, the lock on the results, and each job's command."""

import shlex
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from filelock import BaseFileLock, FileLock, Timeout

from epifit.errors import InputError
from epifit.workflow.plan import INDEX, STATUS, SUMMARISE, Plan, marker
from epifit.workflow.shelf import WORK

# The system releases such a lock when its process dies, so a dead run never leaves one behind.
_locks: dict[Path, BaseFileLock] = {}


class Run:
    """`config` may give `studies` (folders), `results` (a folder) and `headline` (a boolean)."""

    def __init__(self, config: Mapping[str, Any], workflow: Any) -> None:
        named = config.get("studies") or []
        self.results = Path(str(config.get("results", "results")))
        self._quiet = str(config.get("headline", True)).lower() == "false"
        settings = workflow.dag_settings
        self._force_all = bool(settings and settings.forceall)
        self._forced = {
            str(rule).rpartition("_")[2] for rule in (settings.forcerun if settings else ())
        }
        try:
            self.plan = Plan(
                [Path(path) for path in ([named] if isinstance(named, str) else named)],
                self.results,
            )
            if not workflow.remote_exec:
                self._prepare(dry=bool(workflow.output_settings.dryrun))
        except InputError as error:
            print(f"error: {error}", file=sys.stderr, flush=True)
            sys.exit(2)

    def _prepare(self, dry: bool) -> None:
        self.plan.validate()
        if not (self.plan.stale() or self._force_all or self._forced) or (
            dry and not self.results.exists()
        ):
            return
        take_lock(self.results)
        for path in self.plan.stale():
            path.unlink(missing_ok=True)
        self.plan.sweep()

    def path(self, pattern: str) -> str:
        return str(self.results / pattern)

    def done(self, stage: str) -> str:
        return str(
            marker(self.results / "{study}", stage, None if stage == SUMMARISE else "{batch}")
        )

    def log(self, stage: str) -> str:
        return self.path(f"{{study}}/logs/{stage}{'' if stage == SUMMARISE else '-{batch}'}.log")

    def before(self, stage: str) -> Any:
        """An input function: the markers of the stages that this one needs."""

        def markers(wildcards: Any) -> list[str]:
            plan = self.plan.studies[wildcards.study]
            if stage == SUMMARISE:
                return plan.markers(plan.needs)
            return plan.markers(plan.needs[stage], int(wildcards.batch))

        return markers

    def study_file(self, wildcards: Any) -> str:
        return str(self.plan.studies[wildcards.study].study.path)

    def everything(self, _: Any = None) -> list[str]:
        """Every marker, since Snakemake remakes a missing file only if something asks for it."""
        plans = self.plan.studies.values()
        return [
            path
            for plan in plans
            for path in (*plan.markers(plan.needs), str(marker(plan.folder, SUMMARISE)))
        ]

    def shell(self, stage: str) -> str:
        words = [
            sys.executable,
            "-P",
            "-m",
            "epifit.workflow.job",
            stage,
            f"--results={self.results}",
        ]
        if stage == STATUS:
            words += [f"--study={name}" for name in self.plan.studies] + ["--quiet"] * self._quiet
        words += ["--force"] * (self._force_all or stage in self._forced)
        own = "" if stage in (INDEX, STATUS) else " --study={params.study:q}"
        own += "" if stage in (SUMMARISE, INDEX, STATUS) else " --batch={wildcards.batch}"
        return shlex.join(words).replace("{", "{{").replace("}", "}}") + own + " --log={log:q}"


def take_lock(results: Path) -> None:
    path = (results / WORK / "lock").resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        _locks.setdefault(path, FileLock(path, thread_local=False)).acquire(blocking=False)
    except Timeout:
        remedy = "Wait for it to end, or choose another results folder."
        raise InputError(
            "another run is already writing to this folder, and holds its lock",
            remedy,
            str(results),
        ) from None
