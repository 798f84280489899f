"""Record the simulation's settings, and write its own report."""

from pathlib import Path

from sfl._workflow.job import job
from sfl._pipeline.simulation import report_job

with job(snakemake.log[0], snakemake.threads):
    output = snakemake.output
    report_job(Path(output.page), snakemake.params.settings, Path(output.settings))
