"""Draw the simulation's figures."""

from pathlib import Path

from sfl._workflow.job import job
from sfl._pipeline.simulation import figures_job

with job(snakemake.log[0], snakemake.threads):
    summaries = dict(zip(snakemake.params.cases, map(Path, snakemake.input), strict=True))
    figures_job(summaries, Path(snakemake.output[0]).parent, snakemake.params.seed)
