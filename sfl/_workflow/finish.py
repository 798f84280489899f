"""Leave results/ holding one whole run, and name whatever else is in it."""

from collections.abc import Sequence
from pathlib import Path

from sfl._files.atomic import write_text
from sfl._files.folder import MARK, seal
from sfl._request import Request
from sfl._storing.file_names import RELEASED_FILES
from sfl._wording import examples
from sfl._workflow.findings import Findings, summarised
from sfl._workflow.messages import paragraphs
from sfl._workflow.paths import FINDINGS, PARTIAL_REPORT, SCAN_FINDINGS, reported_files
from sfl._workflow.study_lines import study_lines

OTHER_RUNS = "OTHER_RUNS.txt"


def finish(
    summary: Path,
    requests: Sequence[Request],
    planned: list[tuple[str, str]],
    scans: Sequence[str] = (),
) -> None:
    """Write the run's warnings and findings to `summary`, which is in the results folder.

    `planned` has each (dataset, scheme) of this run; the datasets' others are removed.
    """
    root, studies = summary.parent, {each.dataset.name: each.study for each in requests}
    found = [Findings.load(root / name / FINDINGS) for name in studies]
    found += [Findings.load(root / name / SCAN_FINDINGS) for name in scans]
    warnings = []
    for name, study in studies.items():
        wanted = [scheme for dataset, scheme in planned if dataset == name]
        warnings += _seal_dataset(root / name, [*study.chosen, *wanted])
    warnings += _name_other_runs(root, [*studies, *scans])
    text = paragraphs([summarised(found, warnings)], study_lines(root, studies))
    write_text(summary, f"{text}\n")
    for name in (PARTIAL_REPORT.name, MARK):
        (root / name).unlink(missing_ok=True)


def _seal_dataset(folder: Path, schemes: list[str]) -> list[str]:
    """Remove the schemes that an earlier run left beside these predictions."""
    parts = [path.relative_to(folder).as_posix() for path in folder.glob("*/stages/scores-*.tsv")]
    files = [
        *reported_files(schemes),
        *(f"{name}/{stem}.tsv" for name in schemes for stem in ("splits", "scores")),
        *(part for part in parts if part.partition("/")[0] in schemes),
    ]
    return seal(folder, [folder / name for name in files], [*RELEASED_FILES, *parts])


def _name_other_runs(root: Path, datasets: list[str]) -> list[str]:
    """Other datasets' results may have taken hours, so they are kept."""
    folders = (path.parent.parent for path in root.glob("*/stages/filtered.h5ad"))
    others = sorted(folder.name for folder in folders if folder.name not in datasets)
    if not others:
        (root / OTHER_RUNS).unlink(missing_ok=True)
        return []
    notice = "These folders are from other runs of sfl, and are not part of report.html:"
    write_text(root / OTHER_RUNS, "\n".join([notice, *others, ""]))
    return [
        f"{root} also holds results from other runs, which are not part of this report: "
        f"{examples(others)}. Delete them, or list them under `datasets`."
    ]
