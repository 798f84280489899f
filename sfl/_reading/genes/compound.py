"""Names that hold several ids: a protein group, or an id joined to a symbol."""

import re

from sfl._reading.genes.columns import split_ids

# The kinds of id within a name, as messages call them. The surest is first.
ID, GENE_ID, SYMBOL = "id in the name", "gene id in the name", "symbol in the name"

# With its version, and the marks of GENCODE's lifted genes and of their copies on the Y chromosome.
_ENSEMBL = re.compile(r"(?<![A-Za-z])(ENS[A-Z]+\d{6,}(?:\.\d+)?)(?:_\d+(?![^_|\s]))?(?:_PAR_Y)?")
_NO_SYMBOL = re.compile(r"gene|transcript|NA|E?\d*")  # E001 numbers an exon.
_SYMBOL_AND_ENTREZ = re.compile(r"([^\s|;]+)(?:\|(\d+)| \((\d+)\))")
_UNIPROT_ENTRY = re.compile(r"\b(?:sp|tr)\|")
_UNIPROT_ISOFORM = re.compile(r"([A-Z]\d[A-Z\d]{3}\d(?:[A-Z][A-Z\d]{2}\d)?)-\d+")
_MAY_HOLD_IDS = re.compile(r"ENS[A-Z]+\d|[;,|(]|//|\d-\d")
# As BRAKER, Trinity, TransDecoder, MAKER and Phytozome name a gene's transcripts and proteins.
_ISOFORM_ENDING = re.compile(r"(\.\d+|\.p|[._-]([tTpPi]|mRNA-?)\d+|-[RP][A-Z])$")
_MOST_ENDINGS = 3
_GENCODE_FIELDS = 8  # In the name of a transcript's sequence.


def ids_within(name: str) -> dict[str, list[str]]:
    """The ids in a name, by kind. A plain name has none.

    >>> ids_within("ENSG00000000003.4_TSPAN6")
    {'id in the name': ['ENSG00000000003.4'], 'symbol in the name': ['TSPAN6']}
    >>> ids_within("P04637-2;Q53GA5")
    {'id in the name': ['P04637-2', 'Q53GA5', 'P04637']}
    >>> ids_within("ENSG00000000003.4"), ids_within("ARG5,6")
    ({}, {})
    """
    if name.isalnum() or not _MAY_HOLD_IDS.search(name):
        return {}
    fields = name.split("|")
    if len(fields) >= _GENCODE_FIELDS and name.startswith("ENS"):
        return {ID: fields[:1], GENE_ID: fields[1:2], SYMBOL: fields[5:6]}
    if len(ensembl := _ENSEMBL.findall(name)) == 1:
        if ensembl == [name]:
            return {}
        rest = _ENSEMBL.sub("", name).strip(" _|:;,/~()[]-.")
        return {ID: ensembl} if _NO_SYMBOL.fullmatch(rest) else {ID: ensembl, SYMBOL: [rest]}
    if found := _SYMBOL_AND_ENTREZ.fullmatch(name):
        symbol, entrez = found[1], found[2] or found[3]
        return {ID: [entrez]} if symbol == "?" else {ID: [entrez], SYMBOL: [symbol]}
    members = ensembl or split_ids(_UNIPROT_ENTRY.sub("", name))
    members += [found[1] for member in members if (found := _UNIPROT_ISOFORM.fullmatch(member))]
    return {} if members in ([], [name]) else {ID: list(dict.fromkeys(members))}


def stems(name: str) -> list[str]:
    """What the name would be the product of, if it is a transcript's or a protein's.

    >>> stems("TRINITY_DN1_c0_g1_i2.p1"), stems("NKX2-1")
    (['TRINITY_DN1_c0_g1_i2', 'TRINITY_DN1_c0_g1'], [])
    """
    found: list[str] = []
    while len(found) < _MOST_ENDINGS and (ending := _ISOFORM_ENDING.search(name)):
        name = name[: ending.start()]
        found.append(name)
    return [stem for stem in found if stem and not stem.isdigit()]
