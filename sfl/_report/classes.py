"""What the report says of one dataset's classes, computed from the results."""

from typing import Any

from anndata import AnnData

from sfl import _fields as fields
from sfl._classify.verdicts import FDR
from sfl._plots.lineup import ShownClass
from sfl._results import caveats
from sfl._wording import count, q_text


def has_unlabeled(data: AnnData) -> bool:
    return not fields.of_labeled_gene(data).all()


def headline(data: AnnData) -> str:
    classes, candidates = fields.uns_of(data)["classes"], fields.uns_of(data)["candidates"]
    genes, is_known = data.obs[fields.GENE], fields.of_labeled_gene(data)
    known = count(genes[is_known].nunique(), "known gene")
    if not has_unlabeled(data):
        return f"Every gene has a label, so there is nothing new to find beside the {known}."
    among = f"among {count(genes[~is_known].nunique(), 'unlabeled gene')}, starting from {known}"
    if candidates.empty:
        return f"No new candidates {among}."
    which = count(len(classes), "class")
    if (n_found := (classes["candidates"] > 0).sum()) < len(classes):
        which = f"{n_found} of {which}"
    return f"{count(candidates['gene'].nunique(), 'new candidate')} for {which}, {among}."


def about_time(data: AnnData) -> list[str]:
    """How many genes change, and what the test could not see."""
    if "change" not in data.uns:  # Results of an earlier format.
        return []
    q, genes = data.obs[fields.Q_TIME], data.obs[fields.GENE]
    n_changing, tested = genes[q <= FDR].nunique(), count(genes[q.notna()].nunique(), "tested gene")
    changing = f"Of {tested}, {n_changing:,} change over time with a q-value of at most {FDR}."
    sentences = [changing] if q.notna().any() else []
    return [*sentences, caveats.reach(data), *caveats.untested(data), *caveats.of_pseudotime(data)]


def overlaps(data: AnnData) -> list[str]:
    """Why the table's columns add up to more than the headline says."""
    uns = fields.uns_of(data)
    lists_of_gene = uns["candidates"].groupby("gene", observed=True).size()
    sentences = []
    if shared := (lists_of_gene > 1).sum():
        sentences.append(
            f"The lists share {count(shared, 'candidate')}, "
            f"so they add up to {len(uns['candidates']):,}."
        )
    in_several = fields.known_members(data).sum(axis=1) > 1
    if shared := data.obs[fields.GENE][in_several].nunique():
        sentences.append(
            f"The classes share {count(shared, 'known gene')}, "
            f"so those add up to {uns['classes']['known'].sum():,}."
        )
    return sentences


def class_figures(data: AnnData, shown: ShownClass) -> dict[str, Any]:
    row = fields.uns_of(data)["classes"].iloc[shown.code]
    measured = dict.fromkeys(["recall", "interval", "enrichment"], "")
    if row["findable"]:
        times = row["enrichment"]
        measured = {
            "recall": f"{row['recall']:.0%}",
            "interval": f"{100 * row['recall_low']:.0f} to {row['recall_high']:.0%}",
            "enrichment": f"{times:.1f}x" if times < 9.95 else f"{times:,.0f}x",
        }
    return measured | {
        "name": shown.title,
        "subtitle": row["description"] if shown.title == shown.name else shown.name,
        "color": shown.color,
        "known": f"{row['known']:,}",
        "candidates": f"{row['candidates']:,}",
        "grade": row["grade"],
        "verdict": row["verdict"].removeprefix(row["grade"]),
        "follows_time": row["follows_time"],
        "q_time": q_text(row["q_time"]),
    }


def accuracy(data: AnnData) -> str:
    """Empty if there is nothing to tell apart: one class, or no gene that is in only one."""
    prediction = fields.uns_of(data)["prediction"]
    if len(fields.class_names(data)) == 1 or not prediction["confusion"].any():
        return ""
    largest = data.obs[fields.LABEL].value_counts(normalize=True).max()
    text = (
        f"Asked only which of the classes a known gene is in, sfl is right for "
        f"{prediction['accuracy']:.1%} of them ({prediction['folds']}-fold cross-validation). "
        f"Always guessing the largest class would give {largest:.1%}."
    )
    if (fields.known_members(data).sum(axis=1) > 1).any():
        text += " Genes of several classes have no one right answer, and are not counted here."
    if fields.uns_of(data)["spellman"]:
        text += (
            " The phases were computed from the alpha, cdc15 and cdc28 arrays, so on those this "
            "is agreement with Spellman's procedure, not with independent truth."
        )
    return text
