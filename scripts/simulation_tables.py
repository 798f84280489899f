"""Set one case's results beside the paper's."""

from pathlib import Path

from sfl._workflow.job import job
from sfl._pipeline.simulation import tables_job

with job(snakemake.log[0], snakemake.threads):
    tables_job(
        snakemake.wildcards.case,
        Path(snakemake.input.scores),
        Path(snakemake.input.summary),
        Path(snakemake.output.errors),
        Path(snakemake.output.lam),
    )
