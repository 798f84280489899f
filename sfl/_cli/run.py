"""sfl run"""

import signal
import sys
from argparse import Namespace
from pathlib import Path
from types import FrameType

from snakemake.cli import args_to_api, parse_args
from snakemake.exceptions import print_exception
from snakemake.logging import logger

from sfl._location import WORKFLOW_DIR
from sfl._threads import allowed_cores
from sfl._workflow.console import Console
from sfl._workflow.messages import paragraphs
from sfl._workflow.outcome import earlier_success
from sfl._workflow.paths import FULL_LOG

_FULL_LOG_FLAG = "--full-log"
# Snakemake's settings that ask for its own output.
_OUTSPOKEN = ("dryrun", "touch", "verbose", "debug", "debug_dag", "printshellcmds", "logger")
_INTERRUPTED = 130


def main(arguments: Namespace) -> None:
    """Snakemake runs in this process, so signals reach it as they would without sfl."""
    interrupts = _count_interrupts()
    console, whole, succeeded = Console(), False, False
    logger.addFilter(console)
    try:
        parser, settings = parse_args(_for_snakemake(arguments.snakemake_args))
        if _lacks_cores(settings):
            settings.cores = allowed_cores()
        whole = set(settings.targets) <= {"all"}
        console.show_progress = settings.quiet is None
        outspoken = any(getattr(settings, name) for name in _OUTSPOKEN)
        if outspoken or _FULL_LOG_FLAG in arguments.snakemake_args:
            logger.removeFilter(console)
            console.step_aside()
        succeeded = args_to_api(settings, parser)
    except Exception as error:  # As in Snakemake's own main.
        print_exception(error)
    except KeyboardInterrupt:
        pass
    except SystemExit:  # Such as for an unknown flag, whose message was held back.
        console.step_aside()
        raise

    console.end_progress()
    if interrupts:
        console.show("Interrupted. Run the same command again to go on from here.")
        sys.exit(_INTERRUPTED)
    if console.planned or console.errors:
        console.show(_last_words(console, succeeded, whole))
    else:
        console.step_aside()
    sys.exit(0 if succeeded else 1)


def _for_snakemake(words: list[str]) -> list[str]:
    words = [word for word in words if word != _FULL_LOG_FLAG]
    for place, word in enumerate(words[1:], 1):
        if (words[place - 1], word) == ("--profile", "slurm") and not Path(word).is_dir():
            words[place] = str(WORKFLOW_DIR / "workflow" / "profiles" / word)
    return ["--snakefile", str(WORKFLOW_DIR / "Snakefile"), *words]


def _lacks_cores(settings: Namespace) -> bool:
    """On this machine --jobs means --cores. On a cluster, cores would cap each job's threads."""
    is_local = settings.executor in (None, "local")
    return is_local and not settings.debug and settings.cores is None and settings.jobs is None


def _count_interrupts() -> list[int]:
    """Snakemake catches Ctrl-C, and then reports it like any failure."""
    received: list[int] = []

    def note(number: int, frame: FrameType | None) -> None:
        received.append(number)
        raise KeyboardInterrupt

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, note)
    return received


def _last_words(console: Console, succeeded: bool, whole: bool) -> str:
    if succeeded and not console.logged:
        nothing = ["Nothing to be done: the results are up to date."]
        return paragraphs(nothing, [earlier_success()] if whole else [])
    if succeeded:
        return console.outcome or "Finished."
    log = [f"The run failed. The full log is {FULL_LOG}."] if console.logged else []
    return paragraphs([console.outcome] if console.outcome else console.errors, log)
