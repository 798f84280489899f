"""Assemble report.html from finished results."""

import base64
import json
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd
from anndata import AnnData
from jinja2 import Environment, PackageLoader, StrictUndefined

from sfl import __version__
from sfl._config.location import WORKFLOW_DIR
from sfl._datasets.simulation import case_title
from sfl._files.atomic import write_text
from sfl._report import findings, provenance, tables
from sfl._report.genes import gene_payload
from sfl._storing.curves import read_curves
from sfl._storing.tables import read_table


@dataclass
class Results:
    """One dataset's curves and settings, and the folder with its figures and experiments."""

    data: AnnData
    folder: Path
    settings: dict[str, Any]

    def summaries(self) -> dict[str, pd.DataFrame]:
        names = self.settings["experiments"]
        return {name: read_table(self.folder / name / "summary.tsv") for name in names}


def write_results_report(
    path: Path, datasets: dict[str, dict[str, Any]], failures: list[str] | None = None
) -> None:
    """Report on a workflow's results folder, the one that `path` is in."""
    root = path.parent
    results = [
        Results(read_curves(root / name / "curves.h5ad"), root / name, settings)
        for name, settings in datasets.items()
    ]
    simulation = root / "simulation"
    finished = (simulation / "report.html").exists()
    write_report(path, results, simulation if finished else None, failures)


def write_report(
    path: Path,
    results: list[Results],
    simulation: Path | None = None,
    failures: list[str] | None = None,
) -> None:
    environment = Environment(
        loader=PackageLoader("sfl._report", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(picture=_picture, caption=_caption)
    page = environment.get_template("report.html.j2").render(
        datasets=[_dataset(result) for result in results],
        simulation=simulation and _simulation(simulation),
        failures=failures or [],
        versions=provenance.versions(),
        references=provenance.references([result.data for result in results]),
        version=__version__,
        today=date.today().isoformat(),
    )
    write_text(path, page)


def _picture(path: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(path.read_bytes()).decode()


def _caption(stem: str) -> str:
    return (WORKFLOW_DIR / "workflow" / "report" / f"{stem}.rst").read_text("utf-8").strip()


def _dataset(result: Results) -> dict[str, Any]:
    data, summaries = result.data, result.summaries()
    return {
        "name": data.uns["name"],
        "synthetic": data.uns["synthetic"],
        "folder": result.folder,
        "findings": findings.dataset_findings(data, summaries),
        "warnings": [*data.uns["warnings"], *findings.fit_warnings(summaries, result.settings)],
        "classes": tables.class_table(data),
        "experiments": [
            {
                "name": name,
                "title": findings.EXPERIMENT_TITLES[name],
                "table": tables.precision_table(summary),
            }
            for name, summary in findings.informative(summaries).items()
        ],
        "genes": gene_payload(data),
        "methods": provenance.dataset_methods(data, result.settings),
        "inputs": json.loads(data.uns["inputs"]),
        "notes": list(data.uns["notes"]),
        "seed": result.settings["seed"],
        "settings": provenance.as_yaml(result.settings),
    }


def _simulation(folder: Path) -> dict[str, Any]:
    settings = json.loads((folder / "settings.json").read_text("utf-8"))
    cases, summaries = [], {}
    for case in settings["simulation"]["cases"]:
        summaries[case] = read_table(folder / case / "summary.tsv")
        errors = read_table(folder / case / "table.tsv")
        cases.append(
            {
                "name": case,
                "title": case_title(case),
                "findings": findings.simulation_findings(summaries[case], errors),
                "errors": tables.simulation_table(errors),
                "lam": tables.lam_table(read_table(folder / case / "lambda.tsv")),
            }
        )
    return {
        "folder": folder,
        "cases": cases,
        "warnings": findings.fit_warnings(summaries, {}),
        "methods": provenance.simulation_methods(settings),
        "seed": settings["seed"],
        "settings": provenance.as_yaml(settings),
    }
