"""Where a run's files are."""

from pathlib import Path

from sfl._plots.catalog import DATASET_FIGURES, EXPERIMENT_FIGURES
from sfl._storing.names import DATASET_FILES

RESULTS = Path("results")
REPORT = RESULTS / "report.html"
PARTIAL_REPORT = RESULTS / "report-partial.html"
SUMMARY = RESULTS / "sfl-summary.txt"
FULL_LOG = Path("logs/run.log")
FINDINGS = "stages/found.json"
SCAN_REPORT, SCAN_FINDINGS = "scan/report.html", "stages/scanned.json"


def reported_files(experiments: list[str]) -> list[str]:
    """What a dataset's folder holds once it is ready for the report."""
    stems = [*DATASET_FIGURES]
    stems += [f"{experiment}/{stem}" for experiment in experiments for stem in EXPERIMENT_FIGURES]
    return [
        FINDINGS,
        *DATASET_FILES,
        *(f"{experiment}/summary.tsv" for experiment in experiments),
        *(f"{stem}.{suffix}" for stem in stems for suffix in ("png", "pdf")),
    ]
