"""GEO's accessions. Free of heavy imports, for the Snakefile's sake."""

import re
from pathlib import Path

_ACCESSION = re.compile(r"GSE\d+(-GPL\d+)?|GDS\d+|GPL\d+", re.IGNORECASE | re.ASCII)


def is_accession(text: object) -> bool:
    """Whether `text` names a GEO series, DataSet or platform. A file of that name comes first.

    >>> is_accession("GSE3635"), is_accession("GSE3635-GPL96"), is_accession("./GSE3635")
    (True, True, False)
    """
    return isinstance(text, str) and bool(_ACCESSION.fullmatch(text)) and not Path(text).is_file()
