"""Read a dataset, drop the genes that cannot be used, and normalise the rest."""

from pathlib import Path

from sfl._workflow.job import job
from sfl._fields import uns_of
from sfl._loading.classes import has_labels
from sfl._loading.headline import headline, headline_and_warnings
from sfl._paper.scheme import is_splittable
from sfl._pipeline.load import load_job
from sfl._workflow.findings import Findings
from sfl._workflow.sources import request_of_filter

with job(snakemake.log[0], snakemake.threads):
    request, output = request_of_filter(snakemake), snakemake.output
    data = load_job(
        request,
        Path(output[0]).parent,
        Path(output.curves),
        needs_labels=snakemake.params.needs_labels,
    )
    print(headline_and_warnings(data))
    lines, warnings = [headline(data)], uns_of(data)["warnings"]
    findings = Findings(
        request.dataset.name, warnings, lines, is_splittable(data), has_labels(data)
    )
    findings.save(output.findings)
