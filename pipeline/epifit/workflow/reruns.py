"""Where Snakemake's decisions and the regions' stamps must hear of each other.

Snakemake reruns a job whose marker is missing or whose `params` have changed, and the job then
skips the regions whose stamps are current. Two things would fall between them. A job that the user
forces must not skip, so its stamps are voided, which a job on a cluster sees too. And Snakemake
cannot know of a deleted result, or of a change when its own records are gone, so it is told.
"""

import os
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.io import IOFile

from epifit.workflow.folder import ResultFolder
from epifit.workflow.lock import take_lock
from epifit.workflow.plan import Plan
from epifit.workflow.workers import Workers


class Reruns:
    """For use while Snakemake builds its graph of jobs: before that, it has no such settings."""

    def __init__(self, workflow: Any, plan: Plan) -> None:
        self._workflow, self._plan = workflow, plan
        self._begun = False
        self._workers: Workers | None = None

    @property
    def executing(self) -> bool:
        """False in a dry run, and where only a listing or a graph was asked for."""
        workflow = self._workflow
        return workflow.executor_plugin is not None and not (workflow.dryrun or workflow.touch)

    @cached_property
    def forced_files(self) -> frozenset[str]:
        """As the user named them, before any were added here."""
        return frozenset(self._workflow.dag.forcefiles)

    @property
    def any_forced(self) -> bool:
        return bool(self.forced_files or self._workflow.dag.forcerules)

    def is_forced(self, path: str) -> bool:
        rules = self._workflow.dag.forcerules
        return path in self.forced_files or any(rule.is_producer(path) for rule in rules)

    def recompute(self, marker: str, stage: str, folders: Iterable[ResultFolder]) -> None:
        self.run_again(marker)
        for folder in folders if self.executing else ():
            folder.void(stage)

    def expect_work(self, marker: str, key: str) -> None:
        """The job has something to do. Snakemake is left to find that out where it can."""
        recorded = self._workflow.persistence.params(IOFile(marker))
        heeded = any(str(one) == "params" for one in self._workflow.rerun_triggers)
        changed = heeded and recorded and repr(key) not in recorded and Path(marker).exists()
        first_run = not any(Path(marker).parent.glob("*.done"))
        if not (changed or first_run):
            self.run_again(marker)
        self.begin()

    def run_again(self, marker: str) -> None:
        _ = self.forced_files
        self._workflow.dag.forcefiles.add(marker)
        self.begin()

    def begin(self) -> None:
        """Before anything is written. A run with nothing to do never gets here."""
        if self._begun or not self.executing:
            return
        self._begun = True
        take_lock(self._plan.results)
        self._plan.sweep()
        if self._workflow.local_exec:
            self._workers = Workers(usable_cores())
            # The default limit is never reached here, and its timer adds a second to every run.
            scheduling = self._workflow.scheduling_settings
            if (
                limit := scheduling.max_jobs_per_timespan
            ) and limit.max_jobs >= 100 * limit.timespan:
                scheduling.max_jobs_per_timespan = None

    def close(self) -> None:
        if self._workers:
            self._workers.close()


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
