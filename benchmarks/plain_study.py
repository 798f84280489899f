"""The cdc15 study as a plain scikit-fda and scikit-learn script: the peer for a whole run.

Usage: plain_study.py DATA_FOLDER SPLITS_TSV...
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from skfda import FDataGrid
from skfda.misc.operators import LinearDifferentialOperator
from skfda.misc.regularization import L2Regularization
from skfda.preprocessing.smoothing import BasisSmoother
from skfda.preprocessing.smoothing.validation import SmoothingParameterSearch
from skfda.representation.basis import BSplineBasis
from sklearn.linear_model import LogisticRegressionCV


def search_smoothing(times: np.ndarray, values: np.ndarray) -> SmoothingParameterSearch:
    """One smoothing parameter of 13 for all `values`, with 14 basis functions."""
    smoother = BasisSmoother(
        BSplineBasis((0, 1), n_basis=14),
        regularization=L2Regularization(LinearDifferentialOperator(2)),
    )
    search = SmoothingParameterSearch(smoother, np.logspace(-8, -2, 13))
    return search.fit(FDataGrid(values, (times - times.min()) / np.ptp(times)))


def search_penalty(
    features: np.ndarray, labels: np.ndarray, lams: np.ndarray
) -> LogisticRegressionCV:
    return LogisticRegressionCV(Cs=1 / (len(labels) * lams), cv=5).fit(features, labels)


def main(folder: Path, split_files: list[str]) -> None:
    table = (
        pd.read_csv(folder / "combined.txt", sep="\t", index_col=0).filter(like="cdc15_").dropna()
    )
    phases = pd.read_csv(folder / "CellCycle98.txt", sep="\t", header=3).set_index("ORF")["Peak"]
    times = table.columns.str.removeprefix("cdc15_").to_numpy(dtype=float)
    smoother = search_smoothing(times, table.to_numpy()).best_estimator_.set_params(
        return_basis=True
    )
    smoothed = smoother.fit_transform(FDataGrid(table, (times - times.min()) / np.ptp(times)))
    features = pd.DataFrame(smoothed.coefficients @ smoothed.basis.gram_matrix(), table.index)
    for path in split_files:
        for key, split in pd.read_csv(path, sep="\t").groupby(["repeat", "label_ratio"]):
            train, test = (split.loc[split["role"] == role, "gene"] for role in ("labeled", "test"))
            model = search_penalty(features.loc[train], phases[train], np.logspace(0, -5, 21))
            print(*key, 1 - model.score(features.loc[test], phases[test]))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
