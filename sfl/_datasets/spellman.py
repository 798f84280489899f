"""The yeast cell-cycle courses of Spellman et al. (1998), with their phase labels."""

from pathlib import Path

from anndata import AnnData

from sfl._datasets.catalog import PHASES, SPELLMAN_FILES
from sfl._preparing.prepare import prepare
from sfl._reading.timecourse import read_timecourse

# Classified by Spellman et al., but its ORF cell is empty. The paper's 632 genes leave it out,
# and it does not belong among the unclassified genes either.
_NAMELESS = "YEL077C"


def read(expression: str | Path, labels: str | Path, course: str) -> AnnData:
    """Every gene of one course. `obs["pool"]` marks those that may serve as unlabeled."""
    data = read_timecourse(
        expression, labels, course=course, gene_column="ORF", label_column="Peak"
    )
    data.obs["label"] = data.obs["label"].cat.reorder_categories(PHASES)
    data.obs["pool"] = data.obs["label"].isna() & (data.obs_names != _NAMELESS)
    data.uns["time_unit"] = "min"
    return data


def load(folder: str | Path, course: str) -> AnnData:
    """The complete genes of one course, as in the paper, from a folder with both files."""
    expression, labels = (Path(folder, name) for name in SPELLMAN_FILES)
    return prepare(read(expression, labels, course), missing="drop")[0]
