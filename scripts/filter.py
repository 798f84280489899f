"""Read a dataset, and drop the genes that cannot be used."""

from sfl._discovery.load import describe, load_dataset
from sfl._storing.curves import write_curves
from sfl._storing.tables import write_table
from sfl._workflow.job import job

with job(snakemake.log[0], snakemake.threads):
    params = snakemake.params
    data, dropped = load_dataset(
        snakemake.wildcards.dataset, params.source, params.preparation, params.seed
    )
    print(describe(data))
    write_table(dropped, snakemake.output.dropped)
    write_curves(data, snakemake.output.curves)
