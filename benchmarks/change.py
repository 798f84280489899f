"""Whether sfl tells change from real noise, beside limma-voom.

Needs SFL_DATA_DIR, the folders beside it, and Rscript with limma and edgeR.
"""

import argparse
import os
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from courses import COLLECTIONS, folders, read_course, read_gmt
from printing import markdown
from threadpoolctl import threadpool_limits
from timing import seconds

import sfl
from sfl._preprocessing.samples import sample_layout
from sfl._results.change import add_time_test
from sfl._results.fit import fit_experiments

DESIGNS = [(6, 3), (6, 2), (12, 1), (6, 1)]  # Times, and replicates.
RESIDUALS_OF = ["mouse_liver_rnaseq", "pombe_stress_rnaseq", "tcell"]
FDR, MANY = 0.05, 5
Dealt = tuple[pd.DataFrame, pd.DataFrame]  # Counts, and their sample sheet.


def cultures(root: Path) -> pd.DataFrame:
    return pd.read_csv(root / "replicates" / "yeast_wt.tsv", sep="\t", index_col=0)


def noises(root: Path) -> Iterator[tuple[str, pd.DataFrame, str]]:
    """Counts of samples in one state, each with a name and the collection that goes with it."""
    yield "yeast cultures", cultures(root), "yeast_go2018"
    for folder in (folder for folder in folders(root) if folder.name in RESIDUALS_OF):
        result = sfl.scan(read_course(folder)[0])
        logs = result.to_df().T
        means = logs.groupby([result.var["course"], result.var["time"]], observed=True)
        left = logs - means.transform("mean") + logs.mean()
        counts = (2**left.T - 1).round().clip(lower=0)
        yield f"residuals of {folder.name}", counts, COLLECTIONS[folder.name]


def deal(
    counts: pd.DataFrame, design: tuple[int, int], n_courses: int, rng: np.random.Generator
) -> Dealt:
    """Give samples made-up times, at random."""
    places = product("ab"[:n_courses], range(design[0]), range(design[1]))
    sheet = pd.DataFrame(places, columns=["course", "time", "replicate"])
    sheet.insert(0, "sample", [f"s{number}" for number in range(len(sheet))])
    dealt = counts.iloc[:, rng.permutation(counts.shape[1])[: len(sheet)]]
    return dealt.set_axis(sheet["sample"], axis=1), sheet


def null_genes(root: Path, repeats: int, rng: np.random.Generator) -> None:
    rows = []
    for (name, counts, _), design, _ in product(noises(root), DESIGNS, range(repeats)):
        table, sheet = deal(counts, design, 1, rng)
        one = sfl.scan(table, samples=sheet)
        table, sheet = deal(counts, design, 2, rng)
        two = sfl.scan(table, samples=sheet)
        q = {"time": one.obs["q_time"], "time, two courses": two.obs["q_time"]}
        q |= {"shape": two.obs["q_shape"], "difference": two.obs["q_difference"]}
        row = {key: (values <= FDR).sum() > MANY for key, values in q.items()}
        row["a swap"] = any("swapped" in warning for warning in one.uns["warnings"])
        rows.append({"noise": name, **row, "blocks": bool(one.uns["blocking"])})
    print(f"Nulls with over {MANY} genes, of {repeats * len(DESIGNS)} for each noise:")
    print(markdown(pd.DataFrame(rows).groupby("noise", sort=False).sum()))


def null_sets(root: Path, repeats: int, rng: np.random.Generator) -> None:
    rows = []
    for name, counts, collection in noises(root):
        sets = read_gmt(root / "sets" / f"{collection}.gmt.gz")
        for design, _ in product(DESIGNS, range(max(repeats // 5, 1))):
            table, sheet = deal(counts, design, 1, rng)
            tested = sfl.scan(table, sets, sheet).uns["sets"]
            # The classes likeliest to fool it: sets whose genes share the most noise.
            leading = tested[tested["genes"].between(20, 200)]["set"][:60:20]
            labels = {gene: name for name in leading for gene in sets[name]}
            classes = sfl.classify(table, labels, sheet, folds=2).uns["classes"]
            row = {"nulls": 1, "with any set": tested["found"].any(), "classes": len(classes)}
            rows.append({"noise": name, **row, "that follow time": sum(classes["q_time"] <= FDR)})
    print(markdown(pd.DataFrame(rows).groupby("noise", sort=False).sum()))


def real_curves(root: Path) -> list[np.ndarray]:
    """Of each course, the mean curves of the fifth of its genes that move most."""
    curves = []
    for folder in folders(root):
        result = sfl.scan(read_course(folder)[0], missing="drop")
        layout = sample_layout(result)
        first = next(iter(layout.distinct().columns().values()))
        means = layout.average(np.asarray(result.X))[:, first]
        curves.append(means[means.std(axis=1) >= np.quantile(means.std(axis=1), 0.8)])
    return curves


def plant(
    dealt: Dealt, curves: np.ndarray, rng: np.random.Generator
) -> tuple[pd.DataFrame, np.ndarray]:
    """Thin a fifth of the genes binomially along real curves (Gerard 2020), in the last course."""
    (table, sheet), n_courses = dealt, dealt[1]["course"].nunique()
    counts = table[table.mean(axis=1) >= 10].astype(int)
    is_planted = rng.permutation(len(counts)) < len(counts) // 5
    thinned = (sheet["course"] == sheet["course"].iloc[-1]).to_numpy()
    places = sheet["time"][thinned] / sheet["time"].max() * (curves.shape[1] - 1)
    chosen = rng.choice(curves, is_planted.sum())
    logs = np.array([np.interp(places, np.arange(len(curve)), curve) for curve in chosen])
    strengths = n_courses * rng.lognormal(np.log(0.16), 0.6, (len(logs), 1))
    logs = strengths * (logs - logs.max(axis=1, keepdims=True)) / logs.std(axis=1, keepdims=True)
    values, cells = counts.to_numpy().copy(), np.ix_(is_planted, thinned)
    values[cells] = rng.binomial(values[cells], 2**logs)
    return pd.DataFrame(values, counts.index, counts.columns), is_planted


def voom(tables: list[Dealt]) -> list[tuple[pd.DataFrame, float]]:
    """For each table, the q-values of every recipe, and the seconds of the quickest."""
    with tempfile.TemporaryDirectory() as folder:
        stems = [Path(folder, str(number)) for number in range(len(tables))]
        for stem, (counts, sheet) in zip(stems, tables, strict=True):
            counts.to_csv(stem.with_suffix(".counts"), sep="\t")
            sheet.to_csv(stem.with_suffix(".samples"), sep="\t")
        subprocess.run(["Rscript", Path(__file__).with_name("voom.R"), folder], check=True)
        return [
            (pd.read_csv(f"{stem}.q", sep="\t"), float(stem.with_suffix(".seconds").read_text()))
            for stem in stems
        ]


def planted(root: Path, repeats: int, rng: np.random.Generator) -> None:
    counts, sources = cultures(root), real_curves(root)
    for n_courses, column in [(1, "q_time"), (2, "q_shape")]:
        cases = list(product(DESIGNS, sources, range(max(repeats // 10, 1))))
        tables, truths = [], []
        for design, curves, _ in cases:
            dealt = deal(counts, design, n_courses, rng)
            table, truth = plant(dealt, curves, rng)
            tables.append((table, dealt[1]))
            truths.append(truth)
        rows = []
        for case, (table, sheet), truth, (q, _) in zip(
            cases, tables, truths, voom(tables), strict=True
        ):
            q["sfl"] = sfl.scan(table, samples=sheet).obs[column].reindex(table.index).to_numpy()
            called = q <= FDR
            false = called[~truth].sum() / called.sum().clip(lower=1)
            row = {"design": "{} x {}".format(*case[0]), **called[truth].mean()}
            rows.append(row | {"false: sfl": false["sfl"], "false: spline3": false["spline3"]})
        results = pd.DataFrame(rows).groupby("design", sort=False).mean()
        results.loc["all"] = means = results.mean()
        print(f"\nThe share of planted curves found by {column}:\n{markdown(results)}")
        best = means[["factor", "spline3", "spline5"]].max()
        print(f"Over voom's best recipe: {means['sfl'] / best:.2f}")


def donors(root: Path, repeats: int, rng: np.random.Generator) -> None:
    """Two donors' activated T cells as one condition, and the other two as another."""
    sheet = pd.read_csv(root / "tcell" / "samples.tsv", sep="\t").query("condition == 'activated'")
    counts = pd.read_csv(root / "tcell" / "expression.tsv", sep="\t", index_col=0)[sheet["sample"]]
    first, *others = sheet["donor"].unique()
    for second in others:
        sheet["condition"] = np.where(sheet["donor"].isin([first, second]), "a", "b")
        q = sfl.scan(counts, samples=sheet).obs[["q_shape", "q_level", "q_difference"]]
        print(f"{first} and {second} against the others: {(q <= FDR).sum().to_dict()}")


def speed(root: Path, repeats: int, rng: np.random.Generator) -> None:
    """On one thread. Neither time includes reading, or the size factors."""
    (folder,) = (folder for folder in folders(root) if folder.name == "mouse_liver_rnaseq")
    counts = pd.read_csv(folder / "expression.tsv", sep="\t", index_col=0)
    counts = counts[counts.mean(axis=1) >= 10]
    for n_genes in (25_000, 250_000):
        many = counts.sample(n_genes, replace=True, random_state=rng).reset_index(drop=True)
        table, sheet = deal(many.rename(index="g{}".format), (12, 3), 1, rng)
        result = sfl.scan(table, samples=sheet)
        with threadpool_limits(1):
            ours = seconds(lambda data=result: add_time_test(data, fit_experiments(data)), 3)
        peer = f", and voom's {voom([(table, sheet)])[0][1]:.2f} s" if n_genes == 25_000 else ""
        print(f"The test of {n_genes:,} genes took {ours:.2f} s{peer}.")


def run_parts(functions: Sequence[Callable[..., None]], description: str) -> None:
    """Run those that the command line asks for, each from the same seed."""
    parts = {part.__name__: part for part in functions}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--only", choices=parts, action="append", help="default: every part")
    parser.add_argument("--repeats", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    root = Path(os.environ["SFL_DATA_DIR"]).resolve().parent
    for name in options.only or parts:
        parts[name](root, options.repeats, np.random.default_rng(options.seed))
        print(flush=True)


if __name__ == "__main__":
    run_parts([null_genes, null_sets, planted, donors, speed], __doc__)
