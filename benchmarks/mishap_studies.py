"""Studies of real noise in which something went wrong, as mishaps.py scans them.

Each function takes the counts of samples in one state, and thins its effects into them.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd
from anndata import AnnData

N_GENES = 2500
TIMES = np.array([0, 2, 4, 8, 12, 24])
RISE = np.array([0, 0.1, 0.3, 0.6, 0.9, 1])
OVER_TIME = ("~1", "~factor(time)")
BETWEEN_COURSES = ("~factor(time)", "~condition * factor(time)")
Rng = np.random.Generator


class Study(NamedTuple):
    table: pd.DataFrame
    sheet: pd.DataFrame
    models: tuple[str, str] = OVER_TIME  # The null and the full one, as limma is given them.
    n_true: int = 0  # The first genes truly change.
    # What an expert would add to limma, on seeing the data: "weights", or "lows" in whole gaps.
    remedy: str = ""

    @property
    def column(self) -> str:
        return "q_difference" if "condition" in self.sheet else "q_time"


def sheet_of(n_courses: int = 1, n_times: int = 6, n_replicates: int = 3) -> pd.DataFrame:
    steps = np.linspace(0, len(TIMES) - 1, n_times).round().astype(int)
    rows = product(["control", "treated"][:n_courses], range(n_replicates), steps)
    sheet = pd.DataFrame(rows, columns=["condition", "number", "step"])
    sheet["time"] = TIMES[sheet["step"]]
    sheet.index = pd.Index([f"s{number}x" for number in range(len(sheet))], name="sample")
    return sheet if n_courses > 1 else sheet.drop(columns="condition")


def thinned(
    pool: pd.DataFrame, sheet: pd.DataFrame, logs: np.ndarray | float, rng: Rng
) -> pd.DataFrame:
    """Counts of random genes and samples. `logs` is genes x samples of log2 effects."""
    genes = pool[pool.mean(axis=1) >= 20].sample(N_GENES, random_state=rng)
    counts = genes.to_numpy(int)[:, rng.permutation(pool.shape[1])[: len(sheet)]]
    logs = np.broadcast_to(logs, counts.shape)
    counts = rng.binomial(counts, 2.0 ** (logs - logs.max(axis=1, keepdims=True)))
    return pd.DataFrame(counts, genes.index, sheet.index)


def as_logs(counts: pd.DataFrame) -> pd.DataFrame:
    """Log intensities, of samples that were loaded alike."""
    logs = np.log2(counts + 0.5)
    return logs - logs.sub(logs.mean(axis=1), axis=0).median() + 15


def rise(sheet: pd.DataFrame) -> np.ndarray:
    return RISE[sheet["step"]]


def of_each(groups: pd.Series, spread: float, rng: Rng) -> np.ndarray:
    """Genes x samples: a random effect of each group."""
    codes = pd.factorize(groups)[0]
    return rng.normal(0, spread, (N_GENES, codes.max() + 1))[:, codes]


def planted(sheet: pd.DataFrame, n_true: int, rng: Rng) -> np.ndarray:
    """Rises and falls of about 1.6-fold, which some tests find and others miss."""
    sizes = np.zeros(N_GENES)
    sizes[:n_true] = rng.lognormal(np.log(0.7), 0.4, n_true) * rng.choice([-1, 1], n_true)
    return np.outer(sizes, rise(sheet))


def tidy(pool: pd.DataFrame, rng: Rng) -> Study:
    sheet = sheet_of()
    return Study(thinned(pool, sheet, 0, rng), sheet)


def tpm_with_abundant_genes(pool: pd.DataFrame, rng: Rng) -> Study:
    """Fifteen genes rise to 30% of the total."""
    sheet = sheet_of()
    amounts = thinned(pool, sheet, 0, rng).astype(float)
    share = 0.01 + 0.29 * rise(sheet)
    wanted = amounts[15:].sum() * share / (1 - share)
    amounts[:15] *= wanted / amounts[:15].sum()
    return Study(1e6 * amounts / amounts.sum(), sheet, n_true=15)


def drifting_intensities(pool: pd.DataFrame, rng: Rng) -> Study:
    sheet = sheet_of()
    return Study(as_logs(thinned(pool, sheet, 0, rng)) + np.log2(1.4) * rise(sheet), sheet)


def drifting_ratios(pool: pd.DataFrame, rng: Rng) -> Study:
    logs, sheet, *_ = drifting_intensities(pool, rng)
    return Study(logs.sub(logs.mean(axis=1), axis=0), sheet)


def patients_numbered_alike(pool: pd.DataFrame, rng: Rng) -> Study:
    """Each arm has its own patients 1 to 4."""
    sheet = sheet_of(2, 4, 4)
    sheet["patient"] = sheet["number"] + 1
    sheet["subject"] = sheet["condition"] + sheet["patient"].astype(str)
    counts = thinned(pool, sheet, of_each(sheet["subject"], 0.5, rng), rng)
    return Study(counts, sheet, BETWEEN_COURSES)


def one_culture_each(pool: pd.DataFrame, rng: Rng) -> Study:
    sheet = sheet_of(2)
    counts = thinned(pool, sheet, of_each(sheet["condition"], 0.5, rng), rng)
    return Study(counts, sheet, BETWEEN_COURSES)


def own_slopes(pool: pd.DataFrame, rng: Rng) -> Study:
    sheet = sheet_of(1, 6, 6)
    sheet["patient"] = sheet["subject"] = sheet["number"] + 1
    slopes = of_each(sheet["subject"], 0.6, rng) * np.linspace(-1, 1, 6)[sheet["step"]]
    return Study(thinned(pool, sheet, of_each(sheet["subject"], 0.5, rng) + slopes, rng), sheet)


def two_minutes_later(pool: pd.DataFrame, rng: Rng) -> Study:
    """Half of the genes respond strongly, and alike in both conditions."""
    sheet = sheet_of(2)
    curves = rng.normal(0, 0.7, (N_GENES, 6)).cumsum(axis=1) * (np.arange(N_GENES) % 2)[:, None]
    counts = thinned(pool, sheet, curves[:, sheet["step"]], rng)
    sheet["time"] = (sheet["time"] + (sheet["condition"] == "treated") / 30).round(3)
    return Study(counts, sheet, ("~factor(step)", "~condition * factor(step)"))


def missing_at_random(pool: pd.DataFrame, rng: Rng) -> Study:
    """Samples lack from 5 to 30% of their values."""
    sheet = sheet_of()
    logs = as_logs(thinned(pool, sheet, 0, rng))
    return Study(logs.mask(rng.uniform(size=logs.shape) < rng.uniform(0.05, 0.3, 18)), sheet)


def cells_dealt_at_random(cells: AnnData, rng: Rng) -> AnnData:
    """To three donors in each of two conditions."""
    donors = rng.integers(6, size=cells.n_obs)
    conditions = np.where(donors < 3, "control", "treated")
    obs = cells.obs[["clock_pseudotime"]].assign(donor=donors, condition=conditions)
    return AnnData(cells.X, obs, cells.var)


def fading_instrument(pool: pd.DataFrame, rng: Rng) -> Study:
    """The signal halves over the course, so that weak proteins sink below a fixed limit."""
    sheet = sheet_of()
    logs = as_logs(thinned(pool, sheet, 0, rng)) - rise(sheet)
    limits = np.quantile(logs, 0.15) + rng.normal(0, 0.3, logs.shape)
    return Study(logs.mask(logs < limits), sheet)


def unequal_follow_up(pool: pd.DataFrame, rng: Rng) -> Study:
    """In each arm, one patient gave a pair of samples at each time, and four gave two in all."""
    sheet = sheet_of(2, 5, 6).query("number < 2 or step % 3 == number % 3")
    sheet["number"] = sheet["number"].clip(1)
    sheet["patient"] = sheet["subject"] = sheet["condition"] + sheet["number"].astype(str)
    counts = thinned(pool, sheet, of_each(sheet["subject"], 0.5, rng), rng)
    return Study(counts, sheet, BETWEEN_COURSES)


def a_time_lost_in_each(pool: pd.DataFrame, rng: Rng) -> Study:
    """As `two_minutes_later`, but one condition lacks 2 h and the other 12 h."""
    counts, sheet, models, *_ = two_minutes_later(pool, rng)
    kept = sheet["step"] != np.where(sheet["condition"] == "treated", 4, 1)
    return Study(counts.loc[:, kept], sheet[kept].assign(time=sheet["time"].round()), models)


def one_noisy_day(pool: pd.DataFrame, rng: Rng) -> Study:
    """All three samples of the last time are poor."""
    sheet = sheet_of()
    noise = rng.normal(0, 0.7, (N_GENES, 18)) * (sheet["step"] == 5).to_numpy()
    return Study(thinned(pool, sheet, noise, rng), sheet, remedy="weights")


def a_quarter_falls(pool: pd.DataFrame, rng: Rng) -> Study:
    sheet, sizes = sheet_of(), np.zeros(N_GENES)
    sizes[: N_GENES // 4] = rng.normal(-2, 0.3, N_GENES // 4)
    counts = thinned(pool, sheet, np.outer(sizes, rise(sheet)), rng)
    return Study(counts, sheet, n_true=N_GENES // 4)


def no_bad_sample(pool: pd.DataFrame, rng: Rng) -> Study:
    sheet = sheet_of()
    return Study(thinned(pool, sheet, planted(sheet, 400, rng), rng), sheet, n_true=400)


def one_bad_sample(pool: pd.DataFrame, rng: Rng) -> Study:
    """From the same seed, this is `no_bad_sample` with noise added to one sample."""
    study = no_bad_sample(pool, rng)
    counts = study.table.copy()
    bad = counts.columns[rng.integers(18)]
    counts[bad] = (counts[bad] * 2 ** rng.normal(0, 0.7, N_GENES)).round().astype(int)
    return study._replace(table=counts, remedy="weights")


def proteins_switch(pool: pd.DataFrame, rng: Rng) -> Study:
    """A hundred are missing for the first half or two thirds of the times, or for the last.

    Besides, 5% of all values are missing at random.
    """
    sheet = sheet_of()
    logs = as_logs(thinned(pool, sheet, 0, rng))
    logs = logs.mask(rng.uniform(size=logs.shape) < 0.05)
    spans = [(0, 2), (0, 3), (3, 5), (2, 5)] * 25
    logs[:100] = logs[:100].mask(np.array([sheet["step"].between(*span) for span in spans]))
    return Study(logs, sheet, n_true=100, remedy="lows")


def proteins_knocked_out(pool: pd.DataFrame, rng: Rng) -> Study:
    sheet = sheet_of(2)
    logs = as_logs(thinned(pool, sheet, 0, rng))
    logs = logs.mask(rng.uniform(size=logs.shape) < 0.1)
    logs.loc[logs.index[:100], sheet["condition"] == "treated"] = np.nan
    return Study(logs, sheet, BETWEEN_COURSES, 100, "lows")


NULLS = [
    tidy,
    tpm_with_abundant_genes,
    drifting_intensities,
    drifting_ratios,
    patients_numbered_alike,
    one_culture_each,
    own_slopes,
    two_minutes_later,
    missing_at_random,
    fading_instrument,
    unequal_follow_up,
    a_time_lost_in_each,
    one_noisy_day,
]
PLANTED = [a_quarter_falls, no_bad_sample, one_bad_sample, proteins_switch, proteins_knocked_out]
