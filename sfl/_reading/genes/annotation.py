"""Link the rows of an expression table to genes and symbols, through an annotation."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from sfl._errors import InputError
from sfl._reading.genes import compound, gaf
from sfl._reading.genes.annotation_table import (
    Columns,
    is_from_geo,
    read_id_columns,
    with_assignments,
)
from sfl._reading.genes.columns import GENE_ID, SYMBOL, loose_name
from sfl._reading.genes.gff import Genome, is_gff, read_gff
from sfl._reading.genes.naming import IdTable, Naming, spellings
from sfl._reading.remarks import Remarks
from sfl._reading.table import headings
from sfl._reading.table.numbers import EMPTY
from sfl._wording import columns, count, examples, quoted, setting

_TRANSCRIPT = ("(\\w+_)?(tx|transcript|isoform|target)_?(stable_)?(id|name)?s?(_version)?",)
_ENSEMBL_TRANSCRIPT, _ENSEMBL_GENE = re.compile(r"ENS[A-Z]*T\d"), re.compile(r"ENS[A-Z]*G\d")
# Ids before symbols, which several genes may share.
_SUMMED_BY = ("(\\w+_)?gene_?(stable_)?ids?|ens_gene", *GENE_ID, *SYMBOL)


def read_annotation(
    path: Path, names: Sequence[str], encoding: str | None
) -> tuple[IdTable, Remarks]:
    """What the file says of the rows called `names`."""
    finder = _RowFinder(names)
    if is_gff(path):
        key, ids = _from_genome(path, read_gff(path), finder)
        return ids, _report(path, key, ids, finder)

    if gaf.is_gaf(path):
        ids = _from_gaf(path, finder, encoding)
        return ids, _report(path, "ids, symbols and synonyms", ids, finder)

    table, remarks = read_id_columns(path, finder.spelled, encoding)
    at = _key_column(path, table, finder)
    key, probes = table.pop(at)
    # Where the rows are genes, a column of their transcripts gives only further ids.
    parts = {h: cells for i, (h, cells) in enumerate(table) if _are_parts(h, cells, probes, i < at)}
    wholes = [column for column in table if column[0] not in parts]
    rows = [*map(finder.row, probes)]
    are_probes = not headings.is_a(key, SYMBOL)
    ids = IdTable.of(rows, with_assignments(wholes), names_the_gene=are_probes)
    ids = replace(ids, columns=ids.columns | parts)
    if not ids.columns:
        problem = (
            f"{path}: has no column of gene names beside {quoted(key)}. Give a table of "
            f"probes and genes as {setting('annotation')}"
        )
        if not is_from_geo(path):
            raise InputError(f"{problem}.")
        # GEO's may have been fetched unasked, and must not stop a run that labels probes.
        return ids, Remarks(warnings=[f"{problem}, if your labels name genes."])
    return ids, remarks + _report(path, key, ids, finder)


def transcript_genes(
    path: Path, transcripts: Sequence[str], encoding: str | None = None
) -> dict[str, str]:
    """The gene id of each of `transcripts` that a GTF file, a GFF3 file or a table lists."""
    finder = _RowFinder(transcripts)
    if is_gff(path):
        gene_of = read_gff(path).gene_of
        listed, genes = list(gene_of), list(gene_of.values())
        _key_column(path, [("transcript_id", listed)], finder)
    else:
        table, _ = read_id_columns(path, finder.spelled, encoding)
        key, listed = table.pop(_key_column(path, table, finder))
        others = [c for c in table if not _is_transcript_id(c[0]) and not finder.n_found(c[1])]
        if not others:
            raise InputError(
                f"{path}: has no column of genes beside {quoted(key)}. Give a GTF file, or a table "
                f"of transcripts and their genes, as {setting('annotation')}."
            )
        likely = headings.ranked([heading for heading, _ in others], _SUMMED_BY)
        genes = others[likely[0] if likely else 0][1]
    found: dict[str, str] = {}
    for name, gene in zip(listed, genes, strict=True):
        if gene.lower() not in EMPTY:
            for row in finder.rows(name):
                if row == name or row not in found:
                    found[row] = gene
    return found


class _RowFinder:
    """Finds the rows that an annotation names, apart from case, version or a joined symbol."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names, self.exact = names, set(names)
        self.spelled = spellings(dict.fromkeys(names))
        for name in dict.fromkeys(names):
            # Of a protein group, the leading protein.
            if ids := compound.ids_within(name).get(compound.ID):
                self.spelled.setdefault(loose_name(ids[0]), []).append(name)

    def rows(self, cell: str) -> list[str]:
        return self.spelled.get(loose_name(cell), [])

    def row(self, cell: str) -> str:
        return cell if cell in self.exact else next(iter(self.rows(cell)), "")

    def n_found(self, cells: Iterable[str]) -> int:
        return len(self.spelled.keys() & map(loose_name, cells))


def _key_column(path: Path, table: Columns, finder: _RowFinder) -> int:
    """The column that names the most rows."""
    found = [finder.n_found(cells) for _, cells in table]
    if not any(found):
        theirs = list(dict.fromkeys(cells[0] for _, cells in table if cells and cells[0]))
        shown = f" It has names such as {examples(theirs[:3])}." if theirs else ""
        raise InputError(
            f"{path}: names none of the expression table's rows ({examples(finder.names, 3)})."
            f"{shown} As {setting('annotation')}, give the GTF file that the reads were counted "
            "with, or a table with these names in one column and their genes in another."
        )
    return found.index(max(found))


def _from_genome(path: Path, genome: Genome, finder: _RowFinder) -> tuple[str, IdTable]:
    """The kind of id that names the rows, and a line for each gene or transcript."""
    genes = list(genome.symbols)
    taken = set(genome.symbols.values())
    table = {"gene_id": genes, "gene_name": list(genome.symbols.values())}
    for kind, ids in genome.ids.items():
        # A synonym that is another gene's symbol means that gene.
        free = ([name for name in ids.get(gene, ()) if name not in taken] for gene in genes)
        table[kind] = [*map(" /// ".join, free)]
    keys = [*table.items(), ("transcript_id", list(genome.gene_of))]
    key, cells = keys[_key_column(path, keys, finder)]
    are_transcripts = key == "transcript_id"
    if are_transcripts:
        line_of = {gene: line for line, gene in enumerate(genes)}
        lines = [line_of[gene] for gene in genome.gene_of.values()]
        table = {kind: [column[line] for line in lines] for kind, column in table.items()}
    columns: dict[str, Sequence[str]] = {kind: table[kind] for kind in table if kind != key}
    rows = [*map(finder.row, cells)]
    return key, IdTable(rows, columns, table["gene_name"], n_gene_columns=int(are_transcripts))


def _from_gaf(path: Path, finder: _RowFinder, encoding: str | None) -> IdTable:
    """A line for each name by which a row is known. The rows stay genes of their own."""
    genes = list(dict.fromkeys(gene for gene, _ in gaf.annotations(path, encoding)))
    names_of = gaf.names_in_table(genes, Naming(finder.names))
    lines = [(name, gene) for gene, names in names_of.items() for name in names]
    names, symbols = [name for name, _ in lines], [gene.symbol for _, gene in lines]
    _key_column(path, [("names", names)], finder)
    # A database's bare numbers would be taken for Entrez ids.
    ids = [f"{gene.database}:{gene.id}" if gene.id.isdigit() else gene.id for _, gene in lines]
    return IdTable([*map(finder.row, names)], {"symbol": symbols, "id": ids}, symbols, 0)


def _report(path: Path, key: str, ids: IdTable, finder: _RowFinder) -> Remarks:
    n_listed = len(set(ids.rows) - {""})
    listed = f"{n_listed:,} of {count(len(finder.exact), 'row name')}"
    remarks = Remarks(
        [
            f"{path.name} lists {listed}, under {quoted(key)}. "
            f"Labels can match {columns(ids.columns)}."
        ]
    )
    if 2 * n_listed < len(finder.exact):
        remarks.warnings.append(
            f"{path.name} lists only {listed}. "
            "Check that it is the annotation of this table's genome or platform."
        )
    return remarks


def _is_transcript_id(heading: str) -> bool:
    return headings.is_a(heading, _TRANSCRIPT)


def _are_parts(heading: str, cells: list[str], keys: list[str], come_first: bool) -> bool:
    """Whether a column lists several transcripts for each key, as a tx2gene table's first does."""
    if headings.is_a(heading, SYMBOL, GENE_ID) or len(set(cells)) < len(cells):
        return False
    if all(map(_ENSEMBL_TRANSCRIPT.match, cells)):
        return all(map(_ENSEMBL_GENE.match, keys)) or len(set(keys)) < len(keys)
    return (come_first or _is_transcript_id(heading)) and len(set(keys)) < len(keys)
