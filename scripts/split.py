"""Draw one scheme's gene lists."""

from pathlib import Path

from sfl._workflow.job import job
from sfl._config.request import from_config
from sfl._pipeline.study import split_job

with job(snakemake.log[0], snakemake.threads):
    scheme, params = snakemake.wildcards.experiment, snakemake.params
    request = from_config(
        snakemake.wildcards.dataset, params.settings | {scheme: params.experiment}
    )
    split_job(request, scheme, Path(snakemake.input[0]), Path(snakemake.output[0]))
