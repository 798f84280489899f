"""The paper's simulation: fit every method to fresh curves, and set the errors beside its own."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from sfl._files.atomic import write_text
from sfl._paper.monte_carlo import run_repeats
from sfl._paper.published import compare_errors, compare_lam
from sfl._storing.tables import read_table, write_table


def simulate_job(case: str, repeats: Iterable[int], scores: Path, **design: Any) -> None:
    """`design` holds the keywords of `run_repeats`. `study.score_job` gathers the parts."""
    write_table(run_repeats(case, repeats, **design), scores)


def tables_job(case: str, scores: Path, summary: Path, errors: Path, lam: Path) -> None:
    write_table(compare_errors(case, read_table(summary)), errors)
    write_table(compare_lam(case, read_table(scores)), lam)


def figures_job(summaries: Mapping[str, Path], folder: Path, seed: int) -> None:
    from sfl._plots.simulation import draw_simulation

    draw_simulation({case: read_table(path) for case, path in summaries.items()}, folder, seed)


def report_job(page: Path, settings: Mapping[str, Any], record: Path) -> None:
    """The `record` of the settings lets a later run show this simulation without repeating it."""
    from sfl._report.page import write_report

    write_text(record, json.dumps(settings, indent=2))
    write_report(page, [], simulation=page.parent)
