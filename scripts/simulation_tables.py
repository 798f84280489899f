"""Set one case's results beside the paper's."""

from sfl._workflow.job import job
from sfl._paper.published import compare_errors, compare_lam
from sfl._storing.tables import read_table, write_table

with job(snakemake.log[0], snakemake.threads):
    case = snakemake.wildcards.case
    write_table(compare_errors(case, read_table(snakemake.input.summary)), snakemake.output.errors)
    write_table(compare_lam(case, read_table(snakemake.input.scores)), snakemake.output.lam)
