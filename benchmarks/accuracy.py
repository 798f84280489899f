"""AdaptiveSFLDA's test errors beside its peers', on paired splits. Needs SFL_DATA_DIR.

`--only` also takes the other parts of the accuracy benchmark: discovery, trust, scan and joining.
"""

import argparse
import os
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import discovery
import joining
import numpy as np
import pandas as pd
import peers
import scanning
import seeds
import trust
from matplotlib.figure import Figure
from printing import markdown
from threadpoolctl import threadpool_limits

import sfl
from sfl._datasets import spellman
from sfl._datasets.simulation import CASES, simulate
from sfl._fields import POOL, class_codes
from sfl._numerics.layout import Layout
from sfl._paper.splits import Split, classes_first, draw_splits, mask_labels
from sfl._preprocessing.samples import sample_layout

RATIOS = [0.05, 0.15, 0.3, 0.5]
# What is unlabeled: the other training curves, or genes that Spellman et al. left unclassified.
PARTS = {
    "discovery": discovery,
    "trust": trust,
    "seeds": seeds,
    "scan": scanning,
    "joining": joining,
}
EXPERIMENTS = {
    "cdc15": ["real_unlabeled", "masked"],
    "all": ["real_unlabeled", "masked"],
    **{course: ["real_unlabeled"] for course in ("alpha", "cdc28", "elu")},
    **{name: ["masked"] for name in ("growth", *CASES)},
}
TITLES = {"all": "four yeast courses", "case1": "Case 1", "case2": "Case 2"}
KEYS = ["data", "experiment", "labels"]


class Problem(NamedTuple):
    experiment: str
    layout: Layout
    values: np.ndarray
    prepared: dict[str, np.ndarray]  # For the peers.
    codes: np.ndarray
    split: Split


def problems(name: str, data_dir: Path, seed: int, repeats: int) -> Iterator[Problem]:
    """The workflow's splits: 300 training curves, or a like share of a smaller dataset."""
    if name in CASES:
        for repeat in range(repeats):
            rng = np.random.default_rng([seed, repeat])
            times, values, _, codes = simulate(name, 600, rng)
            layout, train = Layout.of(times), classes_first(rng.permutation(300), codes)
            prepared = peers.preparations(values, layout)
            for split in mask_labels(repeat, train, np.arange(300, 600), 2, RATIOS):
                yield Problem("masked", layout, values, prepared, codes, split)
        return
    if name == "growth":
        data = sfl.read_timecourse(data_dir.parent / "growth" / "growth.tsv")
    else:
        data = spellman.load(data_dir, name)
    layout, values, codes = sample_layout(data), np.asarray(data.X), class_codes(data)
    prepared = peers.preparations(values, layout)
    design = {"n_train": 300, "n_test": 332, "n_unlabeled": 500, "repeats": repeats, "seed": seed}
    for experiment in EXPERIMENTS[name]:
        pool = None if experiment == "masked" else np.flatnonzero(data.obs[POOL])
        for split in draw_splits(codes, RATIOS, pool=pool, **design):
            yield Problem(experiment, layout, values, prepared, codes, split)


def supervised(problem: Problem) -> dict[str, np.ndarray]:
    _, layout, values, prepared, codes, (*_, labeled, _, test) = problem
    ours = sfl.AdaptiveSFLDA(*layout).fit(values[labeled], codes[labeled])
    return {"no pool": ours.predict(values[test])} | {
        f"peer {name}, {way}": predicted
        for way, X in prepared.items()
        for name, predicted in peers.supervised(layout, X[labeled], codes[labeled], X[test]).items()
    }


def semi_supervised(problem: Problem) -> dict[str, np.ndarray]:
    _, layout, values, prepared, codes, (*_, labeled, unlabeled, test) = problem
    train, y = np.r_[labeled, unlabeled], np.r_[codes[labeled], np.full(len(unlabeled), -1)]
    ours = sfl.AdaptiveSFLDA(*layout).fit(values[train], y)
    return {"error": ours.predict(values[test])} | {
        f"peer {name}, {way}": predicted
        for way, X in prepared.items()
        for name, predicted in peers.semi_supervised(X[train], y, X[test]).items()
    }


def measure(name: str, data_dir: Path, seed: int, repeats: int) -> Iterator[dict[str, object]]:
    """Each split's errors. The experiments share their labeled curves, and so those fits."""
    shared: dict[tuple, dict[str, np.ndarray]] = {}
    for problem in problems(name, data_dir, seed, repeats):
        split = problem.split
        if split[:2] not in shared:
            shared[split[:2]] = supervised(problem)
        predictions, truth = shared[split[:2]] | semi_supervised(problem), problem.codes[split.test]
        errors = {key: np.mean(predicted != truth) for key, predicted in predictions.items()}
        yield dict(zip(KEYS, (name, problem.experiment, len(split.labeled)), strict=True)) | errors


def error_table(scores: pd.DataFrame) -> pd.DataFrame:
    """The best peer is picked afterwards, row by row, which favours the peers."""
    groups = scores.groupby(KEYS, sort=False)
    means = groups.mean()
    rivals = means.filter(like="peer ")
    return pd.DataFrame(
        {
            "error": means["error"],
            "standard error": groups["error"].sem(),
            "no pool": means["no pool"],
            "best peer": rivals.min(axis=1),
            "which": rivals.idxmin(axis=1).str.removeprefix("peer "),
            "errors saved": (1 - means["error"] / rivals.min(axis=1)).map("{:z.0%}".format),
        }
    )


def draw(table: pd.DataFrame, path: Path) -> None:
    """A panel for each dataset, in its first experiment."""
    names = table.index.unique("data")
    n_rows = -(-len(names) // 4)
    canvas = Figure(figsize=(9, 0.7 + 2.1 * n_rows), layout="constrained")
    for place, name in enumerate(names):
        rows = table.xs((name, EXPERIMENTS[name][0]))
        axes = canvas.add_subplot(n_rows, 4, place + 1)
        axes.plot(rows["error"], "D-", color="#D55E00", markersize=4, label="Adaptive SFLDA")
        axes.plot(rows["no pool"], "--", color="#009E73", label="without unlabeled curves")
        axes.plot(rows["best peer"], "o-", color="0.25", markersize=4, label="best peer")
        axes.set(title=TITLES.get(name, name), xticks=rows.index)
        axes.spines[["top", "right"]].set_visible(False)
    canvas.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    canvas.supxlabel("Labeled curves")
    canvas.supylabel("Mean test error")
    canvas.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--only",
        choices=[*EXPERIMENTS, *PARTS],
        action="append",
        help=f"default: all but {', '.join(PARTS)}",
    )
    parser.add_argument("--repeats", type=int, default=25)
    parser.add_argument("--seed", type=int, default=51407)
    parser.add_argument("--scores", type=Path, help="also write each split's errors to this TSV")
    parser.add_argument("--figure", type=Path, help="also draw the errors in this PNG")
    options = parser.parse_args()
    names = options.only or EXPERIMENTS
    if (parts := PARTS.keys() & names) and len(names) > 1:
        parser.error(f"run --only {min(parts)} by itself: its tables have other columns")
    if "SFL_DATA_DIR" not in os.environ:
        parser.error("set SFL_DATA_DIR to the folder with the Spellman files")
    data_dir = Path(os.environ["SFL_DATA_DIR"]).resolve()
    warnings.simplefilter("ignore")  # The peers warn about tiny classes and convergence.

    with threadpool_limits(1):
        if parts:
            PARTS[names[0]].run(data_dir.parent, options)
            return
        scores = pd.DataFrame(
            row for name in names for row in measure(name, data_dir, options.seed, options.repeats)
        )
    table = error_table(scores)
    print(markdown(table))
    if options.scores:
        scores.to_csv(options.scores, sep="\t", index=False)
    if options.figure:
        draw(table, options.figure)


if __name__ == "__main__":
    main()
