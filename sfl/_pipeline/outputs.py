"""From results to files: the tables, then the figures, then the page that shows both."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from pathlib import Path

import pandas as pd
from anndata import AnnData

from sfl._fields import uns_of
from sfl._files.folder import refuse_other_results, seal, whole_run
from sfl._request import Request
from sfl._scan.contrasts import Table, side_by_side
from sfl._storing.curves import read_curves
from sfl._storing.dataset import write_dataset
from sfl._storing.file_names import (
    CONTRASTS,
    DATASET_FILES,
    GENE_SCAN_FILES,
    MODEL,
    RELEASED_FILES,
    SCAN_FILES,
    SET_FILES,
)
from sfl._storing.tables import read_table, write_table

_CONTRAST_DIGITS = 6


def classified_folder(folder: Path, warnings: list[str]) -> AbstractContextManager[Path]:
    """As `whole_run`. A folder with a model may be from version 0.1, which kept no manifest."""
    refuse_other_results(folder, [MODEL])
    released = RELEASED_FILES if (folder / MODEL).is_file() else ()
    return whole_run(folder, RELEASED_FILES, released, warnings)


def scanned_folder(folder: Path, warnings: list[str]) -> AbstractContextManager[Path]:
    """As `whole_run`. A scan of version 0.3 wrote no genes.tsv."""
    refuse_other_results(folder, ["genes.tsv", "sets.tsv"])
    return whole_run(folder, (), (), warnings)


def write_classified(data: AnnData, folder: Path) -> None:
    from sfl._plots.genes import draw_dataset

    write_dataset(data, folder, DATASET_FILES)
    draw_dataset(data, folder)


def report_classified(data: AnnData, request: Request, folder: Path) -> None:
    from sfl._report.page import Results, write_report

    write_report(folder / "report.html", [Results(data, folder, request)])


def write_scanned(
    data: AnnData, contrasts: Sequence[Table], request: Request, folder: Path
) -> None:
    from sfl._plots.scan import draw_scan
    from sfl._report.scan import write_scan_report

    write_dataset(data, folder, SCAN_FILES if "sets" in data.uns else GENE_SCAN_FILES)
    for table in contrasts:
        path = (folder / CONTRASTS).with_name(table.file)
        write_table(side_by_side(data, table), path, _CONTRAST_DIGITS)
    draw_scan(data, folder)
    write_scan_report(folder / "report.html", data, request)


def remove_earlier_contrasts(data: AnnData, folder: Path) -> None:
    """Their names follow the courses', so Snakemake knows none of them. A manifest does."""
    own = (folder / CONTRASTS).parent
    files = data.uns["contrasts"]["file"].unique()
    uns_of(data)["warnings"] += seal(own, [own / name for name in files])


def remove_set_files(folder: Path) -> None:
    """Snakemake clears only a rule's own outputs, and so leaves those of a collection that went."""
    for name in (*SET_FILES, "groups.png", "groups.pdf"):
        (folder / name).unlink(missing_ok=True)


def draw_comparison(
    summary: pd.DataFrame, folder: Path, title: str, ratios: list[float], *, synthetic: bool
) -> None:
    from sfl._plots.scores import draw_scheme

    draw_scheme(summary, folder, title, ratios, synthetic=synthetic)


def comparison_figures_job(
    summary: Path, title: str, ratios: list[float], *, synthetic: bool
) -> None:
    draw_comparison(read_table(summary), summary.parent, title, ratios, synthetic=synthetic)


def dataset_figures_job(curves: Path) -> None:
    from sfl._plots.genes import draw_dataset

    draw_dataset(read_curves(curves), curves.parent)


def report_job(
    page: Path, requests: Sequence[Request], scans: Sequence[str], failures: list[str] | None = None
) -> None:
    """Report on a workflow's results folder, the one that `page` is in."""
    from sfl._report.page import Results, write_report

    results = []
    for request in requests:
        folder = page.parent / request.dataset.name
        results.append(Results(read_curves(folder / "curves.h5ad"), folder, request))
    simulation = page.parent / "simulation"
    is_finished = (simulation / "report.html").exists()
    write_report(page, results, simulation if is_finished else None, failures, scans)
