"""Gather the jobs' scores and summarise them."""

import pandas as pd

from sfl._workflow.job import job
from sfl._paper.summary import summarize
from sfl._storing.tables import read_table, write_table

with job(snakemake.log[0], snakemake.threads):
    scores = pd.concat(map(read_table, snakemake.input), ignore_index=True)
    write_table(scores, snakemake.output.scores)
    write_table(summarize(scores), snakemake.output.summary)
