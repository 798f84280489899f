"""The real courses and collections that the benchmarks read, from beside SFL_DATA_DIR."""

import gzip
from pathlib import Path

import numpy as np
import pandas as pd
from anndata import AnnData

import sfl

COLLECTIONS = {
    "bsub_sporulation": "bsub_subtiwiki",
    "mouse_liver_rnaseq": "mouse_go2015",
    "plasmodium_idc": "plasmodium_go2021",
    "pombe_stress_rnaseq": "pombe_go2020",
    "yeast_heatshock_esr": "yeast_go2018",
    "yeast_sporulation_brown": "yeast_go2018",
    "tcell": "human_go2022",
}
N_STRATA = 40


def folders(root: Path) -> list[Path]:
    """The six courses, then the T cells."""
    return [*sorted((root / "courses").iterdir()), root / "tcell"]


def hard_folders(root: Path) -> list[Path]:
    """Two courses on which an earlier ranking lost to its peers."""
    return sorted((root / "hard").iterdir())


def read_course(folder: Path) -> tuple[AnnData, pd.Series]:
    """The table without labels, and each labeled gene's class."""
    truth = pd.read_csv(folder / "labels.tsv", sep="\t", index_col=0, dtype=str)["label"]
    files = folder / "expression.tsv", None, folder / "samples.tsv"
    return sfl.read_timecourse(*files, course="each"), truth


def read_gmt(path: Path) -> dict[str, list[str]]:
    with gzip.open(path, "rt") as file:
        lines = [line.rstrip("\n").split("\t") for line in file]
    return {name: genes for name, _, *genes in lines}


def abundance_strata(result: AnnData) -> pd.Series:
    """Each gene's stratum of mean level. In ratios the level is a response, so there is one."""
    if result.uns["normalization"]["level"] == "response":
        return pd.Series(0, result.obs_names)
    levels = pd.Series(np.nanmean(result.X, axis=1), result.obs_names)
    return pd.qcut(levels.rank(method="first"), N_STRATA, labels=False)
