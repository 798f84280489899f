"""The `sfl` command."""

import gc
import os
import sys
from importlib import import_module
from types import ModuleType

from sfl._cli.flags import share_out_flags
from sfl._cli.parser import build_parser
from sfl._errors import InputError


def main(argv: list[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else argv
    parser = build_parser()
    # Everything after `run` is Snakemake's, flags included.
    passing_on = words[:1] == ["run"] and words[1:] not in (["-h"], ["--help"])
    arguments = parser.parse_args(words[:1] if passing_on else words)
    arguments.owns_process = argv is None  # Or else a program has called this.
    if passing_on:
        arguments.snakemake_args = words[1:]

    from sfl._progress import say  # Late, like the command's module, so --help answers at once.

    try:
        if "expression" in arguments:
            share_out_flags(arguments)
        _command(arguments.command, owns_process=arguments.owns_process).main(arguments)
    except InputError as error:
        say(f"sfl: error: {error}")
        return 2
    except MemoryError:
        say("sfl: error: out of memory. Use fewer genes or samples, or a larger machine.")
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _command(name: str, *, owns_process: bool) -> ModuleType:
    """Searching the libraries for garbage, as they load and at exit, costs a third of that time."""
    if owns_process:
        gc.disable()
    module = import_module(f"sfl._cli.{name}")
    if owns_process:
        gc.freeze()
        gc.enable()
    return module
