"""The names and format of a dataset's files. Light to import, for the Snakefile's sake."""

FORMAT_VERSION = 5  # Of both the model and the curves.
CURVES, MODEL = "curves.h5ad", "model"
CONTRASTS = "contrasts/summary.tsv"  # It names the other tables of its folder.
LOADED_FILES = ("design.tsv", "dropped.tsv")  # Known before any fit.
ANALYSED_FILES = (
    *("predictions.tsv", "classes.tsv", "candidates.tsv", "calls.gmt", "background.txt"),
    *(CURVES, MODEL),
)
DATASET_FILES = (*LOADED_FILES, *ANALYSED_FILES)
GENE_SCAN_FILES = (
    *LOADED_FILES,
    "genes.tsv",
    "patterns.tsv",
    "patterns.gmt",
    "difference_patterns.tsv",
    "difference_patterns.gmt",
    CONTRASTS,
    "background.txt",
    CURVES,
)
SET_FILES = ("sets.tsv", "untested_sets.tsv", "candidates.tsv", "set_curves.tsv")
SCAN_FILES = (*GENE_SCAN_FILES, *SET_FILES)


def _figures(*stems: str) -> list[str]:
    return [f"{stem}.{suffix}" for stem in stems for suffix in ("png", "pdf")]


# What version 0.1 wrote, which kept no list of its own. These never change.
RELEASED_FILES = (
    *("predictions.tsv", "dropped.tsv", "curves.h5ad", "model", "report.html"),
    *_figures("confusion", "classes", "heatmap", "drivers", "coefficients", "smoothing"),
    *(
        f"{scheme}/{name}"
        for scheme in ("masked", "real_unlabeled")
        for name in (
            *("splits.tsv", "scores.tsv", "summary.tsv"),
            *_figures("methods", "gain", "precision", "error"),
        )
    ),
)
