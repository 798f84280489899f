"""Draw a dataset's curves and predictions."""

from pathlib import Path

from sfl._workflow.job import job
from sfl._pipeline.outputs import dataset_figures_job

with job(snakemake.log[0], snakemake.threads):
    dataset_figures_job(Path(snakemake.input[0]))
