"""What common tools write. To know another tool, add an entry to TOOLS.

A pattern is a regular expression for a whole heading or cell, in any letter case. A space in it
also stands for the dot or underscore that R and others write in its place.
This module imports nothing heavy, for the Snakefile's sake.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache

from sfl._fields import Quantity

COUNTS = Quantity(kind="counts", zeros="measured")
ESTIMATED_COUNTS = Quantity(kind="estimated counts", zeros="measured")
INTENSITIES = Quantity(kind="intensities", zeros="missing")
TPM = Quantity(kind="linear", zeros="measured")


@dataclass(frozen=True, eq=False)
class Values:
    """The columns that hold one quantity."""

    title: str  # By which `value_column` chooses it.
    heading: str  # A group named `sample` holds the sample's name.
    quantity: Quantity | None = None  # None: it must be told from the values.


@dataclass(frozen=True, eq=False)
class Tool:
    name: str
    signs: tuple[str, ...]  # Each matches a heading of its tables.
    ids: tuple[str, ...]  # The column that names the rows: the first that is there.
    values: tuple[Values, ...]  # The first that is there is read.
    about: str = ""  # Columns that are no samples.
    statistics: str = ""  # Likewise, but they may carry a contrast's name, as in logFC.day2.
    # Where a table has a row for each sample and gene: the columns that name the sample.
    sample_columns: tuple[str, ...] = ()
    at_most: dict[str, float] = field(default_factory=dict)  # There, what a sound row may have.
    # Rows that are no genes: in a column with such a heading, they have such a cell.
    no_genes: dict[str, str] = field(default_factory=dict)
    totals: str = ""  # The names of its rows of totals.
    file_ending: str = ""  # How it names one sample's file, if it does.
    one_sample: bool = False  # Whether its files never hold more.
    transcripts: bool = False  # Whether its rows are transcripts.


ANY = ".+"
_SAMPLE = "(?P<sample>.+)"
_RAW_FILE = r"(.*[/\\])?(?P<sample>.+?)(\.(raw|d|mzml|wiff2?|dia|htrms))+|.+"
_CONTAMINANT = "(contam|cont|rev)_.*|crap-.*"
_RSEM_VALUES = (
    Values("expected_count", "expected count", ESTIMATED_COUNTS),
    Values("TPM", "TPM", TPM),
    Values("FPKM", "FPKM", TPM),
)

# These two write no header. `formats/one_sample.py` tells them by their rows.
STAR = Tool(
    "STAR",
    signs=(),
    ids=("gene",),
    values=tuple(Values(strand, strand, COUNTS) for strand in ("unstranded", "forward", "reverse")),
    totals="N_(unmapped|multimapping|noFeature|ambiguous)",
    file_ending=r"ReadsPerGene(\.out)?\.tab",
    one_sample=True,
)
HTSEQ = Tool(
    "htseq-count",
    signs=(),
    ids=("gene",),
    values=(Values("count", "count", COUNTS),),
    totals="(__)?(no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique)",
    one_sample=True,
)
# It writes one table for all samples, or one for each.
FEATURECOUNTS = Tool(
    "featureCounts",
    signs=("Geneid", "Chr", "Start", "End", "Strand", "Length"),
    ids=("Geneid",),
    values=(Values("counts", ANY, COUNTS),),
    about="Chr|Start|End|Strand|Length",
)

# The first that fits counts. Of a sample's files, too, that of the earliest entry is read.
TOOLS = (
    Tool(
        "RSEM",
        signs=("gene id", "transcript id.s.", "expected count"),
        ids=("gene id",),
        values=_RSEM_VALUES,
        file_ending=r"genes\.results",
        one_sample=True,
    ),
    Tool(
        "RSEM",
        signs=("transcript id", "gene id", "expected count", "IsoPct"),
        ids=("transcript id",),
        values=_RSEM_VALUES,
        file_ending=r"isoforms\.results",
        one_sample=True,
        transcripts=True,
    ),
    Tool(
        "salmon",
        signs=("Name", "Length", "TPM", "NumReads"),
        ids=("Name",),
        values=(Values("NumReads", "NumReads", ESTIMATED_COUNTS), Values("TPM", "TPM", TPM)),
        file_ending=r"(quant)?(\.genes)?\.sf",
        one_sample=True,
        transcripts=True,
    ),
    Tool(
        "kallisto",
        signs=("target id", "eff length", "est counts"),
        ids=("target id",),
        values=(Values("est_counts", "est counts", ESTIMATED_COUNTS), Values("tpm", "tpm", TPM)),
        file_ending=r"abundance\.(tsv|txt)",
        one_sample=True,
        transcripts=True,
    ),
    STAR,
    HTSEQ,
    FEATURECOUNTS,
    Tool(
        "DIA-NN",
        signs=("Run", "Protein Group", "PG MaxLFQ"),
        ids=("Protein Group",),
        values=(
            Values("PG.MaxLFQ", "PG MaxLFQ", INTENSITIES),
            Values("PG.Normalised", "PG Normalised", INTENSITIES),
            Values("PG.Quantity", "PG Quantity", INTENSITIES),
        ),
        sample_columns=("Run", "Channel"),
        at_most={"Decoy": 0, "PG Q Value": 0.05, "Global PG Q Value": 0.05},
        no_genes={"Protein Group": _CONTAMINANT},
    ),
    Tool(
        "DIA-NN",
        signs=("Protein Group|N Proteotypic Sequences", "Genes|Protein (Ids|Names)"),
        ids=("Precursor Id", "Protein Group", "Genes"),
        values=(Values("quantities", _RAW_FILE, INTENSITIES),),
        about="N (Proteotypic )?Sequences|Proteotypic|Precursor Charge",
        no_genes={"Protein Group": _CONTAMINANT},
    ),
    Tool(
        "MaxQuant",
        signs=("(Majority )?protein IDs|(LFQ|Reporter) intensity .+",),
        ids=("Protein IDs", "Majority protein IDs"),
        values=(
            Values("LFQ intensity", f"LFQ intensity {_SAMPLE}", INTENSITIES),
            # With named experiments, the columns without a name are sums over them.
            *(
                Values(title, f"{title} {channel}", INTENSITIES)
                for title in ("Reporter intensity corrected", "Reporter intensity")
                for channel in (r"\d+ .+", r"\d+")
            ),
            Values(
                "Ratio H/L normalized", f"Ratio H.L normalized (?!by experiment|unmod){_SAMPLE}"
            ),
            Values("Intensity", f"Intensity (?![LMH]$){_SAMPLE}", INTENSITIES),
            Values("iBAQ", f"iBAQ (?!peptides$|[LMH]$){_SAMPLE}", INTENSITIES),
        ),
        no_genes={
            "(Majority )?protein IDs": "(REV|CON)__.*",
            "Reverse|Decoy|(Potential )?contaminant|Only identified by site": r"\+",
        },
    ),
    Tool(
        "FragPipe",
        signs=(
            "Protein( ID)?",
            "Top Peptide Probability|Indistinguishable Proteins|.+ MaxLFQ Intensity",
            ".+ (Intensity|Spectral Count)",
        ),
        ids=("Modified Sequence", "Peptide Sequence", "Index", "Protein ID", "Protein"),
        values=(
            Values("MaxLFQ Intensity", f"{_SAMPLE} MaxLFQ Intensity", INTENSITIES),
            Values("Razor Intensity", f"{_SAMPLE} Razor Intensity", INTENSITIES),
            Values("Intensity", f"{_SAMPLE} Intensity", INTENSITIES),
            Values("Spectral Count", f"{_SAMPLE} Spectral Count", COUNTS),
        ),
        about="(Combined|Summarized) (Razor )?(Intensity|Spectral Count)"
        "|.*(Unique|Total) (Intensity|Spectral Count)",
        no_genes={"Protein": _CONTAMINANT},
    ),
    Tool(
        "FragPipe",  # Its TMT-Integrator, which writes logs unless told otherwise.
        signs=("Index", "ReferenceIntensity"),
        ids=("Index",),
        values=(Values("abundances", ANY),),
        about="NumberPSM|MaxPepProb|ReferenceIntensity|RefInt .+|Start|End|Spectrum Number",
        no_genes={"Index|Protein": _CONTAMINANT},
    ),
    # A table of results may carry raw counts, scaled ones or logs, so COUNTS is only a hint.
    Tool(
        "DESeq2",
        signs=("(.+ )?(base ?Mean|lfc ?SE)( .+)?",),
        ids=(),
        values=(
            Values("counts", ANY, COUNTS),
            Values("log2FoldChange", "(.+ )?log2 ?Fold ?Change( .+)?"),
        ),
        about="stat|weight|dispersion|maxCooks",
        statistics="base ?(Mean|Var)|log2 ?Fold ?Change|lfc ?SE|[ps].?value|p.?adj",
    ),
    Tool(
        "edgeR",
        signs=("(.+ )?log ?CPM( .+)?", "(.+ )?(P.?Value|FDR|FWER)( .+)?"),
        ids=(),
        values=(Values("counts", ANY, COUNTS), Values("logFC", "(.+ )?log2? ?FC( .+)?")),
        about="F|LR|log ?CPM",
        statistics="log2? ?FC|P.?Value|FDR|FWER",
    ),
    Tool(
        "limma",
        signs=("(.+ )?AveExpr( .+)?",),
        ids=(),
        values=(Values("expression", ANY), Values("logFC", "(.+ )?logFC( .+)?")),
        about="t|B|F",
        statistics="logFC|CI [LR]|AveExpr|P Value|adj P Val",
    ),
)


@dataclass(frozen=True)
class SheetFormat:
    """A standard for sample sheets. In its patterns, the group `name` says what a column holds."""

    name: str
    factors: str  # What the experiment varied.
    traits: str  # What else is known of a sample.
    unit: str  # Of the column before it.
    ids: str  # Columns that may name a table's samples.
    blank: str  # Cells that say nothing.
    channel: str  # Cells that name a label, where several samples share a run.


# MAGE-TAB's, as ArrayExpress, Expression Atlas and PRIDE write it.
SDRF = SheetFormat(
    "SDRF",
    factors=r"Factor ?Value ?[\[.] ?(?!Ontology Term)(?P<name>[^\]]+?) ?[\].]( ?\(.*\)| \d+)?",
    traits=r"((Sample )?Characteristics?|Parameter ?Value) ?[\[.] ?(?!Ontology Term)"
    r"(?P<name>[^\]]+?) ?[\].]",
    unit=r"Unit( ?[\[.].*)?",
    ids=r"Run|Assay|.+ (Name|File)|Comment ?[\[.].*(run|file|uri|name|sample|title|experiment).*",
    blank="not (available|applicable|specified)",
    channel=r"(TMT|iTRAQ)\w* ?\d+\w*",
)


def match(pattern: str, text: str) -> re.Match[str] | None:
    """See the head of this module.

    >>> match("LFQ intensity (?P<sample>.+)", "LFQ.intensity.WT_2h")["sample"]
    'WT_2h'
    """
    return _compiled(pattern).fullmatch(text) if pattern else None


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern.replace(" ", "[ ._]"), re.IGNORECASE)


def column(header: Sequence[str], *patterns: str) -> int | None:
    """The first column that matches the earliest of the patterns."""
    found = (i for pattern in patterns for i, text in enumerate(header) if match(pattern, text))
    return next(found, None)


def writers_of(header: Sequence[str]) -> list[Tool]:
    """The tools whose signs are all among these headings."""
    return [
        tool
        for tool in TOOLS
        if tool.signs and all(column(header, sign) is not None for sign in tool.signs)
    ]
