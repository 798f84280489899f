"""The yeast cell-cycle courses of Spellman et al. (1998), with their phase labels."""

from pathlib import Path

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl._datasets.catalog import ALL_FOUR, PHASES, SPELLMAN_COURSES, SPELLMAN_FILES
from sfl._fields import COURSE, LABEL, POOL, uns_of
from sfl._preprocessing.prepare import prepare
from sfl._reading.timecourse import read_timecourse
from sfl._wording import count

# Classified by Spellman et al., but its ORF cell is empty. The paper's 632 genes leave it out,
# and it does not belong among the unclassified genes either.
_NAMELESS = "YEL077C"


def read(expression: str | Path, labels: str | Path, course: str) -> AnnData:
    """Every gene of one course; or for "all", those with half their values in each course.

    `obs["pool"]` marks the genes that may serve as unlabeled.
    """
    courses = list(SPELLMAN_COURSES) if course == ALL_FOUR else course
    data = read_timecourse(
        expression, labels, course=courses, gene_column="ORF", label_column="Peak"
    )
    if course == ALL_FOUR:
        data = _measured_in_each_course(data)
    data.obs[LABEL] = data.obs[LABEL].cat.reorder_categories(PHASES)
    data.obs[POOL] = data.obs[LABEL].isna() & (data.obs_names != _NAMELESS)
    # Nobody can act on the quirks of these published files.
    notes = [*uns_of(data)["notes"], *uns_of(data)["warnings"]]
    uns_of(data).update(
        {"time_unit": "min", "classes_ordered": True, "notes": notes, "warnings": []}
    )
    return data


def load(folder: str | Path, course: str) -> AnnData:
    """From a folder with both files. Of one course, the complete genes, as in the paper."""
    expression, labels = (Path(folder, name) for name in SPELLMAN_FILES)
    missing = "keep" if course == ALL_FOUR else "drop"
    return prepare(read(expression, labels, course), missing=missing, as_published=True)[0]


def _measured_in_each_course(data: AnnData) -> AnnData:
    seen = pd.DataFrame(~np.isnan(data.X).T).groupby(data.var[COURSE].to_numpy()).mean()
    keep = (seen >= 0.5).all().to_numpy()
    uns_of(data)["notes"].append(
        f"Left out {count(int((~keep).sum()), 'gene')} with under half their values in a course."
    )
    # Courses that are read by name come interleaved, in order of time.
    return data[keep, np.argsort(data.var[COURSE].cat.codes.to_numpy(), kind="stable")].copy()
