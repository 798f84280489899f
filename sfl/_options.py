"""Every option of an analysis, declared once: its Python type, its flag, its rule and its default.

`sfl.classify`, the command's parser and the config's schema are all built from these classes.
This module imports nothing heavy, for the sake of `--help` and the Snakefile.
"""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, TypedDict, get_args

Rule = dict[str, Any]  # JSON Schema. Its description finishes the sentence "It must be ...".
Normalize = Literal["auto", "counts", "linear", "ratios", "logs", "none"]
Level = Literal["auto", "abundance", "response"]
Zeros = Literal["auto", "missing", "measured"]
Cells = Literal["auto", "yes", "no"]
Binning = Literal["shared", "separate"]
Join = Literal["experiments", "conditions"]
Missing = Literal["auto", "drop", "keep"]
Orientation = Literal["genes_by_samples", "samples_by_genes"]
Decimal = Literal[".", ","]

NAME_PATTERN = r"^\w[\w.-]{0,99}$"  # Of a dataset or an experiment.

_TEXT: Rule = {"type": "string", "minLength": 1, "description": "some text"}
_FLAG: Rule = {"type": "boolean", "description": "true or false"}


class Option(NamedTuple):
    metavar: str  # Empty for a flag that takes no value.
    help: str
    rule: Rule = _TEXT
    default: Any = None
    repeated: bool = False  # Whether the flag may be given several times.


def _rule(kind: str | list[str], description: str, **limits: Any) -> Rule:
    return {"type": kind, "description": description, **limits}


def _texts(description: str) -> Rule:
    return _rule(["string", "array"], description, minLength=1, minItems=1, items=_TEXT)


def _count(least: int) -> Rule:
    return _rule("integer", f"a whole number from {least}", minimum=least)


def _one_of(choices: Any) -> Rule:
    return {"enum": list(get_args(choices))}


_COLUMNS = _texts("a column's name, or a list of names")


class _Companions(TypedDict, total=False):
    """Python takes these by position, and as objects too."""

    labels: Annotated[
        Any,
        Option(
            "FILE",
            "known genes: a table of genes and classes, one class's list, a GMT file, a GAF with "
            "--ontology, or an enrichment tool's table; may be repeated",
            _texts("a file, or a list of files"),
            repeated=True,
        ),
    ]
    samples: Annotated[
        Any, Option("FILE", "a sheet with each sample's time, and any condition or donor")
    ]


class Reading(TypedDict, total=False):
    """Arguments of `read_timecourse`."""

    classes: Annotated[
        str | Iterable[str] | None,
        Option(
            "A,B,...",
            "the classes to use, in the order to show them",
            _texts("a list of classes"),
        ),
    ]
    annotation: Annotated[
        str | Path | None,
        Option(
            "FILE",
            "each row's gene and symbol: a GTF, GFF3 or GAF file, a table, or a GEO platform",
        ),
    ]
    ontology: Annotated[
        str | Path | None,
        Option("FILE", "go-basic.obo, for a GO annotation file (GAF) or a table of GO ids"),
    ]
    course: Annotated[
        str | Iterable[str] | None,
        Option(
            "NAME,...",
            "which samples: courses, columns or a pattern; * pools them all (default: each course)",
            _texts("a name, a pattern, or a list of courses or columns") | {"minItems": 0},
        ),
    ]
    times: Annotated[
        Iterable[float | str] | Mapping[str, float | str] | None,
        Option(
            "T1,T2,...",
            "a time for each column",
            _rule(
                ["array", "object"],
                "a list with a time for each column, or column: time lines",
                items=_TEXT,
                additionalProperties=_TEXT,
            ),
        ),
    ]
    sheet: Annotated[str | None, Option("NAME", "the worksheet of a workbook")]
    gene_column: Annotated[
        str | None, Option("NAME", "the column of gene names, in the table or in the labels")
    ]
    label_column: Annotated[
        str | None, Option("NAME", "the column of classes; in a scan, that of the sets")
    ]
    time_column: Annotated[
        str | None, Option("NAME", "the samples' column of times, in the sheet or in the table")
    ]
    course_column: Annotated[
        str | Iterable[str] | None,
        Option(
            "A,B,...",
            "the column of conditions, several crossed ones, or none; each combination is a course",
            _COLUMNS,
        ),
    ]
    block_column: Annotated[
        str | Iterable[str] | None,
        Option("A,B,...", "the columns of subjects or batches; none ignores any", _COLUMNS),
    ]
    covariates: Annotated[
        str | Iterable[str] | None,
        Option("A,B,...", "further columns to allow for, such as sex or RIN", _COLUMNS),
    ]
    value_column: Annotated[
        str | None,
        Option("NAME", "the column of values in a long table, or which of a tool's quantities"),
    ]
    layer: Annotated[
        str | None, Option("NAME", "the layer of an h5ad file to read; for cells, also X or raw")
    ]
    cells: Annotated[
        Cells | bool | None,
        Option("YES|NO", "whether an h5ad file holds single cells, to be summed", _one_of(Cells)),
    ]
    sample_column: Annotated[str | None, Option("NAME", "the column of each cell's replicate")]
    bins: Annotated[
        int | None,
        Option(
            "N",
            "the number of bins of pseudotime",
            _count(2),
        ),
    ]
    binning: Annotated[
        Binning | None,
        Option("WAY", "whether the bins are shared by the courses, or separate", _one_of(Binning)),
    ]
    orientation: Annotated[
        Orientation | None,
        Option(
            "WAY",
            "genes_by_samples or samples_by_genes, if the file does not show it",
            _one_of(Orientation),
        ),
    ]
    decimal: Annotated[Decimal | None, Option("MARK", "the decimal mark, . or ,", _one_of(Decimal))]
    encoding: Annotated[str | None, Option("NAME", "the text encoding, such as cp1252")]
    sha256: Annotated[
        str | None,
        Option(
            "HASH",
            "the file's hash; needed when EXPRESSION is a URL",
            _rule("string", "a SHA-256 hash of 64 hex digits", pattern="^[0-9a-fA-F]{64}$"),
        ),
    ]


class TableReading(_Companions, Reading, total=False):
    """All that `read_timecourse` takes besides the table."""


class Joining(TypedDict, total=False):
    """What several tables are to each other."""

    join: Annotated[
        Join | None,
        Option(
            "WAY",
            "whether several tables are experiments (the default), or the conditions of one",
            _one_of(Join),
        ),
    ]


class Preparing(TypedDict, total=False):
    """The fields of `Preparation`."""

    normalize: Annotated[
        Normalize,
        Option(
            "KIND",
            "what the values are: counts, linear, ratios or logs; none leaves them alone",
            _one_of(Normalize),
            "auto",
        ),
    ]
    log: Annotated[bool, Option("", "take log2(value + 1), whatever the values are", _FLAG, False)]
    center: Annotated[bool, Option("", "subtract each gene's mean in each course", _FLAG, False)]
    level: Annotated[
        Level,
        Option(
            "MEANING",
            "what a gene's mean value is: its abundance, or its response (as in ratios)",
            _one_of(Level),
            "auto",
        ),
    ]
    zeros: Annotated[
        Zeros,
        Option("WAY", "whether a zero is missing or measured", _one_of(Zeros), "auto"),
    ]
    missing: Annotated[
        Missing,
        Option("WAY", "keep or drop genes with gaps; auto keeps yours", _one_of(Missing), "auto"),
    ]
    max_missing: Annotated[
        float,
        Option(
            "SHARE",
            "the largest share of gaps in a kept gene's best course",
            _rule("number", "a fraction from 0 to 1", minimum=0, maximum=1),
            0.5,
        ),
    ]


class Classifying(TypedDict, total=False):
    """The fields of `ClassifySettings`."""

    recall: Annotated[
        float | Literal["auto"] | None,
        Option(
            "SHARE",
            "make each class's list long enough to hold this share of genes like the known ones",
            _rule(
                ["number", "string"],
                "a fraction above 0 and up to 1, such as 0.8, or auto",
                exclusiveMinimum=0,
                maximum=1,
                pattern="^auto$",
            ),
            "auto",
        ),
    ]
    folds: Annotated[
        int,
        Option(
            "N",
            "cross-validation folds",
            _rule("integer", "a whole number from 2 to 100", minimum=2, maximum=100),
            5,
        ),
    ]
    seed: Annotated[
        int,
        Option(
            "N",
            "decides all randomness",
            _count(0),
            1998,
        ),
    ]


class _Collection(TypedDict, total=False):
    """Python takes this by position, and as a dict too."""

    sets: Annotated[
        object,
        Option(
            "FILE",
            "gene sets to scan too: a GMT file, a GAF with --ontology, or a table of genes and "
            "their terms; may be repeated",
            _texts("a file, or a list of files"),
            repeated=True,
        ),
    ]


class OwnScanning(TypedDict, total=False):
    """Fields of `ScanSettings` that only a dataset can have."""

    set_column: Annotated[
        str | None, Option("NAME", "in a table of sets, the column of their names or terms")
    ]
    member_column: Annotated[str | None, Option("NAME", "in a table of sets, the column of genes")]
    reference: Annotated[
        str | None, Option("COURSE", "the course to compare the others with (default: the first)")
    ]
    min_lfc: Annotated[
        float | None,
        Option(
            "LOG2",
            "the least change or difference that counts, such as 1 for twofold (default: any)",
            _rule("number", "a log2 fold change of 0 or more, such as 1", minimum=0, maximum=100),
        ),
    ]
    patterns: Annotated[
        int | None,
        Option(
            "N",
            "the number of patterns (default: as many as differ, up to 16)",
            _rule("integer", "a whole number from 1 to 40", minimum=1, maximum=40),
        ),
    ]


class Scanning(TypedDict, total=False):
    """Fields of `ScanSettings`."""

    fdr: Annotated[
        float,
        Option(
            "SHARE",
            "the false discovery rate: the largest q-value that counts",
            _rule(
                "number",
                "a fraction above 0 and below 1, such as 0.05",
                exclusiveMinimum=0,
                exclusiveMaximum=1,
            ),
            0.05,
        ),
    ]
    min_size: Annotated[int, Option("N", "the fewest measured genes in a set", _count(3), 10)]
    max_size: Annotated[int, Option("N", "the most measured genes in a set", _count(3), 500)]
    top: Annotated[int, Option("N", "the number of candidates for each found set", _count(1), 50)]


class Presenting(TypedDict, total=False):
    """What only the report shows."""

    title: Annotated[str | None, Option("TEXT", "a title for the report")]


class Running(TypedDict, total=False):
    """What changes no result. The workflow takes it from Snakemake, and not from the config."""

    threads: Annotated[
        int | None,
        Option("N", "the cores to use (default: all that are allowed, up to 8)", _count(1)),
    ]


class PredictOptions(Reading, Joining, Running, total=False):
    """The keyword arguments of `sfl.predict`."""


class Options(Reading, Joining, Preparing, Classifying, Presenting, Running, total=False):
    """The keyword arguments of `sfl.classify`."""


class ScanOptions(
    Reading, Joining, Preparing, OwnScanning, Scanning, Presenting, Running, total=False
):
    """The keyword arguments of `sfl.scan`."""

    seed: int


def _declared(*groups: type) -> dict[str, Option]:
    hints = (item for group in groups for item in group.__annotations__.items())
    return {name: hint.__metadata__[0] for name, hint in hints}


OPTIONS = _declared(_Companions, Options, _Collection, OwnScanning, Scanning)
READING = tuple(_declared(TableReading))
JOINING = tuple(_declared(Joining))
PREPARING = tuple(_declared(Preparing))
ANALYSIS = tuple(_declared(Classifying))
OWN_SCANNING = tuple(_declared(OwnScanning))
SCANNING = tuple(_declared(Scanning))
PRESENTING = tuple(_declared(Presenting))
RUNNING = tuple(_declared(Running))
DEFAULT_VALUES = {name: OPTIONS[name].default for name in (*PREPARING, *ANALYSIS, *SCANNING)}

# Joined experiments share their labels, and may differ in every other way of reading and preparing.
LABELING = ("labels", "classes", "ontology", "label_column")
OF_EXPERIMENT = tuple(name for name in (*READING, *PREPARING) if name not in LABELING)
IN_SCANS = (
    *OF_EXPERIMENT,
    *JOINING,
    "sets",
    "ontology",
    "label_column",
    *OWN_SCANNING,
    *SCANNING,
    "seed",
    *PRESENTING,
    *RUNNING,
)
OF_SEVERAL_COLUMNS = tuple(name for name in READING if OPTIONS[name].rule is _COLUMNS)
# Beside several tables, a list for one of these holds a value for each table.
ONE_FOR_EACH_TABLE = tuple(
    name
    for name in OF_EXPERIMENT
    if name in OF_SEVERAL_COLUMNS or "array" not in OPTIONS[name].rule.get("type", "")
)


def pick(settings: Mapping[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """Those of `names` that are set."""
    return {name: settings[name] for name in names if settings.get(name) is not None}
