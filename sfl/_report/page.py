"""Assemble report.html from finished results."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl._datasets.simulation import case_title
from sfl._fields import ABUNDANCE, uns_of
from sfl._plots.lineup import lineup
from sfl._report import classes, comparison, provenance, tables
from sfl._report.data_section import describe_data
from sfl._report.genes import gene_payload
from sfl._report.paths import without_folders
from sfl._report.rendering import write_page
from sfl._request import Request
from sfl._storing.tables import read_table


@dataclass
class Results:
    """One dataset's curves and request, and the folder with its figures and schemes."""

    data: AnnData
    folder: Path
    request: Request

    def summaries(self) -> dict[str, pd.DataFrame]:
        names = self.request.study.chosen
        return {name: read_table(self.folder / name / "summary.tsv") for name in names}


def write_report(
    path: Path,
    results: list[Results],
    simulation: Path | None = None,
    failures: list[str] | None = None,
    scans: Sequence[str] = (),
) -> None:
    """`scans` names the datasets that have a page of their own, at NAME/scan/report.html."""
    references = []
    if results or simulation:
        references = provenance.references([result.data for result in results])
    write_page(
        path,
        "report.html.j2",
        datasets=[_dataset(result) for result in results],
        simulation=simulation and _simulation(simulation),
        failures=without_folders(failures or [], {}),
        scans=list(scans),
        references=references,
    )


def _dataset(result: Results) -> dict[str, Any]:
    data, request, summaries = result.data, result.request, result.summaries()
    uns, shown = uns_of(data), lineup(data)
    return describe_data(data, request) | {
        "folder": result.folder,
        "headline": classes.headline(data),
        "caveats": classes.about_time(data),
        "overlaps": classes.overlaps(data),
        "classes": [classes.class_figures(data, each) for each in shown],
        "genes": gene_payload(data, shown, result.folder),
        "ranked": classes.has_unlabeled(data),
        "has_abundance": np.isfinite(data.obs[ABUNDANCE]).any(),
        "has_flda": "flda" in uns,
        "contributions": tables.contribution_table(data, shown),
        "accuracy": classes.accuracy(data),
        "confidence": tables.confidence_table(data),
        "lead": comparison.lead(summaries, request.study) if uns["spellman"] and summaries else "",
        "comparison": comparison.dataset_findings(summaries, request.study),
        "schemes": [
            {
                "name": name,
                "title": comparison.SCHEME_TITLES[name],
                "table": tables.precision_table(summary),
            }
            for name, summary in comparison.informative(summaries).items()
        ],
        "methods": provenance.dataset_methods(data, request),
    }


def _simulation(folder: Path) -> dict[str, Any]:
    settings = json.loads((folder / "settings.json").read_text("utf-8"))
    cases, summaries, found = [], {}, {}
    for case in settings["simulation"]["cases"]:
        summaries[case] = read_table(folder / case / "summary.tsv")
        errors = read_table(folder / case / "table.tsv")
        found[case_title(case)] = comparison.simulation_findings(summaries[case], errors)
        cases.append(
            {
                "name": case,
                "title": case_title(case),
                "errors": tables.simulation_table(errors),
                "lam": tables.lam_table(read_table(folder / case / "lambda.tsv")),
            }
        )
    return {
        "folder": folder,
        "cases": cases,
        "findings": found,
        "remarks": comparison.fit_remarks(summaries),
        "methods": provenance.simulation_methods(settings),
        "seed": settings["seed"],
        "settings": provenance.as_yaml(settings),
    }
