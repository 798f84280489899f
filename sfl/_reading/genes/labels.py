"""Match labels to genes, and settle the classes."""

import re
from collections import Counter, defaultdict

import pandas as pd

from sfl._reading.headings import fold, tidy
from sfl._reading.numbers import EMPTY
from sfl._reading.request import Request
from sfl._wording import count, examples

# `none` is also the call for a gene that fits no class, so it cannot name one.
_NO_CLASS = {"none", "unknown", "unlabeled", "unlabelled", "unclassified", "unassigned"}


def loose_name(gene: str) -> str:
    """A gene's name without its letter case, or the version of an Ensembl or RefSeq id.

    >>> loose_name("ENSG0001.12"), loose_name("RP11-34P13.7")
    ('ensg0001', 'rp11-34p13.7')
    """
    gene = fold(gene)
    return re.sub(r"^(ens[a-z]+\d+|[nx][mr]_\d+)\.\d+$", r"\1", gene) if "." in gene else gene


def assign_labels(
    genes: list[str], pairs: list[tuple[str, str]], request: Request
) -> pd.Categorical:
    """A label for each gene, NaN where it has none or more than one."""
    classes = _classes(Counter(label for _, label in pairs), request)
    pairs = [(tidy(gene), classes[label]) for gene, label in pairs if label in classes]
    exact = set(genes)
    spellings = defaultdict(set)
    if any(gene not in exact for gene, _ in pairs):
        for gene in exact:
            spellings[loose_name(gene)].add(gene)
    found, unmatched, loose = defaultdict(set), {}, {}
    for gene, label in pairs:
        if gene in exact:
            found[gene].add(label)
        elif len(alike := spellings.get(loose_name(gene), ())) == 1:
            found[next(iter(alike))].add(label)
            loose[gene] = label
        elif request.has_label_file:
            unmatched[gene] = label
    if loose:
        request.notes.append(
            f"Matched {count(len(loose), 'label')} apart from letter case or version: "
            f"{examples(loose, 3)}."
        )
    if unmatched:
        request.warnings.append(
            f"{count(len(unmatched), 'label')} matched no gene in the table: {examples(unmatched)}."
        )
    if torn := [
        f"{gene}: {' or '.join(sorted(all_))}" for gene, all_ in found.items() if len(all_) > 1
    ]:
        request.warnings.append(
            f"{count(len(torn), 'gene')} with conflicting labels, left unlabeled: {examples(torn)}."
        )
    label_of = {gene: labels.pop() for gene, labels in found.items() if len(labels) == 1}
    order = pd.Index(sorted(set(label_of.values()), key=_natural), dtype=object)
    return pd.Categorical([label_of.get(gene) for gene in genes], categories=order)


def _classes(cells: Counter[str], request: Request) -> dict[str, str]:
    """The class that each cell means, under its commonest spelling."""
    # pandas writes class 1 as 1.0 in a column with gaps.
    names = {cell: re.sub(r"^(-?\d+)\.0+$", r"\1", tidy(cell)) for cell, _ in cells.most_common()}
    empty = EMPTY if "+" in names.values() else EMPTY | {"-", "--", "---"}
    names = {cell: name for cell, name in names.items() if fold(name) not in empty}
    if words := {cell: name for cell, name in names.items() if fold(name) in _NO_CLASS}:
        request.warnings.append(
            f"{count(sum(cells[cell] for cell in words), 'gene')} labeled "
            f"{examples(sorted(set(words.values())))} count as unlabeled. To make them a class, "
            "give it another name, such as 'other'."
        )
    usual: dict[str, str] = {}
    classes = {
        cell: usual.setdefault(fold(name), name)
        for cell, name in names.items()
        if cell not in words
    }
    if merged := {
        f"{names[cell]} as {name}" for cell, name in classes.items() if names[cell] != name
    }:
        request.warnings.append(
            f"Read {count(len(merged), 'label')} as the class with the same letters in another "
            f"case: {examples(sorted(merged))}."
        )
    alike = defaultdict(list)
    for name in usual.values():
        alike[re.sub(r"[ ._/]|-(?=\w)(?<=\w-)", "", fold(name))].append(name)
    if twins := [" and ".join(group) for group in alike.values() if len(group) > 1]:
        request.warnings.append(
            f"These classes differ only in punctuation, and were kept apart: {examples(twins)}."
        )
    if "-1" in usual:
        request.warnings.append(
            "The label -1 was read as a class. If it means unlabeled, leave those cells empty."
        )
    return classes


def _natural(label: str) -> list[tuple[int, str]]:
    """A sort key that puts c2 before c10."""
    parts = re.split(r"([0-9]+)", label.casefold())
    digits = [part.lstrip("0") if i % 2 else part for i, part in enumerate(parts)]
    return [(len(part) * (i % 2), part) for i, part in enumerate(digits)] + [(-1, label)]
