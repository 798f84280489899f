"""Record the simulation's settings, and write its own report."""

import json
from pathlib import Path

from sfl._workflow.job import job
from sfl._files.atomic import write_text
from sfl._report.page import write_report

with job(snakemake.log[0], snakemake.threads):
    write_text(snakemake.output.settings, json.dumps(snakemake.params.settings, indent=2))
    page = Path(snakemake.output.page)
    write_report(page, [], simulation=page.parent)
