"""Draw an experiment's figures."""

from pathlib import Path

from sfl._workflow.job import job
from sfl._plots.scores import draw_experiment
from sfl._storing.tables import read_table

with job(snakemake.log[0], snakemake.threads):
    draw_experiment(
        read_table(snakemake.input[0]),
        Path(snakemake.output[0]).parent,
        f"{snakemake.wildcards.dataset}, {snakemake.wildcards.experiment}",
        snakemake.params.label_ratios,
        synthetic=snakemake.params.synthetic,
    )
