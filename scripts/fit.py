"""Fit and score every method on some repeats."""

from sfl._workflow.job import job
from sfl._paper.experiment import score_genes
from sfl._storing.curves import read_curves
from sfl._storing.tables import read_table, write_table

with job(snakemake.log[0], snakemake.threads):
    settings = snakemake.params.settings
    gene_lists = read_table(snakemake.input.splits)
    scores = score_genes(
        read_curves(snakemake.input.curves),
        gene_lists[gene_lists["repeat"].isin(snakemake.params.repeats)],
        methods=settings["methods"],
        criteria=settings["criteria"],
        **settings["flda"],
    )
    write_table(scores, snakemake.output[0])
