"""Try for the Spellman files, and record why they cannot be had, if so."""

from sfl._workflow.job import job
from sfl._files.atomic import write_text
from sfl._workflow.fallback import search

with job(snakemake.log[0], snakemake.threads):
    write_text(snakemake.output[0], search(snakemake.config["downloads"]))
