"""AdaptiveSFLDA's test errors beside its peers', on paired splits. Needs SFL_DATA_DIR."""

import argparse
import os
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import peers
from sklearn.metrics import log_loss
from threadpoolctl import threadpool_limits

import sfl
from sfl._datasets import spellman
from sfl._datasets.simulation import CASES, simulate
from sfl._fields import class_codes
from sfl._paper.splits import Split, classes_first, draw_splits, mask_labels
from sfl._paper.summary import interval_half_width

PAPER_RATIOS = [0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6]
FEW = {"masked": [0.05, 0.15, 0.3, 0.5], "real_unlabeled": [0.05, 0.2, 0.6]}
RATIOS = {
    "cdc15": {
        "masked": [0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5],
        "real_unlabeled": [0.05, 0.1, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6],
    },
    "alpha": FEW,
    "cdc28": FEW,
    "elu": FEW,
    "growth": {"masked": FEW["masked"]},
    **{case: {"masked": PAPER_RATIOS} for case in CASES},
}
KEYS = ["data", "experiment", "ratio"]


class Problem(NamedTuple):
    experiment: str
    times: np.ndarray
    values: np.ndarray
    codes: np.ndarray
    split: Split


def problems(name: str, data_dir: Path, seed: int, repeats: int) -> Iterator[Problem]:
    """The workflow's splits: 300 training curves, or a like share of a smaller dataset."""
    if name in CASES:
        for repeat in range(repeats):
            rng = np.random.default_rng([seed, repeat])
            times, values, _, codes = simulate(name, 600, rng)
            train = classes_first(rng.permutation(300), codes)
            for split in mask_labels(repeat, train, np.arange(300, 600), 2, PAPER_RATIOS):
                yield Problem("masked", times, values, codes, split)
        return
    if name == "growth":
        data = sfl.read_timecourse(data_dir.parent / "growth" / "growth.tsv")
    else:
        data = spellman.load(data_dir, name)
    times, values, codes = data.var["time"].to_numpy(), np.asarray(data.X), class_codes(data)
    design = {"n_train": 300, "n_test": 332, "n_unlabeled": 500, "repeats": repeats, "seed": seed}
    for experiment, ratios in RATIOS[name].items():
        pool = None if experiment == "masked" else np.flatnonzero(data.obs["pool"])
        for split in draw_splits(codes, ratios, pool=pool, **design):
            yield Problem(experiment, times, values, codes, split)


def measure(problem: Problem, cache: dict[bytes, tuple]) -> dict[str, float]:
    """Every figure for one split. `cache` shares supervised fits between the experiments."""
    _, times, values, codes, split = problem
    X, y = values[split.labeled], codes[split.labeled]
    test, truth = values[split.test], codes[split.test]
    pool, rng = values[split.unlabeled], np.random.default_rng(split.repeat)

    def with_pool(curves: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return np.r_[X, curves], np.r_[y, np.full(len(curves), -1)]

    def adaptive(curves: np.ndarray) -> sfl.AdaptiveSFLDA:
        return sfl.AdaptiveSFLDA(times).fit(*with_pool(curves))

    if (key := X.tobytes()) not in cache:
        noise = rng.normal(X.mean(), X.std(), (500, len(times)))
        own = {"twin": adaptive(pool[:0]).predict(test), "noise": adaptive(noise).predict(test)}
        cache[key] = own, *peers.supervised(times, X, y, test)
    own, supervised, logistic = cache[key]
    rivals = supervised | peers.semi_supervised(*with_pool(pool), test)
    model = adaptive(pool)
    probabilities, called = model.assess(test)
    predictions = own | {"ours": probabilities.argmax(axis=1)}
    predictions |= {f"peer {name}": predicted for name, predicted in rivals.items()}
    unclassified = values[np.setdiff1d(np.flatnonzero(codes < 0), split.unlabeled)]
    return {name: np.mean(predicted != truth) for name, predicted in predictions.items()} | {
        "labels": len(y),
        "log loss": log_loss(truth, probabilities, labels=model.classes_),
        "logistic's log loss": log_loss(truth, logistic, labels=model.classes_),
        "seen as background": model.pool_kind_ == "background",
        "held out": called.mean(),
        "unclassified": model.call(unclassified).mean() if len(unclassified) else np.nan,
        "shuffled": model.call(rng.permuted(test, axis=1)).mean(),
    }


def error_table(scores: pd.DataFrame) -> pd.DataFrame:
    groups = scores.assign(gain=scores["twin"] - scores["ours"]).groupby(KEYS, sort=False)
    means = groups.mean()
    rivals = means.filter(like="peer ")
    half = interval_half_width(groups["gain"].sem(), groups.size())
    return pd.DataFrame(
        {
            "labels": means["labels"].astype(int),
            "error": means["ours"],
            "no pool": means["twin"],
            "gain": means["gain"].map("{:+z.3f} ± ".format) + half.map("{:.3f}".format),
            "noise pool": means["noise"],
            "best peer": rivals.min(axis=1),
            "which": rivals.idxmin(axis=1).str.removeprefix("peer "),
            "errors saved": (1 - means["ours"] / rivals.min(axis=1)).map("{:z.0%}".format),
        }
    )


def call_table(scores: pd.DataFrame) -> pd.DataFrame:
    """At each experiment's highest ratio."""
    top = scores.groupby(KEYS[:2])["ratio"].transform("max")
    means = scores[scores["ratio"] == top].groupby(KEYS, sort=False).mean()
    return means.loc[:, "log loss":"shuffled"]


def markdown(table: pd.DataFrame) -> str:
    cells = table.map(lambda cell: f"{cell:.3f}" if isinstance(cell, float) else cell).reset_index()
    cells["ratio"] = cells["ratio"].map("{:.0%}".format)
    rows = [cells.columns, ["---"] * cells.shape[1], *cells.replace("nan", "").to_numpy()]
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=RATIOS, action="append", help="default: every dataset")
    parser.add_argument("--repeats", type=int, default=100)
    parser.add_argument("--seed", type=int, default=86028)
    parser.add_argument("--scores", type=Path, help="also write each split's figures to this TSV")
    options = parser.parse_args()
    if "SFL_DATA_DIR" not in os.environ:
        parser.error("set SFL_DATA_DIR to the folder with the Spellman files")
    data_dir = Path(os.environ["SFL_DATA_DIR"]).resolve()
    warnings.simplefilter("ignore")  # The peers warn about tiny classes and convergence.

    rows = []
    with threadpool_limits(1):
        for name in options.only or RATIOS:
            cache: dict[bytes, tuple] = {}
            for problem in problems(name, data_dir, options.seed, options.repeats):
                place = (name, problem.experiment, problem.split.label_ratio)
                rows.append(dict(zip(KEYS, place, strict=True)) | measure(problem, cache))
    scores = pd.DataFrame(rows)
    if options.scores:
        scores.to_csv(options.scores, sep="\t", index=False)
    print(markdown(error_table(scores)), markdown(call_table(scores)), sep="\n\n")


if __name__ == "__main__":
    main()
