"""Scan a collection of gene sets, as `sfl.scan` does, and write its tables and its report."""

from pathlib import Path

from sfl._workflow.job import job
from sfl._api.scan import scan_loaded
from sfl._fields import run
from sfl._loading.load import headline
from sfl._plots.scan import draw_scan
from sfl._report.scan import write_scan_report
from sfl._scan.summary import next_step, summary_lines
from sfl._storing.curves import read_curves
from sfl._storing.dataset import write_dataset
from sfl._storing.names import SCAN_FILES
from sfl._workflow.findings import Findings

with job(snakemake.log[0], snakemake.threads):
    settings, page = snakemake.params.settings, Path(snakemake.output.page)
    data = read_curves(snakemake.input.curves)
    if "title" in settings:
        run(data)["title"] = settings["title"]
    scan_loaded(data, settings["source"] | settings)
    write_dataset(data, page.parent, SCAN_FILES)
    draw_scan(data, page.parent)
    write_scan_report(page, data, settings)
    lines = [headline(data), *summary_lines(data), *next_step(data, settings), f"Scan: {page}"]
    findings = Findings(snakemake.wildcards.dataset, run(data)["warnings"], lines)
    findings.save(snakemake.output.findings)
