"""Write report.html, and close the run."""

from pathlib import Path

from sfl._workflow.job import job
from sfl._config.request import from_config
from sfl._pipeline.outputs import report_job
from sfl._workflow.finish import finish

with job(snakemake.log[0], snakemake.threads):
    params = snakemake.params
    requests = [from_config(name, settings) for name, settings in params.datasets.items()]
    report_job(Path(snakemake.output.page), requests, params.scans)
    finish(Path(snakemake.output.summary), requests, params.planned, params.scans)
