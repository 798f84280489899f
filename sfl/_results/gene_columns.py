"""Each result about a gene, declared once. genes.tsv, the page and its downloads follow."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal, NamedTuple

import pandas as pd
from anndata import AnnData

from sfl import _fields as fields

Format = Literal["name", "category", "probability", "signed", "number", "time"]
ROW, GENE_ID = "gene", "gene_id"  # What the tables call obs_names, and obs["gene"].


class Column(NamedTuple):
    name: str
    title: str
    format: Format
    meaning: str
    selects: str = ""  # For a q-value: the page lists the genes that pass it, under this title.
    leads: bool = False  # Whether the page's table of genes has it.
    course: str | None = None  # If it is about one course.
    size: str = ""  # For a q-value: the column that must reach `min_lfc` for a gene to count.

    @property
    def key(self) -> str:
        """Its heading in the tables, and in `obs`."""
        return self.name if self.course is None else of_course(self.name, self.course)

    def of(self, course: str) -> "Column":
        return self._replace(course=course, size=self.size and of_course(self.size, course))


class EachCourse(NamedTuple):
    """Columns that stand again for each of several courses."""

    names: tuple[str, ...]


class EachFactor(NamedTuple):
    """A column that stands for each crossed factor, whose name fills its braces."""

    column: Column


# In the order of genes.tsv. Programs may count its columns, so new ones go last.
DECLARED: tuple[Column | EachCourse | EachFactor, ...] = (
    Column(ROW, "Row", "name", "The name of its row in the table."),
    Column(fields.SYMBOL, "Symbol", "name", "The gene's symbol, if known."),
    Column(
        fields.Q_TIME,
        "q, time",
        "probability",
        "Whether it changes over time, in any course.",
        selects="Change over time",
        size=fields.LOG2_CHANGE,
        leads=True,
    ),
    Column(
        fields.LOG2_CHANGE,
        "Change",
        "signed",
        "The range of its fitted curve, in log2, in the course where that is widest. It is "
        "negative if the curve goes further below its start than above it.",
        leads=True,
    ),
    Column(
        fields.PATTERN,
        "Pattern",
        "category",
        "Its pattern, if it changes and fits one.",
        leads=True,
    ),
    Column(
        fields.MEMBERSHIP,
        "Fit to its pattern",
        "number",
        "The cosine between its curve and that of the nearest pattern, up to 1.",
    ),
    Column(
        fields.Q_SHAPE,
        "q, shape",
        "probability",
        "Whether its curves in the courses are not parallel.",
        selects="Differ in shape",
        size=fields.LOG2_DIFFERENCE,
    ),
    Column(
        fields.Q_LEVEL,
        "q, level",
        "probability",
        "Whether it lies higher in some course than in another.",
        selects="Differ in level",
        size=fields.LOG2_DIFFERENCE,
    ),
    Column(
        fields.Q_DIFFERENCE,
        "q, courses",
        "probability",
        "Whether the courses differ, in shape or in level.",
        selects="Differ between courses",
        size=fields.LOG2_DIFFERENCE,
        leads=True,
    ),
    EachCourse((fields.Q_TIME, fields.LOG2_CHANGE)),
    EachCourse((fields.Q_SHAPE, fields.Q_DIFFERENCE)),  # Against the reference.
    Column(fields.REASON, "Not tested", "category", "Why it was not tested."),
    Column(
        fields.PEAK_TIME,
        "Peak",
        "time",
        "When its mean is highest. Of several courses, the one that counts is the widest of those "
        "in which it changes.",
    ),
    Column(GENE_ID, "Gene", "name", "The gene that the row measures, which probes may share."),
    Column(fields.MEAN, "Mean", "number", "Its mean normalised value, before any centring."),
    Column(fields.P_TIME, "p, time", "probability", "The p-value behind q_time."),
    Column(fields.P_SHAPE, "p, shape", "probability", "The p-value behind q_shape."),
    Column(fields.P_LEVEL, "p, level", "probability", "The p-value behind q_level."),
    Column(fields.P_DIFFERENCE, "p, courses", "probability", "The p-value behind q_difference."),
    Column(fields.PEAK_COURSE, "Course of the peak", "category", "The course of peak_time."),
    EachCourse((fields.PEAK_TIME,)),
    Column(
        fields.Q_DETECTION,
        "q, detection",
        "probability",
        "Whether it is detected at some times or in some courses, and not in others.",
        selects="Switch on or off",
    ),
    Column(fields.P_DETECTION, "p, detection", "probability", "The p-value behind q_detection."),
    Column(
        fields.LOG2_DIFFERENCE,
        "Difference",
        "signed",
        "A course's fitted curve less the reference's, in log2, where that is widest.",
        leads=True,
    ),
    Column(fields.DIFFERENCE_TIME, "Widest at", "time", "The time of log2_difference."),
    Column(fields.DIFFERENCE_COURSE, "Widest in", "category", "The course of log2_difference."),
    Column(
        fields.DIFFERENCE_PATTERN,
        "Pattern of difference",
        "category",
        "How it differs over time, if it differs and fits a pattern.",
    ),
    Column(
        fields.DIFFERENCE_MEMBERSHIP,
        "Fit to its pattern of difference",
        "number",
        "The cosine between its differences and those of the nearest pattern, up to 1.",
    ),
    EachCourse((fields.LOG2_DIFFERENCE, fields.DIFFERENCE_TIME)),
    EachFactor(
        Column(
            "q_{}",
            "q, {}",
            "probability",
            "Whether it differs by {}, in shape or in level, beside the other factors.",
            selects="Differ by {}",
            size=fields.LOG2_DIFFERENCE,
        )
    ),
    Column(
        fields.Q_INTERACTION,
        "q, interaction",
        "probability",
        "Whether the effect of one factor depends on another.",
        selects="Factors interact",
        size=fields.LOG2_DIFFERENCE,
    ),
    EachFactor(Column("p_{}", "p, {}", "probability", "The p-value behind the q-value for {}.")),
    Column(
        fields.P_INTERACTION, "p, interaction", "probability", "The p-value behind q_interaction."
    ),
)


def of_course(name: str, course: str) -> str:
    """The heading of one course's own column, such as q_time_WT."""
    return f"{name}_{course}"


def add_columns(data: AnnData, results: Mapping[str, Any]) -> None:
    """Store results in `obs`, by their keys. One that is not declared would reach no table."""
    if undeclared := results.keys() - {column.key for column in _possible(data)}:
        raise KeyError(f"Declare {sorted(undeclared)} in {__name__}.")
    others = data.obs.drop(columns=[*results], errors="ignore")
    data.obs = pd.concat([others, pd.DataFrame(results, data.obs_names)], axis=1)


def gene_columns(data: AnnData) -> list[Column]:
    """The columns that these results have, in order."""
    return [each for each in _possible(data) if each.key in data.obs or each.key == GENE_ID]


def gene_table(data: AnnData) -> pd.DataFrame:
    """genes.tsv: a row for each row of `data`."""
    names = {ROW: data.obs_names, GENE_ID: data.obs[fields.GENE]}
    keys = (column.key for column in gene_columns(data))
    return pd.DataFrame({key: names[key] if key in names else data.obs[key] for key in keys})


def factor_name(heading: str) -> str:
    """What stands for a factor in its columns. A factor headed `level` must not take q_level."""
    own = [each.name for each in DECLARED if isinstance(each, Column)]
    is_taken = any(f"q_{heading}_".startswith(f"{name}_") for name in own)
    return f"factor_{heading}" if is_taken else heading


def _possible(data: AnnData) -> Iterator[Column]:
    by_name = {each.name: each for each in DECLARED if isinstance(each, Column)}
    for each in DECLARED:
        if isinstance(each, Column):
            yield each
        elif isinstance(each, EachFactor):
            scan = fields.uns_of(data).get("gene_scan")
            yield from (_of_factor(each.column, name) for name in (scan["factors"] if scan else ()))
        else:
            for course in data.var[fields.COURSE].unique():
                yield from (by_name[name].of(course) for name in each.names)


def _of_factor(column: Column, heading: str) -> Column:
    return column._replace(
        name=column.name.format(factor_name(heading)),
        title=column.title.format(heading),
        meaning=column.meaning.format(heading),
        selects=column.selects.format(heading),
    )
