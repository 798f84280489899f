"""Draw an experiment's gene lists."""

from sfl._workflow.job import job
from sfl._paper.experiment import split_genes
from sfl._storing.curves import read_curves
from sfl._storing.tables import write_table

with job(snakemake.log[0], snakemake.threads):
    settings = snakemake.params.settings
    design = snakemake.params.experiment | settings["split"]
    gene_lists = split_genes(read_curves(snakemake.input[0]), seed=settings["seed"], **design)
    write_table(gene_lists, snakemake.output[0])
