"""Progress in a few lines, in place of Snakemake's log on the screen. Its log file stays whole."""

import logging
import re
import shutil
import sys
import time
from collections.abc import Callable
from typing import Any

from epifit.workflow.catalogue import STATUS
from epifit.workflow.job import INTERRUPTED

_UNCOUNTED = (STATUS, "all", "studies")  # they come after the work
_MOST_LINES = 10  # where the screen cannot redraw one
_KEPT = "Nothing to be done"
_INTERRUPTION = re.compile(
    rf"^Terminating processes|exit status {INTERRUPTED}\b|Signals\.SIGINT|KeyboardInterrupt"
)
_NO_RULE = re.compile(r"No rule to produce (.*) \(if you use input functions")
_EXPECTED = "Warning: the following output files"  # a file's stage writes it before its own rule


class Progress(logging.Filter):
    def __init__(self, workflow: Any, why_no_target: Callable[[str], str | None]) -> None:
        super().__init__()
        self._workflow, self._why_no_target = workflow, why_no_target
        self._began = time.monotonic()
        self._running: dict[int, str] = {}
        self._done = self._total = self._lines = self._width = 0
        self._closing = False

    def install(self) -> None:
        """Unless the user has asked for Snakemake's own log."""
        chosen = self._workflow.output_settings
        if not (chosen.verbose or chosen.printshellcmds or chosen.debug_dag or chosen.dryrun):
            for handler in logging.getLogger("snakemake.logging").handlers:
                if handler.name == "DefaultStreamHandler":
                    handler.filters.insert(0, self)  # ahead of the one for --quiet

    def filter(self, record: logging.LogRecord) -> bool:
        if self._workflow.execution_settings is None or self._workflow.touch:
            return True  # nothing is being computed
        facts, event, text = vars(record), getattr(record, "event", None), str(record.msg)
        if (missing := _NO_RULE.search(text)) and (why := self._why_no_target(missing[1])):
            return self._close(f"error: {why}")
        if _INTERRUPTION.search(text) and not self._closing:
            return self._close("Interrupted. Run again to go on; what has finished is kept.")
        if event == "job_error" and not self._closing:
            # The last job fails only to set the exit status, when it has said which regions did.
            self._closing = facts["rule_name"] == STATUS
        if self._closing or text.startswith(_EXPECTED):
            return False
        if event == "run_info":
            jobs = facts.get("stats", {})
            self._total = jobs.get("total", 0) - sum(jobs.get(rule, 0) for rule in _UNCOUNTED)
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

    def _close(self, last_line: str) -> bool:
        self._closing = True
        self._redraw("")
        print(last_line, file=sys.stderr, flush=True)
        return False

    def _show(self, finished: str = "") -> None:
        if self._workflow.output_settings.quiet:
            return
        minutes, seconds = divmod(round(time.monotonic() - self._began), 60)
        state = f"[{minutes}:{seconds:02}] {self._done} of {self._total} steps done"
        if sys.stderr.isatty():
            running = ", ".join(self._running.values())
            self._redraw(
                f"{state}; running {running}" if self._done < self._total and running else state
            )
            if self._done >= self._total:
                print(file=sys.stderr)
                self._width = 0
        elif finished and (share := _MOST_LINES * self._done // max(self._total, 1)) > self._lines:
            self._lines = share
            print(f"{state}: {finished}", file=sys.stderr, flush=True)

    def _redraw(self, line: str) -> None:
        if line or self._width:
            line = line[: shutil.get_terminal_size().columns - 1]
            print(f"\r{'':{self._width}}\r{line}", end="", file=sys.stderr, flush=True)
            self._width = len(line)
