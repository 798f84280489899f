"""Copy a verified Spellman file into the working folder."""

import shutil
from pathlib import Path

from sfl._workflow.job import job
from sfl._datasets.obtain import obtain
from sfl._files.atomic import atomic_path
from sfl._files.download import file_sha256

with job(snakemake.log[0], snakemake.threads):
    copy = Path(snakemake.output[0])
    if not copy.exists() or file_sha256(copy) != snakemake.params.sha256.lower():
        verified = obtain(copy.name, snakemake.config["downloads"])
        print(f"Verified {verified}")
        with atomic_path(copy) as scratch:
            shutil.copyfile(verified, scratch)
