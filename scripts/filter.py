"""Read a dataset, drop the genes that cannot be used, and normalise the rest."""

from pathlib import Path

from sfl._workflow.job import job
from sfl._errors import InputError
from sfl._fields import run
from sfl._loading.load import describe, headline, load, load_values
from sfl._paper.experiment import check_splittable
from sfl._storing.curves import write_curves
from sfl._storing.dataset import write_dataset
from sfl._storing.names import LOADED_FILES
from sfl._workflow.findings import Findings

with job(snakemake.log[0], snakemake.threads):
    name, params = snakemake.wildcards.dataset, snakemake.params
    source = params.source
    if "built_in" in source:  # A parent workflow's prefix, or remote storage, moves the downloads.
        source = source | dict(zip(["expression", "labels"], snakemake.input, strict=True))
    loader = load if params.needs_labels else load_values
    data = loader(name, source, params.preparation, params.seed)
    print(describe(data))
    findings = Findings(name, run(data)["warnings"], [headline(data)])
    try:
        check_splittable(data)
    except InputError:
        findings.comparable = False
        if params.needs_labels:
            run(data)["notes"].append(
                "Methods were not compared: that takes two classes or more, and more labeled "
                "genes than classes."
            )
    write_dataset(data, Path(snakemake.output[0]).parent, LOADED_FILES)
    write_curves(data, snakemake.output.curves)
    findings.save(snakemake.output.findings)
