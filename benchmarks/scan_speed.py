"""Time `sfl scan` on mouse liver on two threads, beside the forest on one. Needs SFL_DATA_DIR."""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np
import plain_forest
from speed import SFL, process


def main() -> None:
    root = Path(os.environ["SFL_DATA_DIR"]).resolve().parent
    course, sets = root / "courses" / "mouse_liver_rnaseq", root / "sets" / "mouse_go2015.gmt.gz"
    table, labels, samples = (
        str(course / f"{name}.tsv") for name in ("expression", "labels", "samples")
    )
    scan = [*SFL, "scan", table, "--samples", samples, "--threads", "2", "-o", "out"]
    commands = {
        "forest script": [sys.executable, plain_forest.__file__, table, labels],
        "`sfl scan`": scan,
        "with a collection": [*scan, "--sets", str(sets)],
    }
    with tempfile.TemporaryDirectory() as folder:
        turns = [[process(words, folder) for words in commands.values()] for _ in range(3)]
        page = Path(folder, "out", "report.html").stat().st_size / 1e6
    seconds, memory = np.min(turns, axis=0).T
    print("| work | seconds | over the forest | largest process, MB |\n|---|---|---|---|")
    for work, own, peak in zip(commands, seconds, memory, strict=True):
        print(f"| {work} | {own:.1f} | {own / seconds[0]:.2f} | {peak:.0f} |")
    print(f"The last report takes {page:.1f} MB.")


if __name__ == "__main__":
    main()
