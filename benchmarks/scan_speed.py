"""Time `sfl scan` on mouse liver beside the forest script, on one thread. Needs SFL_DATA_DIR.

The larger collection holds each set ten times, with a random tenth of its genes left out each time.
"""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np
import plain_forest
from courses import read_gmt
from speed import SFL, process


def write_ten_times(sets: dict[str, list[str]], path: Path) -> None:
    rng = np.random.default_rng(0)
    with path.open("w") as file:
        for copy in range(10):
            for name, genes in sets.items():
                kept = [gene for gene in genes if rng.uniform() > 0.1]
                print(f"{name}.{copy}", "", *kept, sep="\t", file=file)


def main() -> None:
    root = Path(os.environ["SFL_DATA_DIR"]).resolve().parent
    course, sets = root / "courses" / "mouse_liver_rnaseq", root / "sets" / "mouse_go2015.gmt.gz"
    table, labels, samples = (
        str(course / f"{name}.tsv") for name in ("expression", "labels", "samples")
    )
    print("| work | seconds | over the row above | peak MB | report MB |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        before, memory = process([sys.executable, plain_forest.__file__, table, labels], folder)
        print(f"| forest script | {before:.1f} | | {memory:.0f} | |")
        write_ten_times(read_gmt(sets), Path(folder, "large.gmt"))
        for work, collection in [("`sfl scan`", str(sets)), ("ten times the sets", "large.gmt")]:
            words = ["scan", table, "--samples", samples, "--sets", collection, "-o", "out"]
            seconds, memory = process([*SFL, *words], folder)
            page = Path(folder, "out", "report.html").stat().st_size / 1e6
            print(
                f"| {work} | {seconds:.1f} | {seconds / before:.2f} | {memory:.0f} | {page:.1f} |"
            )
            before = seconds


if __name__ == "__main__":
    main()
