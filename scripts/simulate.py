"""Run some repeats of one simulated case."""

from pathlib import Path

from sfl._workflow.job import job
from sfl._pipeline.simulation import simulate_job

with job(snakemake.log[0], snakemake.threads):
    case, params = snakemake.wildcards.case, snakemake.params
    simulate_job(case, params.repeats, Path(snakemake.output[0]), **params.study, **params.settings)
