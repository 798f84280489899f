"""Write report.html."""

from pathlib import Path

from sfl._report.page import write_results_report
from sfl._workflow.job import job

with job(snakemake.log[0], snakemake.threads):
    write_results_report(Path(snakemake.output[0]), snakemake.params.datasets)
