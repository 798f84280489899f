"""The words by which people head their columns, and finding a column by them."""

import re
import unicodedata
from collections.abc import Sequence

from sfl._errors import InputError
from sfl._reading.request import Request
from sfl._wording import columns, quoted, setting

# Each is a list of patterns for a `key`, the likeliest first.
GENE = (
    "genes?",
    "(gene|feature|probe|probeset|transcript|target|tracking|protein|locus)_?(id|identifier)s?",
    "id|id_ref|uid|uniqid|y?orf|cyc_?id|ensembl(_\\w+)?|entrez\\w*|locus(_tag)?|gid|clid",
    "(gene_?)?(name|symbol)s?|probe(_?set)?(_id|_?name)?|feature|transcript|protein|identifier",
    "row_?names?|accession|systematic_name",
)
LABEL = ("labels?", "class(es)?|(class|gene)_label")
LOOSE_LABEL = (*LABEL, "phase|cluster|group|category|module|type|pattern")
SAMPLE = (
    "samples?",
    "sample_?(id|name)s?",
    "columns?|(geo_)?accession|gsm|run|library|array|file(_?name)?|id|name",
)
_UNIT = "(s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?|wks?|weeks?|months?|years?)"
AGE = (f"age(_in)?(_{_UNIT})?",)
TIME = (
    f"times?(_in)?(_?{_UNIT})?",
    f"time_?points?(_in)?(_?{_UNIT})?",
    "zt|ct|(zeitgeber|circadian|sampling|collection|harvest|treatment|elapsed)_time(_\\w+)?",
    "(time(_?point)?|minutes?|hours?|days?|weeks?)_(post|after|since|of)_\\w+|time_(zt|ct)",
    "t|tp|mins?|minutes?|hrs?|hours?|days?|weeks?|[hd]p[a-z]",
    *AGE,
)
UNIT = ("(time_?)?units?",)
VALUE = (
    "values?",
    "(gene_)?expr(ession)?(_?(value|level))?|level|abundance|intensity|signal|measurement|y",
    "(\\w+_)?(counts?|tpm|[fr]pkm|cpm|ratio|vst|rlog)|log2?_?(fc|ratio|cpm|tpm|expr\\w*)",
)
REPLICATE = (
    "((bio|tech)[a-z]*_?)?rep(l|licate)?s?(_?(id|no|number))?",
    "(batch|lane|individual|subject|donor|patient|mouse|animal|plate|well)(_?id)?",
)
CONDITION = (
    "course|series|experiment|cond(ition)?s?|group|treat(ment|ed)?|agent|stimul\\w+|infection",
    "genotype(_variation)?|strain|tissue|organ|cell_?(line|type)|dose|conc(entration)?|diet|protocol|stress",
    "(growth_protocol|disease(_state)?|temperature|medium|drug|species|(treatment|sample)_group)",
)
# Numbers that describe a gene, and are no sample.
ANNOTATION = (
    "chr(om(osome)?)?|start|end|stop|strand|(\\w+_)?length|width|gc(_content)?|gweight|gorder",
    "([a-z_]+_)?([pq]_?val(ue)?|padj|fdr|mean|sd|median|total|sum)|basemean|log2_?(fc|foldchange)",
)
_UNSEEN = re.compile("[\u200b\u200e\u200f\u2060\ufeff\xad]")


def tidy(cell: str) -> str:
    """A name without stray spaces, or the apostrophe that keeps it from being a formula."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", _UNSEEN.sub("", cell))
    cell = " ".join(cell.split())
    return cell[1:] if cell[:2] in ("'=", "'+", "'-", "'@") else cell


def fold(name: str) -> str:
    """A name without its letter case or character width."""
    return unicodedata.normalize("NFKC", name).casefold()


def key(heading: str) -> str:
    """A heading without case or punctuation.

    >>> key(" Time (h)")
    'time_h'
    """
    return "_".join(re.findall(r"[^\W_]+", fold(heading)))


def is_a(heading: str, *kinds: Sequence[str]) -> bool:
    return bool(re.fullmatch("|".join(word for kind in kinds for word in kind), key(heading)))


def ranked(header: Sequence[str], kind: Sequence[str]) -> list[int]:
    """The columns of a kind, the likeliest first."""
    keys = [key(heading) for heading in header]
    found = (i for word in kind for i, text in enumerate(keys) if re.fullmatch(word, text))
    return list(dict.fromkeys(found))


def named(header: Sequence[str], name: str) -> list[int]:
    """The columns with this name: to the letter if there are any, else loosely."""
    exact = [i for i, heading in enumerate(header) if heading == tidy(name) != ""]
    return exact or [i for i, heading in enumerate(header) if key(heading) == key(name) != ""]


def find(
    place: str, header: Sequence[str], kind: Sequence[str], name: str | None, option: str
) -> int | None:
    """The column that the user named, which must exist, or else the likeliest of a kind."""
    found = named(header, name) if name else ranked(header, kind)
    if name and not found:
        raise InputError(
            f"{place}: has no column {quoted(name)}. Set {setting(option)} to one of "
            f"{columns(header)}."
        )
    if found and header.count(header[found[0]]) > 1:
        raise InputError(
            f"{place}: several columns are headed {quoted(header[found[0]])}. Rename all but one."
        )
    return found[0] if found else None


def gene_and_label(
    place: str, header: Sequence[str], request: Request
) -> tuple[int | None, int | None]:
    """The column that `gene_column` names, and that of labels, unless a labels file is meant."""
    gene, wanted = None, request.gene_column
    if wanted and (not request.has_label_file or named(header, wanted)):
        gene = find(place, header, (), wanted, "gene_column")
        request.table_has_gene_column = True
    if request.has_label_file:
        return gene, None
    return gene, find(place, header, LABEL, request.label_column, "label_column")
