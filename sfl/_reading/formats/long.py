"""A row per measurement: gene, time or sample, and value."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from sfl._errors import InputError
from sfl._reading.formats.wide import gene_and_label
from sfl._reading.options import FormatOptions
from sfl._reading.remarks import Remarks
from sfl._reading.table import headings
from sfl._reading.table.body import Body
from sfl._reading.table.header import Table
from sfl._reading.table.source import Loaded, Rows, Source, Wanted, check_shape
from sfl._reading.times import plain_time, time_in
from sfl._wording import count, examples, quoted, setting

_SAMPLE = (*headings.SAMPLE[:2], "variable")


def is_long(table: Table, options: FormatOptions) -> bool:
    """A column of times or samples, beside one of values or of repeated gene names."""
    header = table.header
    if options.value_column:
        return True
    keys = headings.ranked(header, (*headings.TIME, *_SAMPLE))
    keys += headings.named(header, options.time_column or "")
    if not keys or len(table.numeric) > 12:
        return False
    if sum(bool(time_in(heading)) for heading in header) > 2:
        return False
    genes = headings.ranked(header, headings.GENE) + headings.named(
        header, options.gene_column or ""
    )
    keys += headings.places(header, options.described_by)
    genes = genes or ([] if 0 in keys else [0])
    repeated = any(2 * len(set(table.column(i))) <= len(table.body) for i in genes)
    valued = bool(headings.ranked(header, headings.VALUE))
    return valued or (bool(genes) and (repeated or len(table.numeric - set(keys)) == 1))


class _Columns(NamedTuple):
    gene: int
    label: int | None
    value: int
    sample: int | None
    time: int | None
    described: list[int]  # Those whose headings describe a sample.
    stated: list[int]  # Those that the user named as conditions, blocks or covariates.


@dataclass
class _Matrix:
    """The rows of a long table, placed by gene and sample."""

    columns: _Columns
    codes: pd.DataFrame  # Each row's texts, as places in `words`.
    words: dict[int, list[str]]
    values: np.ndarray
    samples: np.ndarray  # Each row's, numbered from 0.
    keys: list[int]  # The columns that tell the samples apart.
    n_rows: int  # With those that name no gene.
    remarks: Remarks

    @property
    def shape(self) -> tuple[int, int]:
        return self.codes[self.columns.gene].nunique(), int(self.samples.max(initial=-1)) + 1

    @property
    def is_mostly_empty(self) -> bool:
        return 2 * len(self.values) <= max(self.shape[0] * self.shape[1], self.n_rows)


def read_long(table: Table, options: FormatOptions) -> Source:
    place, header = table.grid.name, table.header
    time = headings.find(place, header, headings.TIME, options.time_column, "time_column")
    sample = headings.find(place, header, _SAMPLE, None, "")
    if time is None and sample is None:
        raise InputError(f"{place}: has no column time or sample. Set {setting('time_column')}.")
    gene, label = gene_and_label(table, options)
    stated = headings.places(header, options.described_by)
    label = None if label in stated else label
    if gene in (time, sample, *stated):
        raise InputError(f"{place}: has no column gene. Set {setting('gene_column')}.")
    described = headings.ranked(header, (*headings.CONDITION, *headings.REPLICATE, *headings.UNIT))
    described = list(dict.fromkeys([*described, *stated]))
    value = _value_column(table, {gene, label, sample, time, *described}, options)
    columns = _Columns(gene, label, value, sample, time, described, stated)
    matrix = _place_rows(table, columns, options)
    if matrix.is_mostly_empty:
        matrix = _with_better_genes(table, matrix, options)
    _refuse_columns_of_genes(table, matrix)
    if matrix.codes.empty:
        raise InputError(f"{place}: has no named genes. Set {setting('gene_column')}.")
    check_shape(place, *matrix.shape)
    return _as_source(table, matrix)


def _refuse_columns_of_genes(table: Table, matrix: _Matrix) -> None:
    """A column that the user named must have one value for each sample, not one for each gene."""
    codes, columns = matrix.codes, matrix.columns
    if not columns.stated:
        return
    others = [
        i for i in matrix.keys if i not in columns.stated or i in (columns.sample, columns.time)
    ]
    # With gaps, no gene may have a row for every sample.
    most_samples = 2 * codes.groupby([columns.gene, *others]).size().max() - 1
    for i in columns.stated:
        n_values = codes.groupby(others)[i].nunique().max()
        if i not in matrix.keys or n_values > most_samples:
            raise InputError(
                f"{table.grid.name}: {quoted(table.header[i])} differs from gene to gene, and so "
                "does not describe the samples. Name a column with one value for each sample."
            )


def _with_better_genes(table: Table, first: _Matrix, options: FormatOptions) -> _Matrix:
    """If the wrong column is taken for the genes, each real gene seems to be a sample."""
    header, columns = table.header, first.columns
    taken = {columns.gene, columns.label, columns.value, columns.sample, columns.time}
    ids = [
        i
        for i in range(len(header))
        if i not in {*taken, *columns.described} and not headings.is_a(header[i], headings.VALUE)
        if i not in table.numeric or all(cell.isdecimal() for cell in table.column(i))
    ]
    tried = (_place_rows(table, columns._replace(gene=i), options) for i in ids)

    def size(matrix: _Matrix) -> tuple[int, int]:
        n_genes, n_samples = matrix.shape
        return n_samples, -n_genes

    better = (m for m in tried if not m.is_mostly_empty and size(m) < size(first))
    best = min(better, key=size, default=None)
    problem = f"With the genes of column {quoted(header[columns.gene])}, most values are missing"
    is_chosen = bool(headings.named(header, options.gene_column or ""))
    if best and is_chosen:
        first.remarks.warnings.append(
            f"{problem}. Consider setting {setting('gene_column')} to "
            f"{quoted(header[best.columns.gene])}."
        )
    elif best:
        best.remarks.notes.append(f"{problem}. To take it even so, set {setting('gene_column')}.")
        return best
    elif not (is_chosen or headings.is_a(header[columns.gene], headings.GENE[:2])):
        choices = examples([header[i] for i in (columns.gene, *ids)])
        raise InputError(
            f"{table.grid.name}: it is not clear which column holds the genes. {problem}. Set "
            f"{setting('gene_column')} to one of {choices}."
        )
    return first


def _place_rows(table: Table, columns: _Columns, options: FormatOptions) -> _Matrix:
    header, (gene, label, value, sample, time, described, _) = table.header, columns
    keys = [i for i in dict.fromkeys([sample, time, *described]) if i is not None]
    keys = [i for i in keys if i not in (gene, label)]
    others = [i for i in range(len(header)) if i not in (gene, label, value, *keys)]
    factors = [i for i in others if i not in table.numeric and header[i]]

    texts = [gene, *keys, *factors, *([] if label is None else [label])]
    body = Body(table, texts, [value], options.decimal)
    codes, words, values = _read_rows(body)
    note = f"Genes are from column {quoted(header[gene])}, and values from {quoted(header[value])}."
    remarks = Remarks([note]) + body.remarks
    # Rows that are no gene's must not add samples.
    strays = [
        i for i, name in enumerate(words[gene]) if not name or headings.SUMMARY.fullmatch(name)
    ]
    stray = codes[gene].isin(strays).to_numpy()
    if n_lost := int((stray & ~np.isnan(values)).sum()):
        remarks.warnings.append(
            f"Left out {count(n_lost, 'row')} with a total or no gene name. Name any real gene, "
            f"or set {setting('gene_column')}."
        )
    codes, values = codes[~stray].reset_index(drop=True), values[~stray]
    if time is not None:  # 2 and 2.0 are one time
        first: dict[object, int] = {}
        same = [first.setdefault(plain_time(word) or word, i) for i, word in enumerate(words[time])]
        codes[time] = np.array(same, dtype=np.int32)[codes[time]]

    # A heading such as group may describe the genes, not the samples.
    keys = [
        i
        for i in keys
        if i in (sample, time) or len(words[i]) == 1 or codes.groupby(gene)[i].nunique().max() > 1
    ]
    # Another column belongs to the samples if it tells apart rows that are otherwise the same.
    repeats = codes.groupby([gene, *keys]).cumcount()
    for i in factors:
        if (
            repeats.any()
            and (fewer := codes.groupby([gene, *keys, i]).cumcount()).sum() < repeats.sum()
        ):
            keys.append(i)
            repeats = fewer
    if repeats.any():
        names = [words[gene][code] for code in codes[gene][repeats > 0].unique()]
        remarks.warnings.append(
            f"{count(len(names), 'gene')} with several rows for one time or sample, which were "
            f"read as replicates: {examples(names)}. "
            "If they are not, add a column that tells them apart."
        )
    if ignored := [header[i] for i in others if i not in keys and header[i]]:
        remarks.notes.append(f"Ignored {count(len(ignored), 'column')}: {examples(ignored)}.")
    samples = codes.groupby([*keys, repeats.rename("repeat")], sort=False).ngroup().to_numpy()
    return _Matrix(columns, codes, words, values, samples, keys, len(stray), remarks)


def _read_rows(body: Body) -> tuple[pd.DataFrame, dict[int, list[str]], np.ndarray]:
    """Each row's texts as numbers, the texts that those stand for, and each row's value."""
    levels: list[dict[str, int]] = [{} for _ in body.texts]
    parts, measured = [], []
    for chunk in body:
        parts.append(np.array([_encode(*pair) for pair in zip(chunk.texts, levels, strict=True)]))
        measured.append(chunk.values[:, 0])
    codes = pd.DataFrame(dict(zip(body.texts, np.hstack(parts), strict=True)))
    words = {i: list(seen) for i, seen in zip(body.texts, levels, strict=True)}
    return codes, words, np.concatenate(measured)


def _as_source(table: Table, matrix: _Matrix) -> Source:
    place, header, codes, words = table.grid.name, table.header, matrix.codes, matrix.words
    gene, label, _, sample, _, described, _ = matrix.columns
    firsts = np.unique(matrix.samples, return_index=True)[1]
    records = {header[i]: [words[i][c] for c in codes[i].to_numpy()[firsts]] for i in matrix.keys}
    if sample is not None:
        samples = records[header[sample]]
    else:
        samples = [" ".join(cells) for cells in zip(*records.values(), strict=True)]

    def load(positions: list[int], wanted: Wanted) -> Loaded:
        target = np.full(len(samples), -1)
        target[positions] = range(len(positions))
        columns, (rows, genes) = target[matrix.samples], pd.factorize(codes[gene])
        chosen = columns >= 0
        values = np.full((len(genes), len(positions)), np.nan)
        values[rows[chosen], columns[chosen]] = matrix.values[chosen]
        about = codes.drop_duplicates(gene)
        others = [i for i in words if i not in (gene, label, *described) and wanted(header[i])]
        texts = {header[i]: [words[i][code] for code in about[i]] for i in others}
        pairs = [] if label is None else codes[[gene, label]].drop_duplicates().to_numpy()
        labels = [(words[gene][g], words[label][c]) for g, c in pairs if label is not None]
        names = [words[gene][code] for code in genes]
        return Rows(place, names, header[gene], texts, labels), values, Remarks()

    remarks = table.remarks + matrix.remarks
    return Source(
        place, "long table", samples, load, remarks, records, has_names=sample is not None
    )


def _encode(cells: list[str], levels: dict[str, int]) -> np.ndarray:
    """Number the cells by their tidied text, adding new texts to `levels`."""
    codes, unique = pd.factorize(np.array(cells, dtype=object))
    known = [levels.setdefault(headings.tidy(cell), len(levels)) for cell in unique]
    return np.array(known, dtype=np.int32)[codes]


def _value_column(table: Table, taken: set[int | None], options: FormatOptions) -> int:
    place, header = table.grid.name, table.header
    if options.value_column:
        found = [headings.find(place, header, (), options.value_column, "value_column") or 0]
    else:
        numeric = [i for i in sorted(table.numeric) if header[i] and i not in taken]
        found = headings.ranked(header, headings.VALUE[:1])
        found = found or headings.ranked(header, headings.VALUE) or numeric
    if len(found) != 1 or found[0] in taken:
        raise InputError(
            f"{place}: it is not clear which column of this long table holds the values. "
            f"Set {setting('value_column')} to one of {examples(header, 12)}."
        )
    return found[0]
