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
SCAN_FIGURES = ("groups", "samples")
SCHEME_FIGURES = ("methods", "gain", "precision", "error")
DPI = 160
