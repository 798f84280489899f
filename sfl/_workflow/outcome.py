"""The first and last steps of a run, worked out from Snakemake's graph of jobs."""

import atexit
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import Any

from sfl._config.request import from_config
from sfl._errors import InputError
from sfl._files.folder import mark_incomplete
from sfl._files.lock import locked
from sfl._workflow import sources
from sfl._workflow.findings import Findings, summarised
from sfl._workflow.messages import ERROR_MARK, paragraphs
from sfl._workflow.paths import PARTIAL_REPORT, REPORT, RESULTS, SUMMARY

Graph = Any  # Snakemake's DAG, which has no public type.
# Snakemake's own lock keeps out other workflows, but not `sfl classify -o results/mine`.
_LOCKS = ExitStack()  # Held from `start` until `success` or `failure`, if Snakemake gets that far.
atexit.register(_LOCKS.close)


def _jobs(graph: Graph, rule: str) -> list[Any]:
    return sorted((job for job in graph.jobs if job.name == rule), key=lambda job: job.output[0])


def _is_done(graph: Graph, job: Any) -> bool:
    return graph.finished(job) or not graph.needrun(job)


def _failed_at(log: str, cause: object) -> str:
    return f"Failed at {Path(log).relative_to('logs').with_suffix('').as_posix()}: {cause}"


def _early_faults(graph: Graph) -> list[str]:
    """Read the user's tables that are at hand, so that a fault shows before any job starts."""
    faults = []
    for job in _jobs(graph, "filter"):
        source = job.params.source
        at_hand = all(_is_done(graph, earlier) for earlier in graph.dependencies[job])
        own = source and "built_in" not in source and not sources.needs_download(source)
        if own and at_hand and not _is_done(graph, job):
            from sfl._pipeline.load import load  # Slow, and often not needed.

            try:
                load(sources.request_of_filter(job), needs_labels=job.params.needs_labels)
            except InputError as error:
                faults.append(_failed_at(job.log[0], error))
            except Exception:
                continue  # The job meets it again, with a log, and without stopping the others.
    return faults


def start(graph: Graph) -> str:
    """Lock and mark the results, and name the datasets that will fail. Raises if all will."""
    faults = _early_faults(graph)
    if 0 < len(faults) == len(_jobs(graph, "filter")) and not _jobs(graph, "simulate"):
        raise InputError(paragraphs(faults))
    warnings: list[str] = []
    if folders := _folders_to_change(graph):
        for folder in folders:
            _LOCKS.enter_context(locked(folder, warnings))
        mark_incomplete(RESULTS)
        SUMMARY.unlink(missing_ok=True)  # Even if no result changes, the next run must unmark.
    # The folders share a file system, so one warning speaks for all.
    return paragraphs(faults, [f"Warning: {warning}" for warning in warnings[:1]])


def _folders_to_change(graph: Graph) -> list[Path]:
    folders = set()
    for job in graph.needrun_jobs():
        if job.name == "write_report":
            folders.add(RESULTS)
        elif "dataset" in job.wildcards_dict:
            folders.add(RESULTS / job.wildcards.dataset)
    return sorted(folders)


def success(graph: Graph) -> str:
    """The warnings, what was found, and where it is."""
    _LOCKS.close()
    reports = _jobs(graph, "simulation_report") + _jobs(graph, "write_report")
    places = [_report_line(Path(job.output.page)) for job in reports]
    whole = _jobs(graph, "write_report") and SUMMARY.exists()
    found = SUMMARY.read_text("utf-8") if whole else _findings(graph)
    if not places and RESULTS.is_dir():  # A run may have only downloaded.
        places = [f"Results: {RESULTS.resolve()}"]
    return paragraphs([found.strip()], places)


def earlier_success() -> str:
    if not SUMMARY.exists():
        return ""
    return paragraphs([SUMMARY.read_text("utf-8").strip()], [_report_line(REPORT)])


def _report_line(page: Path) -> str:
    return f"Report: {page.resolve()}"


def _findings(graph: Graph) -> str:
    """From the last job that each dataset has finished."""
    latest = {
        job.wildcards.dataset: Findings.load(job.output.findings)
        for job in chain(
            *(_jobs(graph, rule) for rule in ("filter", "scan", "scan_genes", "predict"))
        )
        if _is_done(graph, job) and Path(job.output.findings).exists()
    }
    return summarised([*latest.values()])


def failure(graph: Graph, started: float) -> str:
    """The causes, which cluster jobs could only log; and a report on the datasets that finished."""
    with _LOCKS:
        return _failure(graph, started)


def _failure(graph: Graph, started: float) -> str:
    unfinished = [job for job in graph.jobs if not _is_done(graph, job)]
    causes = []
    for log in sorted(Path(path) for job in unfinished for path in job.log):
        if log.exists() and log.stat().st_mtime >= started - 1:
            _, mark, cause = log.read_text("utf-8", "replace").partition(ERROR_MARK)
            if mark:
                causes.append(_failed_at(str(log), cause.strip()))
    if not causes:  # Interrupted, or failed in a way that only Snakemake can tell.
        return ""

    broken = {job.wildcards_dict.get("dataset") for job in unfinished}
    wanted = {
        name: settings
        for job in _jobs(graph, "write_report")
        for name, settings in job.params.datasets.items()
    }
    finished = [from_config(name, wanted[name]) for name in wanted if name not in broken]
    scans = [name for job in _jobs(graph, "write_report") for name in job.params.scans]
    finished_scans = [name for name in scans if name not in broken]
    if not (finished or finished_scans) or not broken & {*wanted, *scans}:
        return paragraphs(causes)

    from sfl._pipeline.outputs import report_job  # Slow to import, and rarely needed.

    try:
        report_job(PARTIAL_REPORT, finished, finished_scans, causes)
    except InputError as error:
        return paragraphs(causes, [str(error)])
    place = f"Report on the datasets that finished: {PARTIAL_REPORT.resolve()}"
    return paragraphs([_findings(graph)], causes, [place])
