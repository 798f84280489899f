"""The one data model: every field of the AnnData that the stages hand on, named and typed.

Rows are measurements of genes and columns are samples. X is float, with NaN for missing.
A column of text may come back from an h5ad file as a Categorical.
This module imports nothing heavy, for the Snakefile's sake.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, TypedDict, cast

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    from anndata import AnnData

NO_CALL = "none"
RESPONSE = "response"  # With ABUNDANCE, the two things that a gene's mean level can be.

# obs, from reading. obs_names are unique, and name rows, such as probes.
GENE = "gene"  # str. Several rows may share it; folds and splits never part them.
SYMBOL = "symbol"  # str, empty if unknown.
LABEL = "label"  # Categorical, missing if unlabeled.
LISTED_IN = "listed_in"  # str. For a gene given several classes, those, joined by LIST_SEPARATOR.
OTHER_IDS = "other_ids"  # str: the ids by which labels may name the row. Older files lack it.
POOL = "pool"  # bool: the row may serve as unlabeled.
LIST_SEPARATOR = "\t"

# obs, from preparing.
# float: the mean normalised value before centring. NaN where the level is a response.
ABUNDANCE = "abundance"

# obs, from the analysis. For a labeled gene all are out of fold.
PREDICTED = "predicted"  # Categorical: the likeliest class, supposing that the gene is in one.
CONFIDENCE = "confidence"  # float: the probability of that class, on the same supposition.
CALL = "call"  # Categorical: the classes, then NO_CALL.
SCORE = "score"  # float: the score of the called class, or else the highest.
REASON = "reason"  # Categorical: why the call is NO_CALL, in plain words; otherwise empty.
PEAK_TIME = "peak_time"  # float, in the course where the gene varies most.
AMPLITUDE = "amplitude"  # float: half the range of its replicate means there.

# obsm. Each but the last has a column for each category of obs[PREDICTED].
PROBABILITIES = "probabilities"  # float; rows sum to one.
SCORES = "scores"  # float; higher is likelier to be a member.
CANDIDATES = "candidates"  # bool: unlabeled, and past the class's limit.
COEFFICIENTS = "coefficients"  # float: each course's basis coefficients, side by side.

# var
COURSE = "course"  # Categorical; "" is the name of an unnamed course.
TIME = "time"  # float. Samples that share course and time are replicates.
DEPTH = "depth"  # float: a sample's total, for counts only.
SIZE_FACTOR = "size_factor"  # float: what the sample was divided by, if it was.


class Normalization(TypedDict):
    kind: str  # What the values were taken to be.
    level: str  # What a gene's mean level was taken to be: ABUNDANCE or RESPONSE.
    summary: str  # One line: what was found and done.


class Prediction(TypedDict):
    folds: int
    confusion: np.ndarray  # Labels x predictions, out of fold.
    accuracy: float
    pool_kind: str
    times: np.ndarray  # With `courses`, the place of each column of `coefficient_functions`.
    courses: np.ndarray
    coefficient_functions: np.ndarray  # Classes x distinct (course, time).


class RecallCurves(TypedDict):
    lengths: np.ndarray  # Numbers of unlabeled genes, rising.
    recall: np.ndarray  # Classes x lengths: the share of held-out members that rank so high.


class Run(TypedDict, total=False):
    """`uns`. Lists come back from an h5ad file as arrays."""

    # From reading.
    format: str
    time_unit: str
    # A row for each column of the file: sample, course, time, replicate, left_out, source.
    design: pd.DataFrame
    classes_ordered: bool  # Whether the user chose the order of the classes.
    inputs: str  # JSON: each input file's SHA-256.
    notes: list[str]
    warnings: list[str]  # Only what the user can act on, each with its action.

    # From loading and preparing.
    name: str
    synthetic: bool
    spellman: bool
    preparation: dict[str, object]
    normalization: Normalization
    normalizer: dict[str, object]  # The fitted step, which the model takes over.
    n_dropped: int
    dropped: pd.DataFrame  # gene, reason, symbol.

    # From the analysis.
    prediction: Prediction
    # A row for each class: class, known, candidates, limit, recall, recall_low, recall_high,
    # enrichment, findable, verdict.
    classes: pd.DataFrame
    recall_curves: RecallCurves
    candidates: pd.DataFrame  # class, rank, gene, score, enrichment, symbol, row (its obs_name).
    agreement: str  # From a saved model only: how its predictions match the labels, if any.
    model: np.ndarray  # The bytes of the model file; see `Model.from_result`.

    # From the paper's study, and from storing.
    smoothing: dict[str, object]
    flda: dict[str, object]
    sfl_format: int


def run(data: AnnData) -> Run:
    """`data.uns`, for a type checker."""
    return cast(Run, data.uns)


def class_codes(data: AnnData) -> np.ndarray:
    """Each row's place among the classes; -1 without a label."""
    return data.obs[LABEL].cat.codes.to_numpy().astype(int)


def rows_by_name(data: AnnData, chosen: np.ndarray) -> np.ndarray:
    """The rows where `chosen` holds, in an order that the file's row order cannot change."""
    rows = chosen.nonzero()[0]
    return rows[data.obs_names[rows].argsort()]


def class_names(data: AnnData) -> list[str]:
    """The classes of an analysis, in the order of the columns of `obsm`."""
    return data.obs[PREDICTED].cat.categories.tolist()


def of_labeled_gene(data: AnnData) -> np.ndarray:
    """Whether a row, or another row of its gene, has a label."""
    genes = data.obs[GENE]
    return genes.isin(genes[data.obs[LABEL].notna()].unique()).to_numpy()
