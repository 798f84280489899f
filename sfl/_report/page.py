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
from sfl._datasets.simulation import case_title
from sfl._discovery.sample_check import check_samples
from sfl._fields import run
from sfl._files.atomic import write_text
from sfl._location import WORKFLOW_DIR
from sfl._plots.catalog import DPI
from sfl._plots.lineup import lineup
from sfl._report import comparison, findings, provenance, tables
from sfl._report.genes import gene_payload
from sfl._storing.curves import read_curves
from sfl._storing.tables import read_table
from sfl._wording import count

_PIXELS_PER_INCH = 115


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
        optimized=False,  # Each template runs once, so folding its constants only costs time.
    )
    environment.globals.update(picture=_picture, caption=_caption, asset=_asset, count=count)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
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


def _picture(path: Path) -> dict[str, Any]:
    """A PNG as an address, and the width that gives its text the same size in every figure."""
    png = path.read_bytes()
    return {
        "address": "data:image/png;base64," + base64.b64encode(png).decode(),
        "width": int.from_bytes(png[16:20]) * _PIXELS_PER_INCH // DPI,
    }


def _asset(name: str) -> str:
    return (Path(__file__).parent / "assets" / name).read_text("utf-8")


def _caption(stem: str) -> str:
    return (WORKFLOW_DIR / "workflow" / "report" / f"{stem}.rst").read_text("utf-8").strip()


def _dataset(result: Results) -> dict[str, Any]:
    data, settings, summaries = result.data, result.settings, result.summaries()
    record, classes, samples = run(data), lineup(data), check_samples(data)
    return {
        "name": record["name"],
        "synthetic": record["synthetic"],
        "folder": result.folder,
        "origin": findings.origin(data),
        "headline": findings.headline(data),
        "classes": [findings.class_figures(data, shown) for shown in classes],
        "warnings": list(record["warnings"]),
        "genes": gene_payload(data, classes, result.folder),
        "ranked": findings.has_unlabeled(data),
        "accuracy": findings.accuracy(data),
        "confidence": tables.confidence_table(data),
        "samples": findings.samples(data, samples),
        "design": tables.design_table(data, samples),
        "lead": comparison.lead(summaries) if record["spellman"] and summaries else "",
        "comparison": comparison.dataset_findings(summaries, settings),
        "experiments": [
            {
                "name": name,
                "title": comparison.EXPERIMENT_TITLES[name],
                "table": tables.precision_table(summary),
            }
            for name, summary in comparison.informative(summaries).items()
        ],
        "methods": provenance.dataset_methods(data, settings),
        "inputs": json.loads(record["inputs"]),
        "notes": list(record["notes"]),
        "seed": settings["seed"],
        "settings": provenance.as_yaml(settings),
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
        "remarks": comparison.fit_remarks(summaries, {}),
        "methods": provenance.simulation_methods(settings),
        "seed": settings["seed"],
        "settings": provenance.as_yaml(settings),
    }
