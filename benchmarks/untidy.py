"""Whether sizes, patterns and tests hold under donors, batches, covariates and lost samples.

Needs SFL_DATA_DIR and the folders beside it. The noise is that of identical yeast cultures, and
every effect is thinned into their counts.
"""

import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from change import FDR, MANY, cultures, run_parts
from printing import markdown

import sfl

N_GENES, N_PLANTED = 2500, 300
TIMES = np.array([0, 2, 4, 8, 12, 24])
RISE, PULSE = np.array([0, 0.2, 0.6, 1.2, 1.8, 2]), np.array([0, 2, 1.2, 0.4, 0, 0])
Study = tuple[pd.DataFrame, dict[str, str]]  # A sheet, and the options that describe it.


def donors(n_donors: int) -> pd.DataFrame:
    sheet = pd.DataFrame(product(range(n_donors), TIMES), columns=["donor", "time"])
    return sheet.assign(step=np.searchsorted(TIMES, sheet["time"]))


def dropout(rng: np.random.Generator) -> Study:
    """Of four donors, two leave halfway."""
    return donors(4).query("donor < 2 or step < 3"), {}


def late_batch(rng: np.random.Generator) -> Study:
    """A second batch holds most late samples."""
    sheet = donors(3)
    late = sheet["step"] >= np.array([1, 3, 5])[sheet["donor"]]
    return sheet.drop(columns="donor").assign(batch=late.astype(int)), {}


def donors_and_batch(rng: np.random.Generator) -> Study:
    """The second batch begins at another time in each donor."""
    sheet = donors(4)
    late = sheet["step"] >= np.array([2, 3, 3, 4])[sheet["donor"]]
    return sheet.assign(batch=late.astype(int)), {}


def drifting_covariate(rng: np.random.Generator) -> Study:
    sheet = donors(3).drop(columns="donor")
    return sheet.assign(RIN=9 - 0.5 * sheet["step"] + rng.normal(0, 0.6, 18)), {"covariates": "RIN"}


def drift_without_replicates(rng: np.random.Generator) -> Study:
    sheet = pd.DataFrame({"time": np.linspace(0, 24, 18).round(1)})
    return sheet.assign(RIN=9 - sheet["time"] / 8 + rng.normal(0, 0.6, 18)), {"covariates": "RIN"}


def counts_for(
    root: Path, sheet: pd.DataFrame, planted: np.ndarray, rng: np.random.Generator
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The counts and their sheet. `planted` has a curve for each of the first genes."""
    pool = cultures(root)
    pool = pool[pool.mean(axis=1) >= 100].sample(N_GENES, random_state=rng)
    counts = pool.to_numpy(int)[:, rng.permutation(pool.shape[1])[: len(sheet)]]
    logs = np.zeros(counts.shape)
    for heading, spread in [("donor", 0.5), ("batch", 0.3)]:
        if heading in sheet:
            logs += rng.normal(0, spread, (N_GENES, sheet[heading].max() + 1))[:, sheet[heading]]
    if "RIN" in sheet:
        logs += np.outer(rng.normal(0, 0.3, N_GENES), sheet["RIN"])
    for row, curve in enumerate(planted):
        logs[row] += np.interp(sheet["time"], TIMES, curve)
    counts = rng.binomial(counts, 2 ** (logs - logs.max(axis=1, keepdims=True)))
    names = [f"s{number}x" for number in range(len(sheet))]
    described = sheet.drop(columns="step", errors="ignore").assign(sample=names)
    return pd.DataFrame(counts, pool.index, names), described


def sizes(root: Path, repeats: int, rng: np.random.Generator) -> None:
    """Half of the planted genes rise by 2 and half fall, so that the size factors hold."""
    signs, rows = np.resize([1, -1], N_PLANTED), []
    for plan, _ in product(
        [dropout, late_batch, donors_and_batch, drifting_covariate], range(repeats)
    ):
        sheet, options = plan(rng)
        counts, sheet = counts_for(root, sheet, np.outer(signs, RISE), rng)
        found = sfl.scan(counts, samples=sheet, **options).obs["log2_change"]
        size = (found[counts.index[:N_PLANTED]] * signs).median()
        rows.append({"design": plan.__name__, "size": size})
    print("The median size of a true log2 change of 2:")
    print(markdown(pd.DataFrame(rows).groupby("design")["size"].agg(["min", "mean", "max"])))


def n_patterns(counts: pd.DataFrame, sheet: pd.DataFrame) -> int:
    """Those whose genes are mostly planted ones. False findings may make a further one."""
    found = sfl.scan(counts[sheet["sample"]], samples=sheet).obs["pattern"]
    is_planted = pd.Series(found.index.isin(counts.index[:N_PLANTED]), found.index)
    return int((is_planted.groupby(found, observed=True).mean() > 0.5).sum())


def patterns(root: Path, repeats: int, rng: np.random.Generator) -> None:
    rows = []
    for strength, _ in product([1, 0.5], range(repeats)):
        planted = strength * np.repeat([RISE, -PULSE], N_PLANTED // 2, axis=0)
        counts, sheet = counts_for(root, donors(3), planted, rng)
        fewer = sheet.drop(rng.choice(len(sheet), 2, replace=False))
        whole, lost = (n_patterns(counts, own) for own in (sheet, fewer))
        row = {"all samples": whole, "two lost": lost, "as many": whole == lost}
        rows.append({"log2 change": 2 * strength, **row})
    print("The mean number of patterns, for two planted shapes and three donors:")
    print(markdown(pd.DataFrame(rows).groupby("log2 change").mean()))


def nulls(root: Path, repeats: int, rng: np.random.Generator) -> None:
    rows, plans = [], [donors_and_batch, late_batch, drifting_covariate, drift_without_replicates]
    for plan, _ in product(plans, range(5 * repeats)):
        sheet, options = plan(rng)
        counts, sheet = counts_for(root, sheet, np.empty(0), rng)
        q = sfl.scan(counts, samples=sheet, **options).obs["q_time"]
        rows.append({"design": plan.__name__, "nulls": 1, "fooled": (q <= FDR).sum() > MANY})
    print(f"Nulls with over {MANY} genes:")
    print(markdown(pd.DataFrame(rows).groupby("design").sum()))


def cohorts(rng: np.random.Generator, share_missing: float) -> Iterator[tuple[pd.DataFrame, ...]]:
    """Made-up log values of 20 and of 200 donors, each in one of two conditions."""
    for n_donors in (20, 200):
        sheet = donors(n_donors).drop(columns="step")
        sheet = sheet.assign(condition=np.where(sheet["donor"] % 2, "treated", "control"))
        sheet["sample"] = [f"s{number}x" for number in range(len(sheet))]
        values = rng.normal(0, 0.3, (4 * N_GENES, len(sheet))) + rng.uniform(
            5, 14, (4 * N_GENES, 1)
        )
        values += rng.normal(0, 0.5, (len(values), n_donors))[:, sheet["donor"]]
        values[:N_PLANTED] += np.interp(sheet["time"], TIMES, RISE)
        values[rng.uniform(size=values.shape) < share_missing] = np.nan
        yield pd.DataFrame(values, columns=sheet["sample"]).rename(index="g{}".format), sheet


def speed(root: Path, repeats: int, rng: np.random.Generator) -> None:
    def cpu_seconds(table: pd.DataFrame, sheet: pd.DataFrame) -> float:
        started = time.process_time()
        sfl.scan(table, samples=sheet, threads=1)
        return time.process_time() - started

    for share_missing in (0, 0.05):
        few, many = (
            min(cpu_seconds(*each) for _ in range(2)) for each in cohorts(rng, share_missing)
        )
        print(
            f"With {share_missing:.0%} missing, 20 donors took {few:.1f} s and 200 took "
            f"{many:.1f} s: {many / few:.1f} times as long."
        )


if __name__ == "__main__":
    run_parts([sizes, patterns, nulls, speed], __doc__)
