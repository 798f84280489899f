"""Rank and call every gene, as `sfl.classify` does, and save the tables and the model."""

from pathlib import Path

from sfl._workflow.job import job
from sfl._api.classify import analyse
from sfl._classify.summary import summary_lines
from sfl._fields import run
from sfl._loading.load import headline
from sfl._paper.coefficients import add_flda
from sfl._storing.curves import read_curves
from sfl._storing.dataset import write_dataset
from sfl._storing.names import ANALYSED_FILES
from sfl._workflow.findings import Findings

with job(snakemake.log[0], snakemake.threads):
    params, folder = snakemake.params, Path(snakemake.output[0]).parent
    data = read_curves(snakemake.input[0])
    if params.title:
        run(data)["title"] = params.title
    analyse(data, **params.analysis)
    add_flda(data, params.analysis["seed"], **params.settings["flda"])
    write_dataset(data, folder, ANALYSED_FILES)
    lines = [headline(data), *summary_lines(data), f"Candidates: {folder / 'candidates.tsv'}"]
    findings = Findings(snakemake.wildcards.dataset, run(data)["warnings"], lines)
    findings.save(snakemake.output.findings)
