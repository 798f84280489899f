"""The table with each row's gene, symbol and label, and what to say about it."""

from collections import Counter, defaultdict
from collections.abc import Iterable

import pandas as pd

from sfl._fields import GENE, LABEL, LIST_SEPARATOR, LISTED_IN, OTHER_IDS, SYMBOL
from sfl._reading.genes.naming import Naming
from sfl._reading.genes.other_ids import other_ids
from sfl._reading.labels.labeling import Labeling
from sfl._reading.remarks import Remarks
from sfl._reading.table import headings
from sfl._wording import count, examples


def describe_rows(naming: Naming, labeling: Labeling) -> tuple[pd.DataFrame, Remarks]:
    obs = _table(naming, labeling)
    return obs, _report_labels(obs, labeling)


def labels_in_use(obs: pd.DataFrame, classes: Iterable[str]) -> pd.Categorical:
    """`obs["label"]`, with those of `classes` that have a gene here as its categories.

    A class may share all its genes with others, as a GO term does with a broader one. No row then
    has it as its label, and slicing an AnnData drops it.
    """
    labels = obs[LABEL].astype(object)
    used = set(labels.dropna())
    for cell in obs[LISTED_IN].unique():
        used.update(cell.split(LIST_SEPARATOR))
    categories = pd.Index([name for name in classes if name in used], dtype=object)
    return pd.Categorical(labels, categories=categories)


def _table(naming: Naming, labeling: Labeling) -> pd.DataFrame:
    gene_of = _one_gene_each(naming, labeling)
    label_of, listed_in = _classes_of_rows(naming, labeling, gene_of)
    symbol_of = {
        name: " /// ".join(symbols)
        for name, symbols in (labeling.symbols | naming.symbols).items()
        if symbols != [name]
    }
    names = list(naming.names)
    obs = pd.DataFrame(
        {
            LABEL: [*map(label_of.get, names)],
            GENE: [gene_of.get(name, name) for name in names],
            SYMBOL: [symbol_of.get(name, "") for name in names],
            LISTED_IN: [listed_in.get(name, "") for name in names],
            OTHER_IDS: other_ids(naming),
        },
        index=headings.make_unique(names),
    )
    return obs.assign(**{LABEL: labels_in_use(obs, labeling.classes)})


def _classes_of_rows(
    naming: Naming, labeling: Labeling, gene_of: dict[str, str]
) -> tuple[dict[str, str], dict[str, str]]:
    """By row name: the label, and for rows without one, the classes that list them."""
    listed = dict(labeling.of_row)
    for name in naming.exact_rows if labeling.of_gene else ():
        if each := [labeling.of_gene[g] for g in naming.genes_of(name) if g in labeling.of_gene]:
            listed[name] = listed.get(name, set()).union(*each)
    label_of = {name: next(iter(found)) for name, found in listed.items() if len(found) == 1}

    # The unlabeled probes of a known gene are listed too, so that it is not found as new.
    of_gene: dict[str, set[str]] = defaultdict(set)
    for name, found in listed.items():
        if name in label_of or len(naming.genes_of(name)) == 1:
            of_gene[gene_of.get(name, name)] |= found
    for name, gene in gene_of.items():
        if gene in of_gene:
            listed.setdefault(name, of_gene[gene])
    rank = {name: at for at, name in enumerate(labeling.classes)}
    listed_in = {
        name: LIST_SEPARATOR.join(sorted(found, key=rank.__getitem__))
        for name, found in listed.items()
        if name not in label_of
    }
    return label_of, listed_in


def _one_gene_each(naming: Naming, labeling: Labeling) -> dict[str, str]:
    """A probe of several genes goes with one: the labeled one, lest a fold part them."""
    alone = {genes[0] for genes in naming.genes.values() if len(genes) == 1}
    return {
        name: max(genes, key=lambda gene: (gene in labeling.of_gene, gene in alone))
        for name, genes in naming.genes.items()
    }


def report_genes(obs: pd.DataFrame, naming: Naming) -> Remarks:
    remarks = Remarks()
    if len(naming.exact_rows) < len(obs):
        repeated = [name for name, n in Counter(naming.names).items() if n > 1]
        remarks.warnings.append(
            f"{count(len(repeated), 'gene name')} on more than one row (duplicates): "
            f"{examples(repeated)}. Each name's rows are kept as one gene, and later ones end in "
            "#2, #3 and so on. If they are different genes, rename them."
        )
    if any(genes != [name] for name, genes in naming.genes.items()):
        n_shared = sum(len(genes) > 1 for genes in naming.genes.values())
        n_alone = len(naming.exact_rows) - len(naming.genes)
        remarks.notes.append(
            f"The {count(len(obs), 'row')} measure {count(obs[GENE].nunique(), 'gene')}. Probes of "
            f"several genes, kept with one of them: {n_shared:,}. Probes with no gene, kept under "
            f"their own names: {n_alone:,}."
        )
    return remarks


def _report_labels(obs: pd.DataFrame, labeling: Labeling) -> Remarks:
    remarks = Remarks()
    known = set(obs.loc[obs[LABEL].notna(), GENE])
    listed = obs.loc[obs[LISTED_IN] != "", [GENE, LISTED_IN]]
    if shared := dict.fromkeys(
        f"{row if gene in known else gene}: {found.replace(LIST_SEPARATOR, ' and ')}"
        for row, gene, found in listed.itertuples()
        if LIST_SEPARATOR in found
    ):
        fact = f"{count(len(shared), 'gene')} in several classes, and known for each"
        if labeling.may_overlap:
            remarks.notes.append(f"{fact}: {examples(shared, 3)}.")
        else:
            remarks.warnings.append(
                f"{fact}: {examples(shared)}. If that is a slip, give each gene one label."
            )
    if empty := [name for name in labeling.classes if name not in obs[LABEL].cat.categories]:
        remarks.warnings.append(
            f"These classes have no gene in the table, and were left out: {examples(empty)}. "
            "Check their genes' names."
        )
    return remarks
