"""Show a run in a screenful: progress, then the warnings, then what was found and where it is."""

import logging
import os
import re
import shutil
import sys
import tempfile
from typing import IO

from tqdm import tqdm

from sfl._progress import printable
from sfl._workflow.messages import EARLY, OUTCOME, ROLE, fitted
from sfl._workflow.paths import FULL_LOG

MAX_LINES = 38  # With room to spare for make's own.
_EARLY_LINES = 13
_STDERR = 2
# Snakemake frames a user's fault with the lines of our Snakefile that reported it.
_FRAME = re.compile(r'\AWorkflowError in file .*\n|(\n  File ".*)+\Z')


class _Diversion:
    """Holds back standard error, the jobs' included."""

    def __init__(self) -> None:
        self.terminal = os.fdopen(
            os.dup(_STDERR), "w", 1, encoding=sys.stderr.encoding, errors="backslashreplace"
        )
        self._held: IO[bytes] | None = tempfile.TemporaryFile()  # noqa: SIM115
        os.dup2(self._held.fileno(), _STDERR)

    def send_to(self, descriptor: int) -> None:
        """Write there what was held back, and all that follows."""
        if self._held:
            sys.stderr.flush()
            os.dup2(descriptor, _STDERR)
            with self._held as held, os.fdopen(_STDERR, "wb", closefd=False) as target:
                held.seek(0)
                shutil.copyfileobj(held, target)
            self._held = None


class Console(logging.Filter):
    """Follows Snakemake's log records, and shows the few that a user needs."""

    def __init__(self) -> None:
        super().__init__()
        self.planned = False  # Whether Snakemake set out to run jobs, rather than to inform.
        self.logged = False
        self.outcome = ""
        self.errors: list[str] = []
        self.show_progress = True
        self._diversion = _Diversion()
        self._room, self._quarters = MAX_LINES, 0
        self._bar: tqdm | None = None

    def filter(self, record: logging.LogRecord) -> bool:
        event, role = getattr(record, "event", None), getattr(record, ROLE, None)
        if role == EARLY:
            self.show(record.getMessage(), _EARLY_LINES)
        elif role == OUTCOME:
            self.outcome = record.getMessage()
        elif event == "workflow_started":
            self.planned = True
        elif event == "job_started" and not self.logged:
            self._start_log()
        elif event == "progress" and self.show_progress:
            self._advance(record.__dict__["done"], record.__dict__["total"])
        elif event == "error":
            text = record.getMessage().strip()
            self.errors.append(_FRAME.sub("", text) if text.startswith("WorkflowError") else text)
        return True

    def show(self, text: str, most: int = MAX_LINES) -> None:
        lines = fitted(printable(text), min(most, self._room))
        self._room -= len(lines)
        tqdm.write("\n".join(lines), file=self._diversion.terminal)

    def step_aside(self) -> None:
        """Give the terminal all of Snakemake's output, unless it has a log by now."""
        self._diversion.send_to(self._diversion.terminal.fileno())

    def end_progress(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def _start_log(self) -> None:
        """Only now is the working folder settled, and locked against another run."""
        FULL_LOG.parent.mkdir(exist_ok=True)
        with FULL_LOG.open("wb") as log:
            self._diversion.send_to(log.fileno())
        self.logged = True
        if self.show_progress:
            self.show(f"Running. The full log is {FULL_LOG}.")
            if self._diversion.terminal.isatty():
                self._bar = tqdm(desc="Steps", unit="step", file=self._diversion.terminal)

    def _advance(self, done: int, total: int) -> None:
        """A checkpoint may change `total`."""
        if self._bar is not None:
            self._bar.total = total
            self._bar.update(done - self._bar.n)
            return
        earlier, self._quarters = self._quarters, 4 * done // total
        if done > 1 and self._quarters > earlier:
            self.show(f"{done} of {total} steps done.")
