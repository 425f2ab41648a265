"""Progress in a few lines, in place of Snakemake's log on the screen. Its log file stays whole."""

import logging
import shutil
import sys
import time
from typing import Any

from epifit.workflow.catalogue import STATUS

_MOST_LINES = 10  # where the screen cannot redraw one
_KEPT = ("Nothing to be done", "Terminating processes")
_EXPECTED = "Warning: the following output files"  # a file's stage writes it before its own rule


class Progress(logging.Filter):
    def __init__(self, workflow: Any) -> None:
        super().__init__()
        self._workflow = workflow
        self._began = time.monotonic()
        self._running: dict[int, str] = {}
        self._done = self._total = self._lines = self._width = 0
        self._closing = False

    def install(self) -> None:
        """Unless the user has chosen how much Snakemake says."""
        chosen = self._workflow.output_settings
        if not (
            chosen.verbose
            or chosen.printshellcmds
            or chosen.debug_dag
            or chosen.quiet
            or chosen.dryrun
        ):
            for handler in logging.getLogger("snakemake.logging").handlers:
                if handler.name == "DefaultStreamHandler":
                    handler.addFilter(self)

    def filter(self, record: logging.LogRecord) -> bool:
        if self._workflow.execution_settings is None:
            return True  # a listing or a graph was asked for
        facts, event, text = vars(record), getattr(record, "event", None), str(record.msg)
        if event == "job_error":
            # The last job fails only to set the exit status, when it has said which regions did.
            self._closing = facts["rule_name"] == STATUS
        if self._closing or text.startswith(_EXPECTED):
            return False
        if event == "run_info":
            self._total = facts.get("stats", {}).get("total", 0)
        elif event == "job_info" and facts["rule_name"] == STATUS:
            self._closing = True
            self._redraw("")
        elif event == "job_info":
            study = facts["wildcards"].get("study")
            self._running[facts["jobid"]] = f"{study or ''} {facts['rule_name']}".strip()
            self._show()
        elif event == "job_finished":
            self._done += 1
            self._show(self._running.pop(facts["job_id"], ""))
        elif record.levelno >= logging.WARNING or text.startswith(_KEPT):
            self._redraw("")
            return True
        return False

    def _show(self, finished: str = "") -> None:
        minutes, seconds = divmod(round(time.monotonic() - self._began), 60)
        state = f"[{minutes}:{seconds:02}] {self._done} of {self._total} steps done"
        if sys.stderr.isatty():
            running = ", ".join(self._running.values())
            self._redraw(
                f"{state}; running {running}" if self._done < self._total and running else state
            )
            if self._done >= self._total:
                print(file=sys.stderr)
        elif finished and (share := _MOST_LINES * self._done // max(self._total, 1)) > self._lines:
            self._lines = share
            print(f"{state}: {finished}", file=sys.stderr, flush=True)

    def _redraw(self, line: str) -> None:
        if line or self._width:
            line = line[: shutil.get_terminal_size().columns - 1]
            print(f"\r{'':{self._width}}\r{line}", end="", file=sys.stderr, flush=True)
            self._width = len(line)
