"""Write report.html, and close the run."""

from pathlib import Path

from sfl._workflow.job import job
from sfl._report.page import write_results_report
from sfl._workflow.finish import finish

with job(snakemake.log[0], snakemake.threads):
    params = snakemake.params
    write_results_report(Path(snakemake.output.page), params.datasets, scans=params.scans)
    finish(Path(snakemake.output.summary), params.datasets, params.planned, params.scans)
