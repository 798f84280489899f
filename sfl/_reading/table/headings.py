"""The words by which people head their columns, and finding a column by them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

from sfl._errors import InputError
from sfl._reading.options import FormatOptions
from sfl._reading.tools import TOOLS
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
FILE = ("(\\w+_)?(files?|file_?names?|(file)?paths?|dir(ectory)?|folder)",)
_UNIT = "(s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?|wks?|weeks?|months?|years?)"
AGE = (f"age(_in)?(_{_UNIT})?",)
TIME = (
    f"times?(_in)?(_?{_UNIT})?",
    f"time_?points?(_in)?(_?{_UNIT})?",
    "zt|ct|(zeitgeber|circadian|sampling|collection|harvest|treatment|elapsed)_time(_\\w+)?",
    "(incubation|exposure|induction|infection|pert)_time|(treatment_|exposure_)?duration",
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
    "(individual|subject|donor|patient|participant|mouse|animal)(_?(id|no|number))?",
    "(batch|lane|plate|well)(_?id)?",
)
# Samples with one of these in common are more alike than others.
BLOCK = ("block(_?id)?", REPLICATE[1], "(\\w+_)?(batch|plate)(_?(id|no|number))?")
# What the lanes or runs of one sample share.
LIBRARY = ("library(_?(id|name))?|(comment_)?(ena_experiment|technical_replicate_group)",)
# How a sample was handled, which makes no course.
TECHNICAL = (
    "(\\w+_)?(batch|lane|run|flow_?cell|plate|slide|chip|barcode|date|operator|rin|strandedness"
    "|instrument|extraction|cage|litter|fastq|file|rep|replicate|library|reads?)(_?\\d|_\\w+)?",
    "(pool|block|tank)(_?id)?",
    *LIBRARY,
)
# What differs between any two animals or cultures, and makes courses only by design.
TRAIT = (
    *AGE,
    "sex|gender|(body_?)?weight(_\\w+)?|bmi|passage(_\\w+)?|notes?|comments?|remarks?|qc",
)
# Records that may spell out a sample's whole design, as its name does.
NAME = ("title|source_name(_ch2)?|characteristics|description|(sample_?)?(name|label)",)
CONDITION = (
    "course|series|experiment|cond(ition)?s?|group|treat(ment|ed)?|agent|stimul\\w+|infection",
    "genotype(_variation)?|strain|tissue|organ|cell_?(line|type)|dose|conc(entration)?|diet|protocol|stress",
    "(growth_protocol|disease(_state)?|temperature|medium|drug|species|(treatment|sample)_group)",
)
# Numbers that describe a gene, and are no sample.
ANNOTATION = (
    "chr(om(osome)?)?|start|end|stop|strand|(\\w+_)?length|width|gc(_content)?|gweight|gorder",
    "([a-z_]+_)?([pq]_?val(ue)?|padj|fdr|mean|sd|median|total|sum)|log2_?(fc|foldchange)",
)
KIND_OF_VALUE = (
    "[pq]_?val(ue)?s?|padj|fdr|mean|avg|average|median|sd|stdev|sem?|var(iance)?|(log2?_?)?fc"
    "|counts?|tpm|[fr]pkm|cpm|detection",
)
STATISTIC = (
    f"(\\w+_)?({KIND_OF_VALUE[0]}|stat|score|rank|fold|max|range|cv|amp|amplitude"
    "|phase|lag|period|peak)(_\\w+)?|(\\w+_)?[pq]|[tfb]",
)
# A spreadsheet's sums, and the tools' own, which survive when their files are pasted together.
_TOTALS = ["(?i:(grand )?totals?:?)|Sum|Mean|Average", *(t.totals for t in TOOLS if t.totals)]
SUMMARY = re.compile("|".join(_TOTALS))
RENAMED = "sheet_"  # Goes before a sheet's heading that is also one of sfl's own.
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


def make_unique(names: list[str]) -> list[str]:
    """Number the repeats.

    >>> make_unique(["a", "b", "a", "a#2"])
    ['a', 'b', 'a#3', 'a#2']
    """
    taken = set(names)
    if len(taken) == len(names):
        return names
    seen: Counter[str] = Counter()
    unique = []
    for name in names:
        seen[name] += 1
        while seen[name] > 1 and f"{name}#{seen[name]}" in taken:
            seen[name] += 1
        unique.append(name if seen[name] == 1 else f"{name}#{seen[name]}")
    return unique


def as_dict(columns: Iterable[tuple[str, list[str]]]) -> dict[str, list[str]]:
    """Columns by heading. A repeated heading gets a prime, which leaves its kind as it is."""
    found: dict[str, list[str]] = {}
    for heading, column in columns:
        while heading in found:
            heading += "'"
        found[heading] = column
    return found


@lru_cache(4096)
def is_a(heading: str, *kinds: tuple[str, ...]) -> bool:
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


def parted(header: Sequence[str], names: Iterable[str]) -> list[str]:
    """The names parted at their commas, except for one that is a heading with its comma.

    >>> parted(["sex", "age, years"], ["sex, RIN", "age, years"])
    ['sex', 'RIN', 'age, years']
    """
    parts = []
    for name in names:
        is_whole = any("," in header[i] for i in named(header, name))
        parts += [name] if is_whole else [part.strip() for part in name.split(",")]
    return list(filter(None, parts))


def listed(header: Sequence[str], names: Iterable[str]) -> list[str]:
    """The headings that `names` stand for, also as an SDRF spells them or as sfl renamed them."""
    found = []
    for name in parted(header, names):
        spellings = name, RENAMED + name, re.sub(r".*\[(.*)\]$", r"\1", name)
        found += [header[i] for spelling in spellings for i in named(header, spelling)][:1]
    return found


def places(header: Sequence[str], names: Iterable[str]) -> list[int]:
    """The columns of `listed`."""
    return [header.index(heading) for heading in listed(header, names)]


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
    place: str, header: Sequence[str], options: FormatOptions
) -> tuple[int | None, int | None]:
    """The column that `gene_column` names, and that of labels, unless a labels file is meant."""
    gene, wanted = None, options.gene_column
    if wanted and (not options.has_labels or named(header, wanted)):
        gene = find(place, header, (), wanted, "gene_column")
    if options.has_labels:
        return gene, None
    return gene, find(place, header, LABEL, options.label_column, "label_column")
