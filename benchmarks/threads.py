"""What a second thread gains on the two largest tasks, and what it costs in memory.

Needs Linux and SFL_DATA_DIR. Memory is summed over the processes, with shared pages counted once.
"""

import argparse
import filecmp
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
from courses import read_gmt
from speed import SFL, write_genes


def write_ten_times(sets: dict[str, list[str]], path: Path) -> None:
    """Each set ten times, with a random tenth of its genes left out each time."""
    rng = np.random.default_rng(0)
    with path.open("w") as file:
        for copy in range(10):
            for name, genes in sets.items():
                kept = [gene for gene in genes if rng.uniform() > 0.1]
                print(f"{name}.{copy}", "", *kept, sep="\t", file=file)


def measured(words: list[str], folder: str) -> tuple[float, float]:
    """A command's seconds and peak megabytes."""
    started, peak = time.perf_counter(), 0
    command = psutil.Popen([*SFL, *words], cwd=folder, stderr=subprocess.DEVNULL)
    while command.poll() is None:
        with suppress(psutil.Error):  # A worker may end at any moment.
            family = [command, *command.children(recursive=True)]
            peak = max(peak, sum(each.memory_full_info().pss for each in family))
        with suppress(psutil.TimeoutExpired):
            command.wait(1)
    if command.returncode:
        sys.exit(f"sfl {' '.join(words)} failed.")
    return time.perf_counter() - started, peak / 1e6


def row(work: str, words: list[str], folder: str, turns: int) -> str:
    """Of several turns the quickest counts, as the one least disturbed."""
    runs = [
        [measured([*words, "--threads", threads, "-o", threads], folder) for threads in "12"]
        for _ in range(turns)
    ]
    (one, two), (small, large) = np.min(runs, axis=0)[:, 0], np.max(runs, axis=0)[:, 1]
    same = filecmp.cmp(*(Path(folder, name, "sfl-files.sha256") for name in "12"), shallow=False)
    cells = [work, f"{one:.0f} s", f"{two:.0f} s", f"{one / two:.2f}x", f"{small:,.0f} MB"]
    return f"| {' | '.join(cells)} | {large / small:.2f}x | {'yes' if same else 'NO'} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--turns", type=int, default=1)
    turns = parser.parse_args().turns
    root = Path(os.environ["SFL_DATA_DIR"]).resolve().parent
    course = root / "courses" / "mouse_liver_rnaseq"
    scan = ["scan", f"{course}/expression.tsv", "--samples", f"{course}/samples.tsv"]
    print("| work | one thread | two | speed | memory on one | on two | same files |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        write_ten_times(read_gmt(root / "sets" / "mouse_go2015.gmt.gz"), Path(folder, "large.gmt"))
        print(row("ten times the sets", [*scan, "--sets", "large.gmt"], folder, turns), flush=True)
    with tempfile.TemporaryDirectory() as folder:
        write_genes(Path(folder, "genes.tsv"), 600_000)
        print(row("600,000 genes", ["classify", "genes.tsv"], folder, turns))


if __name__ == "__main__":
    main()
