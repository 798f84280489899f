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
ALL_COURSES = "(all together)"  # Stands for the ratio that sees every course at once.
RESPONSE = "response"  # With ABUNDANCE, the two things that a gene's mean level can be.
PSEUDOTIME = "pseudotime"  # What is shown in place of its unit.
MIXED = "mixed"  # The kind of values, where joined experiments differ in it.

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
# Of joined experiments: its mean over those that have it, each less its median gene's.
ABUNDANCE = "abundance"

# obs, from the analysis. For a labeled gene all are out of fold.
PREDICTED = "predicted"  # Categorical: the likeliest class, supposing that the gene is in one.
CONFIDENCE = "confidence"  # float: the probability of that class, on the same supposition.
# With one class it is NaN.
CALL = "call"  # Categorical: the classes, then NO_CALL.
SCORE = "score"  # float: the score of the called class, or else the highest.
REASON = "reason"  # Categorical: why the call is NO_CALL, in plain words; otherwise empty.

# obs, from the fit and the tests. `_results/gene_columns.py` says what each means.
# A figure is NaN for a gene that could not be tested.
Q_TIME, P_TIME, PEAK_TIME = "q_time", "p_time", "peak_time"
PEAK_COURSE = "peak_course"  # Categorical, and only with several courses.
AMPLITUDE = "amplitude"  # Half the range of its means, in the course of its peak.
# A scan adds the others, and a REASON for each gene that was not tested.
MEAN, LOG2_CHANGE, MEMBERSHIP = "mean", "log2_change", "membership"
PATTERN = "pattern"  # Categorical, in order of time.
Q_DETECTION, P_DETECTION = "q_detection", "p_detection"  # Only if some gaps could be tested.
# Only if an experiment has several courses.
Q_SHAPE, Q_LEVEL, Q_DIFFERENCE = "q_shape", "q_level", "q_difference"
P_SHAPE, P_LEVEL, P_DIFFERENCE = "p_shape", "p_level", "p_difference"
LOG2_DIFFERENCE, DIFFERENCE_TIME = "log2_difference", "difference_time"
DIFFERENCE_COURSE, DIFFERENCE_PATTERN = "difference_course", "difference_pattern"  # Categorical.
DIFFERENCE_MEMBERSHIP = "difference_membership"
Q_INTERACTION, P_INTERACTION = "q_interaction", "p_interaction"  # Only with crossed factors.

# obsm, from the fit. The first two have a column for each course and time of uns["fit"].
MEANS = "means"  # Clear of blocks and covariates.
SMOOTHED = "smoothed"  # The fitted curves, only if a course has too few replicates for free means.
VARIANCE, DF = "variance", "df"  # Of a sample, moderated. A column for each experiment.

# layers. X itself is what a model is fitted to, and can repeat on a new table.
SCALED = "scaled"  # X on the scale of the flat genes, only if some sample was moved.
ADJUSTED = "adjusted"  # That, less its blocks and covariates, only if there are any.

# obsm. Each but the last has a column for each category of obs[PREDICTED].
PROBABILITIES = "probabilities"  # float; rows sum to one.
SCORES = "scores"  # float; higher is likelier to be a member.
CANDIDATES = "candidates"  # bool: unlabeled, and past the class's limit.
COEFFICIENTS = "coefficients"  # float: each course's basis coefficients, side by side.

# obsm, from a scan. Sparse and boolean, with a column for each row of uns["sets"].
MEMBERS = "members"

# var
COURSE = "course"  # Categorical; "" is the name of an unnamed course.
TIME = "time"  # float. Samples that share course and time are replicates.
EXPERIMENT = "experiment"  # Categorical, and only where experiments were joined.
# str, only if courses share a start: on every column that holds a shared sample, its name; else "".
SHARED = "shared"
# str, only if some samples share a subject or a batch; else "" for those. It is the first kind of
# block, and uns["roles"] names the columns of any others.
BLOCK = "block"
DEPTH = "depth"  # float: a sample's total, for counts only.
SIZE_FACTOR = "size_factor"  # float: what the sample was divided by, if it was.
SHIFT = "sample_shift"  # float: the log2 that was taken from the sample for layers[SCALED].
WEIGHT = "sample_weight"  # float: what the sample counts for in the fit and the tests.
# Any other column is the sample sheet's, as numbers or text.
OWN_VAR = (COURSE, TIME, EXPERIMENT, SHARED, BLOCK, DEPTH, SIZE_FACTOR, SHIFT, WEIGHT)

# uns["design"], besides COURSE, TIME and EXPERIMENT.
CELLS = "cells"  # Only where single cells were summed: how many make the sample.


class Quantity(TypedDict):
    """What a known tool says that its values are."""

    kind: str  # counts, estimated counts, intensities or linear.
    zeros: str  # missing or measured.


class Normalization(TypedDict):
    kind: str  # What the values were taken to be.
    level: str  # What a gene's mean level was taken to be: ABUNDANCE or RESPONSE.
    steps: str  # What was done. Empty for joined experiments, which each have their own.
    summary: str  # What was found and done: one line, or one for each experiment.


class ExperimentUns(TypedDict):
    """What `Uns` would say of one of the joined experiments, had it been read alone."""

    format: str
    time_unit: str
    pseudotime: bool
    preparation: dict[str, object]
    normalization: Normalization
    normalizer: dict[str, object]
    roles: dict[str, list[str]]
    n_genes: int  # The usable ones.
    courses: np.ndarray  # Their names before joining, in order.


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
    chance: np.ndarray  # Likewise, the share of unlabeled genes of like abundance.


class Places(TypedDict):
    """The distinct courses and times, course by course."""

    times: np.ndarray
    courses: np.ndarray


class SetCurves(TypedDict):
    times: np.ndarray  # With `courses`, the place of each column of `means`.
    courses: np.ndarray
    # Sets x distinct (course, time): the mean of the members' curves, less each one's own level
    # in that experiment where the level is an abundance.
    means: np.ndarray


class Reach(TypedDict):
    """How much a test could see."""

    detectable: float  # The log2 change that a typical gene needs; NaN if none would do.
    decisive: bool  # Whether finding nothing means that little changes.


class Change(Reach):
    """Of the test over time."""

    n_faint: int  # Rows with too few reads to test.
    n_untested: int  # Those, and the rows with too few values.


class GeneScan(TypedDict):
    fdr: float
    references: list[str]  # The course that the others of each experiment were compared with.
    is_reference_chosen: bool
    min_lfc: float  # The least size that counts; 0 if none was set.
    factors: list[str]  # The crossed ones that were tested.


class Scan(TypedDict):
    n_sets: int  # In the collection.
    n_too_small: int
    n_too_large: int
    min_size: int
    max_size: int
    top: int
    n_named: int  # The measured genes that some set names.
    controls: str  # "named" or "all": the genes that sets were compared with.


class Uns(TypedDict, total=False):
    """`uns`. Lists come back from an h5ad file as arrays."""

    # From reading.
    format: str
    time_unit: str  # Empty where experiments differ in it. See the function `time_unit`.
    # A row for each column of the file: sample, course, time, replicate, left_out, source.
    design: pd.DataFrame
    pseudotime: bool  # Only if the times were inferred from the values. If joined, those of any.
    block_column: str  # The first, only if one was taken; or else empty if the user wants none.
    roles: dict[str, list[str]]  # The sheet's columns in `var`, under the fields of `Roles`.
    quantity: Quantity  # Only if a known tool wrote the file.
    classes_ordered: bool  # Whether the user chose the order of the classes.
    descriptions: str  # JSON, only if the labels describe their classes: by class.
    inputs: str  # JSON: each input file's SHA-256.
    notes: list[str]
    warnings: list[str]  # Only what the user can act on, each with its action.

    # From loading and preparing.
    name: str
    title: str  # Only if the user gave one.
    experiments: dict[str, ExperimentUns]  # Only where they were joined. See `experiments`.
    synthetic: bool
    spellman: bool
    preparation: dict[str, object]
    normalization: Normalization
    normalizer: dict[str, object]  # The fitted step, which the model takes over. Not if joined.
    blocking: str  # The blocks that the tests allow for: a line for each experiment with any.
    n_dropped: int
    dropped: pd.DataFrame  # gene, reason, symbol.

    # From the analysis.
    fit: Places
    change: Change
    prediction: Prediction
    # A row for each class, in the order of the columns of `obsm`: class, known, candidates, limit,
    # recall, recall_low, recall_high, enrichment, findable, verdict, chance, skill, and
    # abundance_percentile (of the median known gene among all genes; NaN for a response), then
    # grade (the start of the verdict), q_time, follows_time (yes, no, or cannot tell) and
    # description.
    classes: pd.DataFrame
    # A row for each class and course, and for ALL_COURSES if there are several: class, course,
    # weight (they sum to one for a class), auc (held out, in that course alone).
    contributions: pd.DataFrame
    recall_curves: RecallCurves
    # class, rank, gene, score, enrichment, symbol, row (its obs_name), and resembles (the known
    # genes that it is most like, by symbol or else by name, joined by ", ").
    candidates: pd.DataFrame
    agreement: str  # From a saved model only: how its predictions match the labels, if any.
    model: np.ndarray  # The bytes of the model file; see `Model.from_result`.

    gene_scan: GeneScan
    difference: Reach  # Of the test of shape, if courses were compared.
    # A row for each pattern, in order of time: pattern, genes, peak_time, log2_change, name (its
    # sets, or else its description), description, course (where it moves most), trough_time and
    # clearest (genes). With a collection, name_sets has the names of its name's sets.
    patterns: pd.DataFrame
    pattern_curves: SetCurves  # With a row for each pattern, as log2 change from the start.

    # Likewise for the patterns of difference: pattern, genes, log2_difference, difference_time,
    # difference_course, name, description, clearest and, with a collection, name_sets.
    difference_patterns: pd.DataFrame
    # With a row for each of those, as log2 over the reference, and no column for the reference.
    difference_curves: SetCurves
    # A row for each contrast in the folder `contrasts`: course, time, reference, reference_time,
    # tested, up, down and file.
    contrasts: pd.DataFrame

    # From a scan of sets, whose `candidates` and `contributions` have `set` for `class`.
    scan: Scan
    # A row for each tested set, best first: set, description, genes, auc, enrichment, q, found,
    # group (the name of the set that leads it; empty unless found), peak_time, trough_time and
    # amplitude (these three in the widest `course`), auc_low, p, and with several courses
    # peak_time_<course>; then q_time, q_shape (as for genes), log2_change, pattern (if it is found
    # and follows one) and reason (if it is not). Unless it follows time, it has no peak or trough.
    # With several courses there follow q_level, q_difference, log2_difference, difference_time,
    # difference_course and difference_pattern.
    sets: pd.DataFrame
    untested_sets: pd.DataFrame  # set, description, genes, reason.
    set_curves: SetCurves

    # From the paper's study, and from storing.
    smoothing: dict[str, object]
    flda: dict[str, object]
    sfl_format: int


def uns_of(data: AnnData) -> Uns:
    """`data.uns`, for a type checker."""
    return cast(Uns, data.uns)


def experiments(data: AnnData) -> dict[str, ExperimentUns]:
    """The joined experiments in the order of their columns. Data from one table have none."""
    if EXPERIMENT not in data.var:
        return {}
    return {name: uns_of(data)["experiments"][name] for name in data.var[EXPERIMENT].unique()}


def experiment_of_course(data: AnnData) -> dict[str, str]:
    """Empty for data from one table."""
    if EXPERIMENT not in data.var:
        return {}
    return dict(zip(data.var[COURSE], data.var[EXPERIMENT], strict=True))


def time_unit(data: AnnData, course: str) -> str:
    """The unit of a course's times, PSEUDOTIME, or an empty string. Each experiment has its own."""
    own: Uns | ExperimentUns = uns_of(data)
    if EXPERIMENT in data.var:
        experiment = data.var.loc[data.var[COURSE] == course, EXPERIMENT].iloc[0]
        own = uns_of(data)["experiments"][experiment]
    return PSEUDOTIME if own.get("pseudotime") else own["time_unit"]


def class_codes(data: AnnData) -> np.ndarray:
    """Each row's place among the classes; -1 without a label."""
    return data.obs[LABEL].cat.codes.to_numpy().astype(int)


def rows_by_name(data: AnnData, chosen: np.ndarray) -> np.ndarray:
    """The rows where `chosen` holds, in an order that the file's row order cannot change."""
    return sorted_by_name(data, chosen.nonzero()[0])


def sorted_by_name(data: AnnData, rows: np.ndarray) -> np.ndarray:
    return rows[data.obs_names[rows].argsort()]


def class_names(data: AnnData) -> list[str]:
    """The classes of an analysis, in the order of the columns of `obsm`."""
    return data.obs[PREDICTED].cat.categories.tolist()


def known_members(data: AnnData) -> np.ndarray:
    """Rows x classes: true for a row's label, and for each class of a row that has several."""
    names = data.obs[LABEL].cat.categories.tolist()
    labeled = class_codes(data)[:, None] == [*range(len(names))]
    return labeled | (listed_classes(data, names) & _has_several_classes(data)[:, None])


def listed_classes(data: AnnData, names: list[str]) -> np.ndarray:
    """Rows x `names`: true where obs[LISTED_IN] names the class."""
    import numpy as np

    places, cells = data.obs[LISTED_IN].factorize()
    table = [np.isin(names, cell.split(LIST_SEPARATOR)) for cell in cells]
    return np.array(table, dtype=bool)[places]


def of_labeled_gene(data: AnnData) -> np.ndarray:
    """Whether a row, or another row of its gene, is a known member of some class."""
    genes = data.obs[GENE]
    is_known = data.obs[LABEL].notna() | _has_several_classes(data)
    return genes.isin(genes[is_known].unique()).to_numpy()


def _has_several_classes(data: AnnData) -> np.ndarray:
    cells = data.obs[LISTED_IN]
    return cells.isin([cell for cell in cells.unique() if LIST_SEPARATOR in cell]).to_numpy()


def shown_order(data: AnnData) -> np.ndarray:
    """The classes' codes as files, terminal and report list them: those found come first."""
    return (~uns_of(data)["classes"]["findable"].to_numpy()).argsort(kind="stable")
