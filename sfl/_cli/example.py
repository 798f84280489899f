"""sfl example"""

import os
import shlex
from argparse import Namespace
from pathlib import Path

from sfl._datasets import example
from sfl._errors import InputError
from sfl._files.atomic import write_text, writing
from sfl._progress import say

_CONTENTS = {
    example.COUNTS: "read counts, with a row for each gene and a column for each sample",
    example.SAMPLES: "each sample's course (control or treated), time and donor",
    example.SYMBOLS: "each gene's symbol, which tells its true pattern, as in Early7 or Flat12",
    example.KNOWN: "a few known genes of three classes",
    example.SETS: "a collection of gene sets: some follow a pattern, and the others are random",
}


def main(arguments: Namespace) -> None:
    folder = arguments.folder
    texts = {folder / name: text for name, text in example.files().items()}
    for path, text in texts.items():
        _refuse_other_file(path, text)
    if not os.path.lexists(folder):  # A folder of the user's may hold files that git should see.
        write_text(folder / ".gitignore", "*\n")
    for path, text in texts.items():
        if not path.exists():
            write_text(path, text)

    say(f"Wrote a SYNTHETIC RNA-seq experiment to {folder}. Its genes and counts are made up.")
    for name, content in _CONTENTS.items():
        say(f"  {name:<12} {content}")
    say("\nTo find more genes like the known ones:")
    print(_command("classify", "--labels", example.KNOWN, folder), flush=True)
    say("\nTo see what changes, what the treatment does, and in which patterns:")
    print(_command("scan", "--sets", example.SETS, folder), flush=True)


def _refuse_other_file(path: Path, text: str) -> None:
    """An unchanged file of an earlier `sfl example` may stay, so the command can be repeated."""
    if not os.path.lexists(path):
        return
    content = text.encode()
    with writing(path):
        if path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content:
            return
    raise InputError(
        f"{path} exists already, and is not the example's. Nothing was written. "
        "Name a new folder: sfl example DIR"
    )


def _command(command: str, flag: str, genes_file: str, folder: Path) -> str:
    def inside(name: str) -> str:
        path = str(folder / name)
        return f"./{path}" if path.startswith(("-", "~")) else path  # Neither a flag nor a home.

    words = ["sfl", command, inside(example.COUNTS), "--samples", inside(example.SAMPLES)]
    words += ["--annotation", inside(example.SYMBOLS), flag, inside(genes_file)]
    return shlex.join([*words, "-o", inside(command)])
