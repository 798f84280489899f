"""sfl run"""

import os
import sys
from argparse import Namespace
from pathlib import Path

from sfl._config.location import WORKFLOW_DIR


def main(arguments: Namespace) -> None:
    words = list(arguments.snakemake_args)
    for place, word in enumerate(words[1:], 1):
        if (words[place - 1], word) == ("--profile", "slurm") and not Path(word).is_dir():
            words[place] = str(WORKFLOW_DIR / "workflow" / "profiles" / word)
    snakefile = str(WORKFLOW_DIR / "Snakefile")
    # Snakemake takes over this process, so signals and the exit code are its own.
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", "--snakefile", snakefile, *words])
