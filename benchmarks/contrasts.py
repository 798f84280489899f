"""Whether contrasts, interactions and patterns of difference can be trusted, in real noise.

Needs SFL_DATA_DIR and the folders beside it.
"""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from change import FDR, MANY, noises, run_parts
from mishap_studies import N_GENES, Study, as_logs, of_each, rise, sheet_of, thinned
from mishaps import recorded
from printing import markdown
from scipy.stats import norm, t

import sfl

N_PLANTED = 300
# How each design names a sample's subject in the sheet, and who that subject truly is.
SUBJECTS = {
    "no subjects": (None, None),
    "in both courses": (["number"], ["number"]),
    "in one course": (["condition", "number"], ["condition", "number"]),
    "numbered alike": (["number"], ["condition", "number"]),
}


def with_subjects(sheet: pd.DataFrame, design: str) -> pd.DataFrame:
    named, true = SUBJECTS[design]
    if named is None:
        return sheet
    patient, subject = (sheet[keys].astype(str).agg("_".join, axis=1) for keys in (named, true))
    return sheet.assign(patient=patient, subject=subject)


def of_subjects(sheet: pd.DataFrame, slope: float, rng: np.random.Generator) -> np.ndarray | float:
    if "subject" not in sheet:
        return 0.0
    return of_each(sheet["subject"], 0.5, rng) + of_each(sheet["subject"], slope, rng) * rise(sheet)


def intervals(root: Path, repeats: int, rng: np.random.Generator) -> None:
    """An interval is the size, give or take the multiple of its error that its p-value implies."""
    rows = []
    for (_, pool, _), design, slope, _ in product(noises(root), SUBJECTS, (0, 0.6), range(repeats)):
        if slope and design == "no subjects":
            continue
        sheet, sizes = with_subjects(sheet_of(2), design), np.zeros(N_GENES)
        sizes[:N_PLANTED] = rng.normal(0, 1, N_PLANTED)
        effects = np.outer(sizes, rise(sheet) * (sheet["condition"] == "treated"))
        logs = as_logs(thinned(pool, sheet, 0, rng)) + effects + of_subjects(sheet, slope, rng)
        result = sfl.scan(logs, samples=recorded(Study(logs, sheet)))
        row = {"subjects": design, "own slopes": bool(slope)}
        for name, reference in [("between courses", "control"), ("within one", "treated")]:
            found = sfl.contrast(result, "treated", reference, time=24).loc[logs.index[:N_PLANTED]]
            misses = (found["log2_fold_change"] - sizes[:N_PLANTED]).abs() / found["se"]
            row[name] = (misses <= critical_values(found)).mean()
            row[f"{name}, at 1.96 errors"] = (misses <= norm.isf(0.025)).mean()
        rows.append(row)
    print("The share of planted sizes in their 95% interval:")
    print(markdown(pd.DataFrame(rows).groupby(["subjects", "own slopes"], sort=False).mean()))


def critical_values(found: pd.DataFrame) -> np.ndarray:
    """Each row's 97.5% point of t, with the degrees of freedom that give its p-value."""
    choices = np.geomspace(1, 500, 200)
    ratios = (found["log2_fold_change"] / found["se"]).abs().to_numpy()[:, None]
    errors = np.abs(np.log(2 * t.sf(ratios, choices)) - np.log(found[["p"]].to_numpy()))
    return t.isf(0.025, choices[errors.argmin(axis=1)])


def crossed(design: str) -> pd.DataFrame:
    """Two genotypes, with and without a drug: 3 times x 3."""
    rows = product(["wt", "ko"], ["plain", "drug"], range(3), [0, 3, 5])
    sheet = pd.DataFrame(rows, columns=["genotype", "medium", "number", "step"])
    sheet["condition"], sheet["time"] = sheet["genotype"] + sheet["medium"], sheet["step"]
    sheet.index = pd.Index([f"s{number}x" for number in range(len(sheet))], name="sample")
    return with_subjects(sheet, design)


def interactions(root: Path, repeats: int, rng: np.random.Generator) -> None:
    """900 genes have main effects alone. In 200 more, only the mutant answers the drug, 4-fold."""
    rows = []
    for (_, pool, _), design, n_true, _ in product(
        noises(root), SUBJECTS, (200, 0), range(repeats)
    ):
        sheet = crossed(design)
        ko, drug = (sheet["genotype"] == "ko").to_numpy(), (sheet["medium"] == "drug").to_numpy()
        effects = np.zeros((N_GENES, len(sheet)))
        effects[:n_true] = np.outer(np.resize([2, -2], n_true), ko * drug * rise(sheet))
        for columns in (ko, drug * rise(sheet)):
            effects[200:1100] += np.outer(rng.normal(0, 1, 900), columns)
        logs = as_logs(thinned(pool, sheet, 0, rng)) + effects + of_subjects(sheet, 0, rng)
        own = recorded(Study(logs, sheet)).drop(columns="condition")
        q = sfl.scan(logs, samples=own, course_column="genotype,medium").obs["q_interaction"]
        true, false = np.split(q[logs.index].to_numpy() <= FDR, [n_true])
        row = {f"nulls with over {MANY}": false.sum() > MANY}
        if n_true:
            row = {
                "found": true.mean(),
                "false calls": false.sum() / max(true.sum() + false.sum(), 1),
            }
        rows.append({"subjects": design, **row})
    print(markdown(pd.DataFrame(rows).groupby("subjects", sort=False).mean()))


def null_patterns(root: Path, repeats: int, rng: np.random.Generator) -> None:
    rows = []
    for (_, pool, _), design, _ in product(noises(root), SUBJECTS, range(repeats)):
        sheet = with_subjects(sheet_of(2), design)
        counts = thinned(pool, sheet, of_subjects(sheet, 0, rng), rng)
        result = sfl.scan(counts, samples=recorded(Study(counts, sheet)))
        has_any = not result.uns["difference_patterns"].empty
        rows.append({"subjects": design, "nulls": 1, "with a pattern of difference": has_any})
    print(markdown(pd.DataFrame(rows).groupby("subjects", sort=False).sum()))


def gat201(root: Path, repeats: int, rng: np.random.Generator) -> None:
    """Against the authors' DESeq2 table, which has wild type over mutant."""
    folder = root / "gat201"
    files = folder / "counts_all.txt", None, folder / "Gat201_samplesheet.txt"
    result = sfl.scan(*files, course_column="GAT201,Condition")
    ours = sfl.contrast(result, "WT_R", "del_R", time=240)
    theirs = pd.read_csv(folder / "deseq_df_RPMI_240_vsGAT201.txt", sep="\t", index_col="gene")
    listed = ours.query("q <= 0.05 and abs(log2_fold_change) >= 1").index
    published = theirs.query("padj <= 0.05 and abs(log2FC) >= 1").index
    agreement = theirs.query("baseMean >= 20")["log2FC"].corr(ours["log2_fold_change"])
    print(f"{len(listed)} genes, with {listed.isin(published).sum()} of their {len(published)}.")
    print(f"The sizes correlate at {agreement:.3f}.")
    is_bound = result.obs["gene"].isin((folder / "chip_targets.txt").read_text().split())
    shares = is_bound.groupby(result.obs["difference_pattern"], observed=True).mean()
    patterns = result.uns["difference_patterns"].set_index("pattern")[["genes", "description"]]
    print(markdown(patterns.assign(**{"times richer in bound genes": shares / is_bound.mean()})))


if __name__ == "__main__":
    run_parts([gat201, intervals, interactions, null_patterns], __doc__)
