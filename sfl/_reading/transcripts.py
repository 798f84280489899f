"""Sum transcripts to genes, as tximport does (Soneson et al., F1000Research 2015, 4:1521)."""

from pathlib import Path

import numpy as np
import pandas as pd

from sfl._reading.genes import compound
from sfl._reading.genes.annotation import transcript_genes
from sfl._reading.remarks import Remarks
from sfl._reading.table.source import Loaded, Rows
from sfl._wording import count, examples, setting

_GENE_ID = "gene_id"


def sum_to_genes(
    rows: Rows, values: np.ndarray, annotation: Path | None, encoding: str | None
) -> Loaded:
    """By the annotation, or else by the genes that the files name themselves."""
    if annotation:
        gene_of = transcript_genes(annotation, rows.names, encoding)
        genes, origin = [gene_of.get(name, "") for name in rows.names], annotation.name
    else:
        genes, origin = rows.columns.get(_GENE_ID) or [*map(_gene_in, rows.names)], "the files"
        if 2 * sum(map(bool, genes)) < len(genes):
            warning = (
                f"The rows are transcripts ({examples(rows.names, 2)}). To sum them to genes, give "
                f"a GTF file or a table of transcripts and genes as {setting('annotation')}."
            )
            return rows, values, Remarks(warnings=[warning])

    sums = pd.DataFrame(values).groupby(np.array(genes, dtype=object), sort=False).sum(min_count=1)
    sums = sums.drop(index="", errors="ignore")
    lost = [name for name, gene in zip(rows.names, genes, strict=True) if not gene]
    summed = count(len(genes) - len(lost), "transcript")
    remarks = Remarks([f"Summed {summed} to {count(len(sums), 'gene')}, as given in {origin}."])
    if lost:
        remarks.warnings.append(
            f"Left out {count(len(lost), 'transcript')} with no gene in {origin}: "
            f"{examples(lost, 3)}. Check that the annotation is the one that the index was made of."
        )
    return Rows(rows.place, list(sums.index), _GENE_ID), np.array(sums, order="C"), remarks


def _gene_in(name: str) -> str:
    """GENCODE names a sequence by its transcript, its gene and more."""
    return compound.ids_within(name).get(compound.GENE_ID, [""])[0]
