"""Draw the simulation's figures."""

from pathlib import Path

from sfl._workflow.job import job
from sfl._plots.simulation import draw_simulation
from sfl._storing.tables import read_table

with job(snakemake.log[0], snakemake.threads):
    summaries = dict(zip(snakemake.params.cases, map(read_table, snakemake.input), strict=True))
    draw_simulation(summaries, Path(snakemake.output[0]).parent, snakemake.params.seed)
