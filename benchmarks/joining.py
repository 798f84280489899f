"""What other experiments add to yeast sporulation, and what a course of noise costs.

`accuracy.py --only joining` runs it. Average precision is over the genes of the sporulation table.
"""

from argparse import Namespace
from pathlib import Path

import numpy as np
import pandas as pd
from courses import read_course
from discovery import USUAL_SIZE, draw_labels
from printing import markdown
from sklearn.metrics import average_precision_score

import sfl


def run(root: Path, options: Namespace) -> None:
    sporulation, truth = read_course(root / "courses" / "yeast_sporulation_brown")
    heat = read_course(root / "courses" / "yeast_heatshock_esr")[0]
    cdc15 = sfl.read_timecourse(root / "spellman" / "combined.txt", course="cdc15")
    rows = []
    for repeat in range(options.repeats):
        rng = np.random.default_rng([options.seed, repeat])
        given = draw_labels(truth, USUAL_SIZE, rng)
        pool = sporulation.obs_names.difference(given.index)
        noise = pd.DataFrame(rng.normal(size=(sporulation.n_obs, 8)), sporulation.obs_names)
        joined = {
            "alone": sporulation,
            "with heat shock and cdc15": [sporulation, heat, cdc15],
            "with noise": [sporulation, noise.add_suffix("h")],
        }
        rows.append({})
        for name, tables in joined.items():
            result = sfl.classify(tables, given)
            classes = result.obs["label"].cat.categories.to_numpy()
            members = truth.reindex(pool).to_numpy()[:, None] == classes
            scores = result.obsm["scores"][result.obs_names.get_indexer(pool)]
            rows[-1][name] = average_precision_score(members, scores)
    table = pd.DataFrame(rows).agg(["mean", "sem"]).T
    table["over alone"] = table["mean"] / table.loc["alone", "mean"]
    print(markdown(table.rename_axis("average precision")))
