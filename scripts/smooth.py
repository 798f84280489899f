"""Smooth every gene."""

from sfl._workflow.job import job
from sfl._paper.smooth import add_coefficients
from sfl._storing.curves import read_curves, write_curves

with job(snakemake.log[0], snakemake.threads):
    data = read_curves(snakemake.input[0])
    add_coefficients(data, **snakemake.params.settings["smoothing"])
    write_curves(data, snakemake.output[0])
