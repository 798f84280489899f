"""Gather the jobs' scores and summarise them."""

from pathlib import Path

from sfl._workflow.job import job
from sfl._pipeline.study import score_job

with job(snakemake.log[0], snakemake.threads):
    output = snakemake.output
    score_job(map(Path, snakemake.input), Path(output.scores), Path(output.summary))
