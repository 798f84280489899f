"""Scan a dataset, as `sfl.scan` does, and write its tables and its report."""

from pathlib import Path

from sfl._workflow.job import job
from sfl._config.request import from_config
from sfl._fields import uns_of
from sfl._loading.headline import headline
from sfl._pipeline.scan import scan_job
from sfl._scan.next_step import next_step
from sfl._scan.summary import summary_lines
from sfl._workflow.findings import Findings

with job(snakemake.log[0], snakemake.threads):
    name, page = snakemake.wildcards.dataset, Path(snakemake.output.page)
    request = from_config(name, snakemake.params.settings)
    data = scan_job(request, Path(snakemake.input.curves), page.parent)
    lines = [headline(data), *summary_lines(data), *next_step(data, request), f"Scan: {page}"]
    Findings(name, uns_of(data)["warnings"], lines).save(snakemake.output.findings)
