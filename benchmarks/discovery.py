"""How well sfl.classify finds the hidden members of classes, beside its peers.

`accuracy.py --only discovery` runs it on each folder in `courses` and `hard`, beside
SFL_DATA_DIR. A folder holds expression.tsv, samples.tsv and labels.tsv.
"""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

import discovery_peers as peers
import numpy as np
import pandas as pd
from anndata import AnnData
from courses import hard_folders, read_course
from matplotlib.figure import Figure
from printing import markdown
from sklearn.metrics import average_precision_score

import sfl
from sfl._fields import class_codes
from sfl._preprocessing.samples import sample_layout

SIZES, USUAL_SIZE = (20, 60, 200), 60
ASKED_RECALL = 0.8
RANKERS = {
    "sfl": ("#D55E00", "D"),
    "forest": ("#009E73", "s"),
    "SVC": ("#0072B2", "v"),
    "correlation": ("0.5", "^"),
}


def draw_labels(truth: pd.Series, size: int, rng: np.random.Generator) -> pd.Series:
    """At random, with two of each class at least, and a quarter of the genes left hidden."""
    shuffled = truth.sample(frac=1, random_state=rng)
    later = shuffled.groupby(shuffled).cumcount() >= 2
    return pd.concat([shuffled[~later], shuffled[later]]).iloc[: min(size, 3 * len(truth) // 4)]


def hidden_codes(result: AnnData, truth: pd.Series) -> np.ndarray:
    """The true class of each unlabeled row; -1 for the others."""
    classes = result.obs["predicted"].cat.categories
    codes = classes.get_indexer(truth.reindex(result.obs["gene"]))
    return np.where(class_codes(result) < 0, codes, -1)


def true_recall(result: AnnData, hidden: np.ndarray) -> np.ndarray:
    listed = result.obsm["candidates"]
    return np.array([column[hidden == code].mean() for code, column in enumerate(listed.T)])


def compare(result: AnnData, truth: pd.Series, seed: int) -> dict[str, float]:
    """Every figure of one draw. The peers get sfl's genes and its normalised values."""
    codes, hidden = class_codes(result), hidden_codes(result, truth)
    pool, test = codes < 0, hidden >= 0
    values, features = peers.prepare(sample_layout(result).average(np.asarray(result.X)))
    figures = {}
    scored = {"sfl": result.obsm["scores"]} | peers.rankings(values, features, codes, seed)
    for name, scores in scored.items():
        members = hidden[pool, None] == np.arange(scores.shape[1])
        figures[name] = np.mean(list(map(average_precision_score, members.T, scores[pool].T)))
    predicted = {"sfl": result.obs["predicted"].cat.codes.to_numpy()[test]}
    for name, classes in (predicted | peers.predictions(features, codes, test, seed)).items():
        figures[f"{name} error"] = np.mean(classes != hidden[test])

    hits = (result.obs["call"].cat.codes.to_numpy() == hidden).sum()
    n_calls = (result.obs["call"][pool] != "none").sum()
    return figures | {
        "precision": hits / max(n_calls, 1),
        "G": hits / np.sqrt(max(n_calls, 1) * test.sum()),
        "genes called": n_calls / pool.sum(),
        "stated recall": result.uns["classes"]["recall"].mean(),
        "true recall": true_recall(result, hidden).mean(),
    }


def check(
    data: AnnData, given: pd.Series, truth: pd.Series, rng: np.random.Generator
) -> dict[str, float]:
    """Whether sfl keeps its word on recall, and says so when labels mean nothing."""
    asked = sfl.classify(data, given, recall=ASKED_RECALL)
    recalls = true_recall(asked, hidden_codes(asked, truth))[asked.uns["classes"]["findable"]]
    random = sfl.classify(data, given.set_axis(rng.choice(data.obs_names, len(given), False)))
    shuffled = sfl.classify(data, given.set_axis(rng.permutation(given.index)))
    return {
        f"recall when {ASKED_RECALL} is asked": recalls.mean(),
        "random labels: any call": (random.obs["call"] != "none").any(),
        "shuffled classes: warned": any("told apart" in text for text in shuffled.uns["warnings"]),
    }


def measure(folder: Path, seed: int, repeats: int) -> Iterator[dict[str, object]]:
    data, truth = read_course(folder)
    for size in SIZES:
        for repeat in range(repeats):
            rng = np.random.default_rng([seed, size, repeat])
            given = draw_labels(truth, size, rng)
            figures = compare(sfl.classify(data, given), truth, repeat)
            checks = check(data, given, truth, rng) if size == USUAL_SIZE else {}
            yield {"course": folder.name, "labels": size} | figures | checks


def draw(means: pd.DataFrame, path: Path) -> None:
    figure = Figure(figsize=(9, 4.6), layout="constrained")
    courses = means.groupby("course")
    panels = figure.subplots(2, -(-len(courses) // 2), sharex=True).ravel()
    for axes, (course, table) in zip(panels, courses, strict=False):
        for name, (color, marker) in RANKERS.items():
            axes.semilogx(SIZES, table[name], color=color, marker=marker, ms=4, label=name)
        axes.set_title(course.replace("_", " "), fontsize=10)
        axes.set_xticks(SIZES, SIZES)
        axes.set_xticks([], minor=True)
        axes.set_ylim(0, 1.1 * table[list(RANKERS)].max(axis=None))
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    figure.supxlabel("Known genes", fontsize=10)
    figure.supylabel("Average precision for the hidden genes", fontsize=10)
    figure.savefig(path, dpi=120)


def run(root: Path, options: Namespace) -> None:
    six = sorted((root / "courses").iterdir())
    folders = [*six, *hard_folders(root)]
    rows = [row for folder in folders for row in measure(folder, options.seed, options.repeats)]
    scores = pd.DataFrame(rows).set_index(["labels", "course"]).astype(float)
    means = scores.groupby(["labels", "course"]).mean()
    of_six = means[means.index.isin([folder.name for folder in six], level="course")]
    print(markdown(means), markdown(of_six.groupby("labels").mean()), sep="\n\n")
    if options.scores:
        scores.to_csv(options.scores, sep="\t")
    if options.figure:
        draw(means, options.figure)
