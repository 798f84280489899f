"""Run some repeats of one simulated case."""

from sfl._workflow.job import job
from sfl._paper.monte_carlo import run_repeats
from sfl._storing.tables import write_table

with job(snakemake.log[0], snakemake.threads):
    params = snakemake.params
    scores = run_repeats(
        snakemake.wildcards.case, params.repeats, **params.study, **params.settings
    )
    write_table(scores, snakemake.output[0])
