"""Fit and score every method on some repeats."""

from pathlib import Path

from sfl._workflow.job import job
from sfl._config.request import from_config
from sfl._pipeline.study import fit_job

with job(snakemake.log[0], snakemake.threads):
    fit_job(
        from_config(snakemake.wildcards.dataset, snakemake.params.settings),
        snakemake.params.repeats,
        Path(snakemake.input.curves),
        Path(snakemake.input.splits),
        Path(snakemake.output[0]),
    )
