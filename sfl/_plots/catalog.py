"""The names of the figures. Each has a caption of the same name in workflow/report."""

DATASET_FIGURES = ("confusion", "classes", "heatmap", "drivers", "coefficients", "smoothing")
EXPERIMENT_FIGURES = ("methods", "gain", "precision", "error")
