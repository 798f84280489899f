"""The genes and transcripts of a genome annotation: a GTF or GFF3 file.

Such a file has millions of lines, nearly all for exons. They are passed over unparsed.
"""

import re
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from io import TextIOWrapper
from itertools import chain, islice
from pathlib import Path
from typing import cast
from urllib.parse import unquote

from sfl._errors import InputError
from sfl._files.text import MAX_LINE_BYTES, TextFile, check_size, examine, first_bytes

MAX_BYTES = 16 * 2**30
_BLOCK_CHARACTERS = 2**18

_Lines = Iterable[tuple[int, str]]  # With their numbers.
_Attributes = dict[str, str]  # Several values have commas between them.

_START = re.compile(
    rb"(?m)^\W*#g[ft]f-version|^([^\t\n]*\t){3}\d+\t\d+\t[^\t\n]*\t[-+.?]\t[.012]\t"
)
_IS_GTF = re.compile(r'(?:^"?|; *)(?:gene|transcript)_id +[^=]')
_GTF_ATTRIBUTE = re.compile(r'(\w+) +(?:"([^"]*)"|([^\s;"]+))')
_GTF_TRANSCRIPT = re.compile(r'\btranscript_id +(?:"[^"]+"|[^\s;"]+;)')
_GTF_GENE = re.compile(r'\bgene_id +"([^"]+)"')
_PROTEIN = re.compile(r'protein_id(?<!_protein_id)[ =]"*([^";\s]+)')
_PARENT = re.compile(r"Parent=([^;,]+)")
_PART = re.compile(r"(?i).*(exon|intron|utr|codon|region|match|selenocysteine|polypeptide)")
_GENE_LIKE = re.compile(r"(?i).*(gene|gene_segment|rna|transcript|cds)")
_PREFIX = re.compile(r"(?i)^(gene|transcript|rna|cds)[:-]")  # Of Ensembl's and NCBI's `ID`.
_SYMBOL = ("gene_name", "gene_symbol", "gene", "ref_gene_name", "symbol", "Name")
_SYNONYM = ("gene_synonym", "Alias")
_OTHER_IDS = ("locus_tag", "old_locus_tag", "ref_gene_id", "ID")


@dataclass
class Genome:
    """Each mapping is by gene id, but for the transcripts."""

    symbols: dict[str, str] = field(default_factory=dict)  # Of every gene; empty if it has none.
    ids: dict[str, dict[str, list[str]]] = field(default_factory=dict)  # For each kind of id.
    gene_of: dict[str, str] = field(default_factory=dict)  # By transcript.

    def add_gene(self, gene: str, attributes: _Attributes) -> None:
        if self.symbols.get(gene):
            return
        self.symbols[gene] = _first(attributes, _SYMBOL)
        ids = {kind: attributes.get(kind, "") for kind in _OTHER_IDS}
        ids["synonym"] = _first(attributes, _SYNONYM)
        references = _first(attributes, ("Dbxref", "db_xref"))
        ids["GeneID"] = ",".join(re.findall(r"\bGeneID:(\d+)", references))
        for kind, text in ids.items():
            if text and text != gene:
                self.ids.setdefault(kind, {})[gene] = re.split(",|%2C", text)


def is_gff(path: Path) -> bool:
    start = first_bytes(path).replace(b"\0", b"")
    # The comments at its head may be longer than this.
    is_named = bool({".gtf", ".gff", ".gff3"} & set(path.suffixes[-2:])) and start[:1] == b"#"
    return is_named or bool(_START.search(start))


def read_gff(path: Path) -> Genome:
    """The last file is remembered, since it first sums transcripts and then names the genes."""
    status = path.stat()
    return _read(path, (path.resolve(), status.st_mtime_ns, status.st_size))


def genes_of_products(path: Path) -> dict[str, str]:
    """The gene of each transcript and protein. The proteins take a second pass."""
    genome = read_gff(path)
    # A bacterium's protein may hang on its gene, with no transcript between them.
    gene_of = {own: gene for gene, ids in genome.ids.get("ID", {}).items() for own in ids}
    gene_of |= {gene: gene for gene in genome.symbols} | genome.gene_of
    products = dict(genome.gene_of)
    for _, line in _features(path):
        if "\tCDS\t" in line and (protein := _PROTEIN.search(line)):
            parent = _GTF_GENE.search(line) or _PARENT.search(line)
            if parent and (gene := gene_of.get(unquote(parent[1]))):
                products.setdefault(unquote(protein[1]), gene)
    return products


@lru_cache(1)
def _read(path: Path, version: object) -> Genome:
    features = _features(path)
    is_gtf = any(_IS_GTF.search(line.rpartition("\t")[2]) for _, line in islice(features, 1000))
    features.close()
    genome = (_read_gtf if is_gtf else _read_gff3)(path, _features(path))
    if not genome.symbols:
        raise InputError(
            f"{path}: names no gene. In a GTF file, the last column has gene_id; in a GFF3 file, "
            "genes have an ID. Give the genome's annotation of genes."
        )
    return genome


def _features(path: Path) -> Generator[tuple[int, str], None, None]:
    for number, line in enumerate(chain.from_iterable(_blocks(path)), 1):
        if line and line[0] not in "#>":
            yield number, line
        elif line.startswith(("##FASTA", ">")):
            return


def _blocks(path: Path) -> Iterator[list[str]]:
    """The lines, in one pass. Ids are ASCII, so only UTF-16 needs a search for the encoding."""
    wide = b"\0" in first_bytes(path)
    file = examine(path) if wide else TextFile(path, "utf-8-sig", n_lines=0)
    n_read, unfinished = 0, ""
    with file.open() as text:
        cast(TextIOWrapper, text).reconfigure(errors="replace")
        while block := text.read(_BLOCK_CHARACTERS):
            check_size(path, n_read := n_read + len(block), MAX_BYTES)
            lines = block.split("\n")
            lines[0] = unfinished + lines[0]
            if len(unfinished := lines.pop()) > MAX_LINE_BYTES:
                raise InputError(
                    f"{path}: has a line longer than the limit of {MAX_LINE_BYTES // 2**20} MB. "
                    "Check that it is the right file."
                )
            yield lines
    yield [unfinished]


def _read_gtf(path: Path, lines: _Lines) -> Genome:
    genome = Genome()
    last_transcript = "\n"  # As its lines spell it. No line holds this.
    for number, line in lines:
        if last_transcript in line or not (cells := _cells(path, number, line)):
            continue
        text = cells[8]
        if text.startswith('"'):  # Saved by a spreadsheet.
            text = text[1:-1].replace('""', '"')
        known = _GTF_GENE.search(text)
        if known and genome.symbols.get(known[1]):
            gene = known[1]
        else:
            attributes = _gtf_attributes(text)
            if not (gene := attributes.get("gene_id", "")):
                continue
            genome.add_gene(gene, attributes)
        if transcript := _GTF_TRANSCRIPT.search(text):
            last_transcript = transcript[0]
            genome.gene_of.setdefault(last_transcript.split(None, 1)[1].strip('";'), gene)
    return genome


def _gtf_attributes(text: str) -> _Attributes:
    attributes: _Attributes = {}
    for name, quoted, bare in _GTF_ATTRIBUTE.findall(text):
        value = quoted or bare
        repeats = name in ("db_xref", "gene_synonym", "old_locus_tag") and name in attributes
        attributes[name] = f"{attributes[name]},{value}" if repeats else value
    return attributes


def _read_gff3(path: Path, lines: _Lines) -> Genome:
    genome = Genome()
    genes: dict[str, str] = {}  # By `ID`.
    parents: dict[str, str] = {}  # Likewise. A parent may come after its children.
    transcripts: dict[str, str] = {}  # The `ID` for each of their names.
    shown_names: dict[str, str] = {}  # Likewise. Phytozome names its sequences by `Name`.
    last_parent = "\n"
    for number, line in lines:
        if last_parent in line or not (cells := _cells(path, number, line)) or _is_part(cells[2]):
            continue
        attributes = dict(pair.strip().partition("=")[::2] for pair in cells[8].split(";"))
        if not (own := attributes.get("ID", "")):
            continue
        if parent := attributes.get("Parent", "").partition(",")[0]:
            parents[own] = parent
            # Most of the lines that follow are this transcript's parts.
            last_parent = f"Parent={own};" if "primary" not in cells[2] else "\n"
        elif _GENE_LIKE.fullmatch(cells[2]):
            genes[own] = gene = unquote(_gene_id(attributes))
            genome.add_gene(gene, attributes)
            genome.symbols[gene] = unquote(genome.symbols[gene])
        if parent or "gene" not in cells[2]:
            for name in (attributes.get("transcript_id"), _PREFIX.sub("", own), own):
                if name:
                    transcripts.setdefault(unquote(name), own)
            shown_names.setdefault(unquote(attributes.get("Name", own)), own)
    for name, own in (shown_names | transcripts).items():
        # A mature miRNA is part of a transcript, which is part of a gene.
        parent = parents.get(own, own)
        if gene := genes.get(parents.get(parent, parent), ""):
            genome.gene_of[name] = gene
    return genome


def _gene_id(attributes: _Attributes) -> str:
    """The id that the same source's GTF file has. NCBI's is the locus tag, or else the symbol."""
    names = ("locus_tag", "gene") if "gbkey" in attributes else ("gene_id", "geneID")
    return _first(attributes, names) or _PREFIX.sub("", attributes["ID"])


@lru_cache(256)
def _is_part(feature: str) -> bool:
    return bool(_PART.fullmatch(feature))


def _cells(path: Path, number: int, line: str) -> list[str]:
    """Empty for a line that holds no feature."""
    cells = line.split("\t", 9)
    if len(cells) >= 9:
        return cells
    if not line.strip() or line.startswith(("track ", "browser ")):
        return []
    raise InputError(
        f"{path}, line {number}: has {len(cells)} of the 9 columns of a GTF or GFF3 file, which "
        "have tabs between them. If the file is cut off, download it again."
    )


def _first(attributes: _Attributes, names: Iterable[str]) -> str:
    return next((attributes[name] for name in names if attributes.get(name)), "")
