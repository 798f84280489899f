"""Draw the figures of one scheme's comparison of methods."""

from pathlib import Path

from sfl._workflow.job import job
from sfl._pipeline.outputs import comparison_figures_job

with job(snakemake.log[0], snakemake.threads):
    comparison_figures_job(
        Path(snakemake.input[0]),
        f"{snakemake.wildcards.dataset}, {snakemake.wildcards.experiment}",
        snakemake.params.label_ratios,
        synthetic=snakemake.params.synthetic,
    )
