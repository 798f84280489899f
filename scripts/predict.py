"""Rank and call every gene, as `sfl.classify` does, and save the tables and the model."""

from pathlib import Path

from sfl._workflow.job import job
from sfl._classify.summary import summary_lines
from sfl._config.request import from_config
from sfl._fields import uns_of
from sfl._loading.headline import headline
from sfl._pipeline.classify import classify_job
from sfl._workflow.findings import Findings

with job(snakemake.log[0], snakemake.threads):
    name, params = snakemake.wildcards.dataset, snakemake.params
    request = from_config(name, params.analysis | params.settings | {"title": params.title})
    folder = Path(snakemake.output[0]).parent
    data = classify_job(request, Path(snakemake.input[0]), folder)
    lines = [headline(data), *summary_lines(data), f"Candidates: {folder / 'candidates.tsv'}"]
    Findings(name, uns_of(data)["warnings"], lines).save(snakemake.output.findings)
