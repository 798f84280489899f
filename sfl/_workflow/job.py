"""What every job does around its work: keep a log, limit its threads and report faults."""

import gc
import io
import os
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path

from sfl._errors import InputError
from sfl._progress import say
from sfl._threads import using_threads
from sfl._workflow.messages import ERROR_MARK

# A script imports this module first. Collecting garbage among the libraries' objects, which last
# as long as the process, would add a fifth to their import time.
gc.set_threshold(100_000)
# Snakemake gives the job's threads to these libraries, whose rounding would then depend on them.
os.environ.update({f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "GOTO", "MKL")})
os.environ.update(VECLIB_MAXIMUM_THREADS="1")


@contextmanager
def job(log_path: str, threads: int) -> Iterator[None]:
    """Warnings go to the log. What the job prints, and any failure, go to the terminal too."""
    started, printed, failed = time.perf_counter(), io.StringIO(), True
    with Path(log_path).open("w", encoding="utf-8", buffering=1) as log:
        try:
            with (
                redirect_stderr(log),
                redirect_stdout(printed),
                using_threads(threads, owns_process=True),
            ):
                yield
            failed = False
        except InputError as error:
            print(f"{ERROR_MARK}{error}", file=printed)
        except Exception as error:
            traceback.print_exc(file=log)
            print(f"{ERROR_MARK}unexpected {error!r}; see {log_path}", file=printed)
        log.write(printed.getvalue())
        if not failed:
            log.write(f"Finished in {time.perf_counter() - started:.1f} s.\n")
    if printed.getvalue():
        say(printed.getvalue().rstrip())
    gc.freeze()  # Spares a last walk over those objects at exit.
    if failed:
        sys.exit(1)
