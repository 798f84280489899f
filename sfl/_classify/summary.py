"""What was found, for the terminal."""

from anndata import AnnData

from sfl import _fields as fields
from sfl._classify.tables import class_table
from sfl._classify.verdicts import HOW_GRADED
from sfl._results import caveats
from sfl._results.fit_words import what_was_fitted

_HEADINGS = [
    "class",
    "known",
    "candidates",
    "held-out recall",
    "enrichment",
    "follows time",
    "verdict",
]
_LONGEST = 50  # Of a class with its description.


def summary_lines(data: AnnData) -> list[str]:
    """A table with a line for each class, then the accuracy."""
    uns = fields.uns_of(data)
    rows = [_HEADINGS]
    for row in class_table(data).to_dict("records"):
        recall = "{recall:.0%} ({recall_low:.0%} to {recall_high:.0%})".format(**row)
        figures = [recall, f"{row['enrichment']:,.1f}x"] if row["findable"] else ["-", "-"]
        sizes = [f"{row['known']:,}", f"{row['candidates']:,}"]
        name = " ".join(filter(None, [row["class"], row["description"]]))
        name = (
            name
            if len(name) <= _LONGEST or not row["description"]
            else f"{name[: _LONGEST - 3]}..."
        )
        rows.append([name, *sizes, *figures, row["follows_time"], row["grade"]])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join([name.ljust(widths[0]), *map(str.rjust, figures, widths[1:]), verdict])
        for name, *figures, verdict in rows
    ]
    if uns["classes"]["grade"].isin(["Fair", "Weak"]).any():
        lines.append(HOW_GRADED)
    if len(uns["classes"]) > 1 and uns["prediction"]["confusion"].any():
        lines.append(f"Cross-validated accuracy: {uns['prediction']['accuracy']:.1%}")
    if (uns["classes"]["follows_time"] != "yes").any():
        lines.append(caveats.reach(data))
    return [*lines, *what_was_fitted(data), *caveats.of_pseudotime(data)]
