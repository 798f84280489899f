"""Where a run's files are."""

from pathlib import Path

from sfl._plots.catalog import DATASET_FIGURES, SCHEME_FIGURES
from sfl._storing.file_names import DATASET_FILES

RESULTS = Path("results")
REPORT = RESULTS / "report.html"
PARTIAL_REPORT = RESULTS / "report-partial.html"
SUMMARY = RESULTS / "sfl-summary.txt"
FULL_LOG = Path("logs/run.log")
FINDINGS = "stages/found.json"
SCAN_REPORT, SCAN_FINDINGS = "scan/report.html", "stages/scanned.json"


def reported_files(schemes: list[str]) -> list[str]:
    """What a dataset's folder holds once it is ready for the report."""
    stems = [*DATASET_FIGURES]
    stems += [f"{scheme}/{stem}" for scheme in schemes for stem in SCHEME_FIGURES]
    return [
        FINDINGS,
        *DATASET_FILES,
        *(f"{scheme}/summary.tsv" for scheme in schemes),
        *(f"{stem}.{suffix}" for stem in stems for suffix in ("png", "pdf")),
    ]
