"""Whether sfl.classify's lists come from the time course, and its verdicts are true.

`accuracy.py --only trust` runs it, on the courses and the T cells beside SFL_DATA_DIR.
"""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from anndata import AnnData
from courses import abundance_strata, folders, read_course
from discovery import draw_labels
from printing import markdown

import sfl
from sfl._preprocessing.samples import sample_layout

TOP_SHARES, N_RANDOM, N_LABELS, LIST_SIZES = (0.1, 0.25, 0.5), 40, 100, (12, 25)
CLOCK = ["Dbp", "Nr1d1", "Nr1d2", "Per1", "Per2", "Per3", "Tef", "Arntl", "Npas2", "Clock"]
CLOCK += ["Cry1", "Rorc", "Nfil3", "Ciart"]


def judge_lists(result: AnnData, truth: pd.Series) -> Iterator[dict[str, object]]:
    """For each class, what sfl states and what its hidden members show."""
    strata, is_pool = abundance_strata(result), result.obs["label"].isna()
    classes = result.obs["gene"].map(truth)
    for code, stated in enumerate(result.uns["classes"].to_dict("records")):
        hidden = is_pool & (classes == stated["class"])
        listed = pd.Series(result.obsm["candidates"][:, code], result.obs_names)
        chance = strata[hidden].map(listed[is_pool].groupby(strata).mean()).mean()
        yield {
            "listed": listed.any(),
            "grade": stated["verdict"].partition(":")[0],
            "stated": stated["enrichment"],
            "true": listed[hidden].mean() / chance if chance else np.nan,
            "stated recall": stated["recall"],
            "low recall": stated["recall_low"],
            "true recall": listed[hidden].mean(),
        }


def flat_noise(result: AnnData, rng: np.random.Generator) -> AnnData:
    """Each gene's own level, with noise as large as is usual for that level."""
    values, strata = np.asarray(result.X), abundance_strata(result)
    spreads = pd.Series(np.nanstd(values, axis=1), strata.index).groupby(strata).transform("median")
    noise = spreads.to_numpy()[:, None] * rng.normal(size=values.shape)
    levels = np.nanmean(values, axis=1, keepdims=True)
    if result.uns["normalization"]["level"] == "response":  # There, a level would be a signal.
        levels = 0
    return AnnData(levels + noise, result.obs[[]], result.var[["time", "course"]])


def strongest(result: AnnData, genes: pd.Index, n: int) -> pd.Index:
    means = sample_layout(result).average(np.asarray(result[genes].X))
    return genes[np.argsort(-np.nanstd(means, axis=1))[:n]]


def measure(folder: Path, seed: int, repeats: int) -> Iterator[dict[str, object]]:
    data, truth = read_course(folder)
    for repeat in range(repeats):
        rng = np.random.default_rng([seed, repeat])
        given = draw_labels(truth, N_LABELS, rng)
        result = sfl.classify(data, given)
        yield from ({"test": "real"} | row for row in judge_lists(result, truth))

        noise = sfl.classify(flat_noise(result, rng), given)
        yield {"test": "flat noise", "listed": noise.obsm["candidates"].any()}
        by_abundance = result.obs["abundance"].dropna().sort_values(ascending=False).index
        for share in TOP_SHARES if len(by_abundance) else ():
            genes = rng.choice(by_abundance[: int(share * len(by_abundance))], N_RANDOM, False)
            random = sfl.classify(data, dict.fromkeys(genes, "random"))
            yield {"test": "abundant genes", "listed": random.obsm["candidates"].any()}

        measured = truth[truth.index.isin(result.obs_names)]
        for size in LIST_SIZES:
            names = measured.value_counts().loc[lambda n, size=size: n >= size + 10].index
            members = measured[measured == rng.choice(names)]
            one = sfl.classify(data, members.sample(size, random_state=rng))
            yield from ({"test": f"one list of {size}"} | row for row in judge_lists(one, truth))
        one = sfl.classify(data, members[strongest(result, members.index, size)])
        yield from ({"test": f"the strongest {size}"} | row for row in judge_lists(one, truth))


def clock_rank(root: Path) -> float:
    """The median rank of the clock genes, each in its best class, given all other labels."""
    data, truth = read_course(root / "courses" / "mouse_liver_rnaseq")
    symbols = pd.read_csv(root / "sets" / "mouse_symbols.tsv", sep="\t", index_col=0)["symbol"]
    clock = symbols.index[symbols.isin(CLOCK)]
    result = sfl.classify(data, truth.drop(clock, errors="ignore"))
    scores = pd.DataFrame(result.obsm["scores"], result.obs_names)[result.obs["label"].isna()]
    return scores.rank(ascending=False).reindex(clock).min(axis=1).median()


def run(root: Path, options: Namespace) -> None:
    runs = pd.DataFrame(
        {"course": folder.name} | row
        for folder in folders(root)
        for row in measure(folder, options.seed, options.repeats)
    )
    if options.scores:
        runs.to_csv(options.scores, sep="\t", index=False)
    print(markdown(runs.pivot_table("listed", "course", "test")))
    runs["stated over true"] = runs["stated"] / runs["true"]
    lists = runs[runs["listed"]].groupby("test")
    by_test = runs.groupby("test")["listed"].agg(runs="size", listed="mean")
    by_test = by_test.join(lists[["stated over true"]].median())
    print(f"\n{markdown(by_test.join(lists[['stated recall', 'true recall']].mean()))}")

    graded = runs[runs["listed"] & runs["true"].notna() & ~runs["test"].str.contains("strongest")]
    by_grade = graded.groupby("grade")["true"].agg(
        lists="size", median="median", three_times=lambda true: (true >= 3).mean()
    )
    print(f"\n{markdown(by_grade.rename_axis('true enrichment'))}")
    print(f"Not Good, median: {graded.loc[graded['grade'] != 'Good', 'true'].median():.1f}")
    print(f"The clock genes' median rank: {clock_rank(root):g}")
