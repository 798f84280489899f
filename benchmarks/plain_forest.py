"""What a user would write in place of sfl: out-of-fold votes of a forest on log CPM.

Usage: plain_forest.py EXPRESSION_TSV LABELS_TSV
"""

import sys

import numpy as np
import pandas as pd
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.model_selection import cross_val_predict


def votes(expression: str, labels: str) -> np.ndarray:
    counts = pd.read_csv(expression, sep="\t", index_col=0)
    known = pd.read_csv(labels, sep="\t", index_col=0)["label"]
    values = np.log2(counts / counts.sum() * 1e6 + 1)
    classes = known.reindex(counts.index).fillna("unlabeled")
    forest = ExtraTreesClassifier(150, min_samples_leaf=3, class_weight="balanced", bootstrap=True)
    return cross_val_predict(forest, values, classes, cv=5, method="predict_proba")


if __name__ == "__main__":
    votes(*sys.argv[1:])
