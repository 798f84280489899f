"""Other readings of the paper's simulation, to see which could explain its printed errors."""

import numpy as np
import pandas as pd
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from threadpoolctl import threadpool_limits

import sfl
from sfl._datasets.simulation import CASES, simulate
from sfl._paper.baselines.llgc import LLGC
from sfl._paper.splits import classes_first


def errors(case: str, repeat: int, n_labeled: int) -> dict[str, float]:
    rng = np.random.default_rng([7, repeat])
    times, values, _, codes = simulate(case, 600, rng)
    train, test = classes_first(rng.permutation(300), codes), np.arange(300, 600)
    labeled = train[:n_labeled]
    small, large = (sfl.GaussianSmoother(times, m).fit_transform(values) for m in (10, 30))
    fits = {
        "FLDA (GBIC)": (sfl.FLDA(times, "precomputed"), small),
        "FLDA (GBIC), d as the rank": (sfl.FLDA(times, "precomputed", gbic_d="rank"), small),
        "FLDA (GBIC), m = 30": (sfl.FLDA(times, "precomputed"), large),
        "FLDA, lambda = 1": (sfl.FLDA(times, "precomputed", lam=1), small),
        "kNN, k = 1": (KNeighborsClassifier(1), values),
        "SVM, standardised, untuned": (make_pipeline(StandardScaler(), SVC()), values),
        "SVM on coefficients, standardised": (make_pipeline(StandardScaler(), SVC()), small),
        "SVM on coefficients, m = 30": (SVC(), large),
    }
    found = {
        name: 1 - model.fit(X[labeled], codes[labeled]).score(X[test], codes[test])
        for name, (model, X) in fits.items()
    }
    graph = LLGC().fit(values[train], np.where(np.arange(300) < n_labeled, codes[train], -1))
    graph.alpha_ = 0.99
    return found | {"LLGC, alpha = 0.99": 1 - graph.score(values[test], codes[test])}


if __name__ == "__main__":
    with threadpool_limits(1):
        table = {
            (case, f"{n // 3}%"): pd.DataFrame(errors(case, r, n) for r in range(50)).mean()
            for case in CASES
            for n in (15, 60, 180)
        }
    print(pd.DataFrame(table).round(3).to_string())
