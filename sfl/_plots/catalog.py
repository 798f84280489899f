"""The names of the figures. Each has a caption of the same name in workflow/report."""

DATASET_FIGURES = (
    "heatmap",
    "classes",
    "recall",
    "abundance",
    "confusion",
    "samples",
    "drivers",
    "coefficients",
    "smoothing",
)
GENE_SCAN_FIGURES = ("patterns", "differences", "samples")
SCAN_FIGURES = ("groups", *GENE_SCAN_FIGURES)
SCHEME_FIGURES = ("methods", "gain", "precision", "error")
DPI = 160
