"""Time sfl beside its peers, on one thread each unless a row says two. Needs SFL_DATA_DIR."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import plain_forest
import plain_study
from sklearn.linear_model import LogisticRegression
from threadpoolctl import threadpool_limits
from timing import seconds

import sfl
from sfl._datasets import spellman
from sfl._numerics.path import fit_path
from sfl._paper.splits import draw_splits

ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
SFL = [sys.executable, "-m", "sfl"]


def process(command: list[str], folder: str) -> tuple[float, float]:
    """A command's seconds and peak megabytes."""
    started = time.perf_counter()
    with tempfile.TemporaryFile("w+") as log:
        child = subprocess.Popen(
            command, cwd=folder, env=os.environ | ONE_THREAD, stdout=log, stderr=log
        )
        _, status, usage = os.wait4(child.pid, 0)
        if status:
            log.seek(0)
            sys.exit(f"{command} failed:\n{log.read()}")
    return time.perf_counter() - started, usage.ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    ) / 1e6


def row(work: str, ours: float, peer: float) -> str:
    ratio = f"{peer / ours:.3g}x faster" if ours < peer else f"{ours / peer:.3g}x slower"
    return f"| {work} | {ours:.3g} s | {peer:.3g} s | {ratio} |"


def discovery(data_dir: Path) -> Iterator[str]:
    course = data_dir.parent / "courses" / "mouse_liver_rnaseq"
    table, labels, samples = (
        str(course / f"{name}.tsv") for name in ("expression", "labels", "samples")
    )
    command = [*SFL, "classify", table, "--labels", labels, "--samples", samples, "-o", "out"]
    commands = [
        [*command, "--threads", "2"],
        command,
        [*command, "--no-compare"],
        [sys.executable, plain_forest.__file__, table, labels],
    ]
    with tempfile.TemporaryDirectory() as folder:
        turns = [[process(words, folder)[0] for words in commands] for _ in range(3)]
    on_two, default, without_comparison, forest = np.min(turns, axis=0)
    yield row("`sfl classify`, whole process, on two threads", on_two, forest)
    yield row("the same on one thread", default, forest)
    yield row("the same with `--no-compare`", without_comparison, forest)
    ours = seconds(lambda: sfl.classify(table, labels, samples, threads=1), 3)
    yield row("`sfl.classify`", ours, seconds(lambda: plain_forest.votes(table, labels), 3))


def library(data_dir: Path) -> Iterator[str]:
    data = spellman.load(data_dir, "cdc15")
    times, values = data.var["time"].to_numpy(), np.asarray(data.X)
    smoother = sfl.GaussianSmoother(times, n_basis=14)
    ours = seconds(lambda: smoother.fit_transform(values))
    shared = seconds(lambda: plain_study.search_smoothing(times, values))
    yield row("smoothing", ours, shared)

    codes, pool = data.obs["label"].cat.codes.to_numpy(), np.flatnonzero(data.obs["pool"])
    design = {"n_train": 300, "n_test": 332, "repeats": 5, "seed": 0, "n_unlabeled": 500}
    features, lams = smoother.transform(values) @ smoother.gram_, np.logspace(0, -5, 21)

    def timings(rows: np.ndarray, unlabeled: np.ndarray) -> list[float]:
        X, y, both = features[rows], codes[rows], np.r_[rows, unlabeled]
        return [
            seconds(lambda: fit_path(X, y, lams).gbic.argmin(), 3),
            seconds(lambda: _warm_path(X, y, lams), 3),
            seconds(lambda: sfl.AdaptiveSFLDA(times).fit(values[both], codes[both]), 3),
            seconds(lambda: plain_study.search_penalty(X, y, lams), 3),
            seconds(lambda: LogisticRegression().fit(values[rows], y), 3),
        ]

    splits = draw_splits(codes, [0.5], pool=pool, **design)
    measured = [timings(split.labeled, split.unlabeled) for split in splits]
    path, warm_path, adaptive, search, single = np.mean(measured, axis=0)
    yield row("path of 21 penalties", path, warm_path)
    yield row("`AdaptiveSFLDA`, against a cross-validated search", adaptive, search)
    yield row("`AdaptiveSFLDA`, against one logistic fit", adaptive, single)


def _warm_path(X: np.ndarray, y: np.ndarray, lams: np.ndarray) -> None:
    model = LogisticRegression(warm_start=True)
    for lam in lams:
        model.set_params(C=1 / (len(y) * lam)).fit(X, y)


def study(data_dir: Path) -> Iterator[str]:
    experiments = ("masked", "real_unlabeled")
    config = {name: {"extra_label_ratios": []} for name in experiments}
    results = [f"results/spellman_cdc15/{name}" for name in experiments]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "config.yaml").write_text(json.dumps(config | {"methods": ["sflda", "flda"]}))
        ours, _ = process([*SFL, "run", *(f"{r}/scores.tsv" for r in results), "-c1"], folder)
        script = [sys.executable, plain_study.__file__, str(data_dir)]
        peer, _ = process([*script, *(f"{r}/splits.tsv" for r in results)], folder)
    yield row("both cdc15 experiments, whole process", ours, peer)


def write_genes(path: Path, n_genes: int) -> None:
    """In blocks: a child's peak memory starts from this process's size."""
    rng, times = np.random.default_rng(0), np.arange(48)
    for start in range(0, n_genes, 10_000):
        codes = rng.integers(5, size=10_000)
        periodic = rng.uniform(size=(10_000, 1)) < 0.2
        values = periodic * np.cos(2 * np.pi * (times / 24 - codes[:, None] / 5))
        values += rng.normal(0, 0.7, values.shape)
        values[rng.uniform(size=values.shape) < 0.05] = np.nan
        table = pd.DataFrame(values.round(3), [f"g{start + i}" for i in range(10_000)], times)
        labeled = periodic[:, 0] & (rng.uniform(size=10_000) < 0.25)
        table.insert(0, "label", np.where(labeled, np.array(list("ABCDE"))[codes], ""))
        table.to_csv(path, sep="\t", mode="a", header=not start, index_label="gene")


def scale(_: Path) -> Iterator[str]:
    measured = []
    for n_genes in (60_000, 600_000):
        with tempfile.TemporaryDirectory() as folder:
            write_genes(Path(folder, "genes.tsv"), n_genes)
            measured.append(process([*SFL, "classify", "genes.tsv", "-o", "out"], folder))
    (small, _), (large, peak) = measured
    yield row("600,000 genes, against 60,000", large, small)
    matrix = 600_000 * 48 * 8 / 1e6
    yield f"| its peak memory, for a matrix of {matrix:.0f} MB | {peak:,.0f} MB | | |"


def main() -> None:
    groups = {"discovery": discovery, "library": library, "study": study, "scale": scale}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=groups, action="append", help="default: every group")
    chosen = parser.parse_args().only or groups
    if "SFL_DATA_DIR" not in os.environ:
        parser.error("set SFL_DATA_DIR to the folder with the Spellman files")
    data_dir = Path(os.environ["SFL_DATA_DIR"]).resolve()
    os.environ["SFL_DATA_DIR"] = str(data_dir)
    warnings.simplefilter("ignore")  # The peers warn about convergence and future defaults.
    print("| work | sfl | peer | ratio |\n|---|---|---|---|")
    with threadpool_limits(1):
        for name in chosen:
            for line in groups[name](data_dir):
                print(line, flush=True)


if __name__ == "__main__":
    main()
