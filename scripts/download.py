"""Copy a verified Spellman file into the working folder."""

import shutil

from sfl._files.atomic import atomic_path
from sfl._files.download import fetch
from sfl._workflow.job import job

with job(snakemake.log[0], snakemake.threads):
    name = snakemake.wildcards.file
    verified = fetch(name, snakemake.config["downloads"][name]["urls"], snakemake.params.sha256)
    print(f"Verified {verified}")
    with atomic_path(snakemake.output[0]) as scratch:
        shutil.copyfile(verified, scratch)
