"""Smooth every gene."""

from pathlib import Path

from sfl._workflow.job import job
from sfl._config.request import from_config
from sfl._pipeline.study import smooth_job

with job(snakemake.log[0], snakemake.threads):
    request = from_config(snakemake.wildcards.dataset, snakemake.params.settings)
    smooth_job(request, Path(snakemake.input[0]), Path(snakemake.output[0]))
