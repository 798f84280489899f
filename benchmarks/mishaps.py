"""Whether a laboratory's ordinary mishaps make false findings, in sfl and in limma.

Needs SFL_DATA_DIR, the folders beside it, and Rscript with limma, edgeR and statmod. limma gets the
true subjects and times, TMM or cyclic loess, and the remedy that each study names.
"""

import subprocess
import tempfile
from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path

import anndata
import mishap_studies as studies
import numpy as np
import pandas as pd
from change import FDR, MANY, noises, run_parts
from courses import COLLECTIONS, folders, read_course, read_gmt
from mishap_studies import Study
from printing import markdown

import sfl

Mishap = Callable[[pd.DataFrame, np.random.Generator], Study]


def recorded(study: Study) -> pd.DataFrame:
    """The sheet as a laboratory would have kept it."""
    return study.sheet.drop(columns=["number", "step", "subject"], errors="ignore").reset_index()


def limma(drawn: list[Study]) -> list[np.ndarray]:
    with tempfile.TemporaryDirectory() as folder:
        stems = [Path(folder, str(number)) for number in range(len(drawn))]
        for stem, study in zip(stems, drawn, strict=True):
            study.table.to_csv(stem.with_suffix(".table"), sep="\t")
            study.sheet.to_csv(stem.with_suffix(".samples"), sep="\t")
            stem.with_suffix(".models").write_text("\n".join([*study.models, study.remedy]) + "\n")
        subprocess.run(["Rscript", Path(__file__).with_name("mishaps.R"), folder], check=True)
        return [np.genfromtxt(stem.with_suffix(".q")) for stem in stems]


def outcomes(root: Path, mishaps: list[Mishap], repeats: int, seed: int) -> Iterator[dict]:
    """For each draw and method, its true and false calls. All mishaps get the same seeds."""
    pools = [counts for _, counts, _ in noises(root)]
    for mishap in mishaps:
        cases = product(pools, range(repeats))
        drawn = [mishap(pool, np.random.default_rng([seed, draw])) for pool, draw in cases]
        for study, peer in zip(drawn, limma(drawn), strict=True):
            ours = sfl.scan(study.table, samples=recorded(study)).obs[study.column]
            for method, q in [("sfl", ours.reindex(study.table.index).to_numpy()), ("limma", peer)]:
                true, false = np.split(q <= FDR, [study.n_true])
                row = {"mishap": mishap.__name__, "method": method, "false genes": false.sum()}
                yield row | {"found": true.sum() / max(len(true), 1), "calls": (q <= FDR).sum()}


def means(rows: pd.DataFrame, columns: list[str]) -> str:
    table = rows.pivot_table(columns, "mishap", "method", sort=False)
    return markdown(table.set_axis([": ".join(pair) for pair in table.columns], axis=1))


def nulls(root: Path, repeats: int, rng: np.random.Generator) -> None:
    rows = pd.DataFrame(outcomes(root, studies.NULLS, repeats, rng.integers(2**32)))
    rows[f"over {MANY}"] = rows["false genes"] > MANY
    print(means(rows, [f"over {MANY}", "false genes"]))


def planted(root: Path, repeats: int, rng: np.random.Generator) -> None:
    rows = pd.DataFrame(outcomes(root, studies.PLANTED, repeats, rng.integers(2**32)))
    rows["false calls"] = rows["false genes"] / rows["calls"].clip(lower=1)
    print(means(rows, ["found", "false calls"]))


def cells(root: Path, repeats: int, rng: np.random.Generator) -> None:
    real, rows = anndata.read_h5ad(root / "cells" / "plasmodium_10x.h5ad"), []
    for _ in range(repeats):
        dealt = studies.cells_dealt_at_random(real, rng)
        for binning in ("shared", "separate"):
            options = {"course_column": "condition", "sample_column": "donor", "binning": binning}
            q = sfl.scan(dealt, **options).obs[["q_shape", "q_difference"]]
            rows.append({"bins": binning, "tested": q["q_shape"].count(), **(q <= FDR).sum()})
    print(markdown(pd.DataFrame(rows).groupby("bins").mean()))


def sets_and_classes(root: Path, repeats: int, rng: np.random.Generator) -> None:
    """In the yeast cultures. The classes are the sets whose genes share the most noise."""
    (_, pool, collection), rows = next(noises(root)), []
    sets = read_gmt(root / "sets" / f"{collection}.gmt.gz")
    mishaps = [studies.tpm_with_abundant_genes, studies.drifting_intensities, studies.own_slopes]
    for mishap, _ in product([*mishaps, studies.one_noisy_day], range(repeats)):
        study = mishap(pool, rng)
        tested = sfl.scan(study.table, sets, recorded(study)).uns["sets"]
        leading = tested[tested["genes"].between(20, 200)]["set"][:60:20]
        labels = {gene: name for name in leading for gene in sets[name]}
        classes = sfl.classify(study.table, labels, recorded(study), folds=2).uns["classes"]
        row = {"nulls": 1, "with any set": tested["found"].any(), "classes": len(classes)}
        rows.append(
            {"mishap": mishap.__name__, **row, "follow time": sum(classes["q_time"] <= FDR)}
        )
    print(markdown(pd.DataFrame(rows).groupby("mishap", sort=False).sum()))


def panels(root: Path, repeats: int, rng: np.random.Generator) -> None:
    """What centring a panel of real, changing genes on its median would do to their curves."""
    rows = []
    for folder in (folder for folder in folders(root) if folder.name in COLLECTIONS):
        result = sfl.scan(read_course(folder)[0])
        changing = result.obsm["means"][result.obs["pattern"].notna()]
        rising = result.obs.loc[result.obs["pattern"].notna(), "log2_change"].to_numpy() > 0
        for _ in range(repeats):
            panel = rng.choice(changing[rising], 60)
            medians = np.nanmedian(panel - np.nanmean(panel, axis=1, keepdims=True), axis=0)
            size = np.median(np.nanmax(panel, axis=1) - np.nanmin(panel, axis=1))
            rows.append({"course": folder.name, "lost": np.ptp(medians), "of a change of": size})
    print(markdown(pd.DataFrame(rows).groupby("course").mean()))


if __name__ == "__main__":
    run_parts([nulls, planted, cells, sets_and_classes, panels], __doc__)
