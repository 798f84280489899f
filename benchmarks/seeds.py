"""Whether the seed changes what sfl.classify finds.

`accuracy.py --only seeds` runs it, on every course beside SFL_DATA_DIR.
"""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from courses import folders, hard_folders, read_course
from discovery import USUAL_SIZE, draw_labels
from printing import markdown

import sfl

N_SEEDS = 8


def measure(folder: Path, seed: int, repeats: int) -> Iterator[dict[str, object]]:
    """For all labels, and for `repeats` draws of some, the extremes over the seeds."""
    data, truth = read_course(folder)
    rng = np.random.default_rng(seed)
    for given in [truth, *(draw_labels(truth, USUAL_SIZE, rng) for _ in range(repeats))]:
        results = (sfl.classify(data, given, seed=each) for each in range(N_SEEDS))
        counts = [len(result.uns["candidates"]) for result in results]
        yield {
            "course": folder.name,
            "labels": len(given),
            "fewest candidates": min(counts),
            "most": max(counts),
            "ratio": max(*counts, 1) / max(min(counts), 1),
        }


def run(root: Path, options: Namespace) -> None:
    courses = [*folders(root), *hard_folders(root)]
    rows = [row for folder in courses for row in measure(folder, options.seed, options.repeats)]
    print(markdown(pd.DataFrame(rows).set_index(["course", "labels"])))
