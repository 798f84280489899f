"""The last lines of a run: where the report is, or why a job failed."""

from pathlib import Path

from sfl._config.settings import Settings
from sfl._datasets.catalog import DEMO
from sfl._errors import InputError
from sfl._workflow.job import ERROR_MARK

_REPORTS = (Path("results/simulation/report.html"), Path("results/report.html"))
_PARTIAL = Path("results/report-partial.html")


def _is_fresh(path: Path, started: float) -> bool:
    return path.exists() and path.stat().st_mtime >= started - 1


def success(started: float, datasets: dict[str, Settings]) -> list[str]:
    if datasets:
        _PARTIAL.unlink(missing_ok=True)
    lines = [f"The results for {DEMO} come from SYNTHETIC data."] if DEMO in datasets else []
    return lines + [f"Report: {path.resolve()}" for path in _REPORTS if _is_fresh(path, started)]


def failure(
    started: float, datasets: dict[str, Settings], files: dict[str, list[str]]
) -> list[str]:
    """The causes, which cluster jobs could only log; and a report on the datasets that finished."""
    causes = {}
    for log in sorted(Path("logs").rglob("*.log")):
        _, mark, cause = log.read_text(encoding="utf-8", errors="replace").partition(ERROR_MARK)
        if mark and _is_fresh(log, started):
            causes[log.relative_to("logs").with_suffix("").as_posix()] = cause.strip()
    lines = [f"Failed at {stage}: {cause}" for stage, cause in causes.items()]
    broken = {stage.split("/")[0] for stage in causes}
    finished = {
        name: settings
        for name, settings in datasets.items()
        if name not in broken and all(Path(file).exists() for file in files[name])
    }
    if not finished or len(finished) == len(datasets):
        return lines

    from sfl._report.page import write_results_report  # Slow to import, and rarely needed.

    try:
        write_results_report(_PARTIAL, finished, failures=lines)
    except InputError as error:
        return [*lines, str(error)]
    return [*lines, f"Report on the datasets that finished: {_PARTIAL.resolve()}"]
