"""What was loaded, in a few lines."""

from anndata import AnnData

from sfl._fields import CELLS, COURSE, GENE, of_labeled_gene, uns_of
from sfl._loading.classes import class_sizes
from sfl._preprocessing.level import describe_level
from sfl._preprocessing.samples import distinct_samples
from sfl._wording import count


def headline(data: AnnData) -> str:
    """A dataset's size and normalisation, for the terminal."""
    uns, sizes, n_courses = uns_of(data), class_sizes(data), data.var[COURSE].nunique()
    name = f"{uns['name']} (SYNTHETIC data)" if uns["synthetic"] else uns["name"]
    genes = count(n_genes := data.obs[GENE].nunique(), "gene")
    if n_genes < data.n_obs:
        genes += f" ({data.n_obs:,} rows)"
    samples = f"{len(distinct_samples(data.var)[0])} samples"
    if CELLS in uns["design"]:
        design = uns["design"].drop_duplicates("sample")  # A shared start has a row in each course.
        summed = design.loc[design["left_out"] == "", CELLS]
        samples += f" (from {summed.sum():,.0f} single cells)"
    if n_courses > 1:
        samples += f" in {n_courses} courses"
    line = f"{name}: {genes} x {samples}"
    if n_labeled := data.obs[GENE][of_labeled_gene(data)].nunique():
        line += f", {n_labeled:,} labeled in {count(len(sizes), 'class')}"
    line += "."
    if uns["n_dropped"]:
        line += f" {uns['n_dropped']:,} more left out."
    return "\n".join(filter(None, [line, uns["normalization"]["summary"], describe_level(data)]))


def headline_and_warnings(data: AnnData) -> str:
    """For a job's log."""
    return "\n".join([headline(data), *(f"Warning: {text}" for text in uns_of(data)["warnings"])])
