"""The names of the figures. Each has a caption of the same name in workflow/report."""

DATASET_FIGURES = (
    "heatmap",
    "classes",
    "recall",
    "confusion",
    "samples",
    "drivers",
    "coefficients",
    "smoothing",
)
EXPERIMENT_FIGURES = ("methods", "gain", "precision", "error")
DPI = 160
