"""The request of the rule `filter`, for its script and for the early check of the tables."""

from typing import Any

from sfl._config.request import from_config
from sfl._request import Request


def request_of_filter(job: Any) -> Request:
    """`job` is Snakemake's, or the object that it hands to a script."""
    source = job.params.source
    if "built_in" in source:  # A parent workflow's prefix, or remote storage, moves the downloads.
        source = source | dict(zip(["expression", "labels"], job.input, strict=True))
    settings = job.params.preparation | {"source": source, "seed": job.params.seed}
    return from_config(job.wildcards.dataset, settings)
