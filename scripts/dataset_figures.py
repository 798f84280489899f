"""Draw a dataset's curves and predictions."""

from pathlib import Path

from sfl._workflow.job import job
from sfl._plots.genes import draw_dataset
from sfl._storing.curves import read_curves

with job(snakemake.log[0], snakemake.threads):
    draw_dataset(read_curves(snakemake.input[0]), Path(snakemake.output[0]).parent)
