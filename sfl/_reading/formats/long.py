"""A row per measurement: gene, time or sample, and value."""

import numpy as np
import pandas as pd

from sfl._errors import InputError
from sfl._reading import headings
from sfl._reading.formats.body import Body
from sfl._reading.formats.layout import Table
from sfl._reading.formats.source import Loaded, Rows, Source, Wanted, check_shape
from sfl._reading.formats.wide import gene_and_label
from sfl._reading.options import Options
from sfl._reading.remarks import Remarks
from sfl._reading.times import plain_time, time_in
from sfl._wording import count, examples, quoted, setting

_SAMPLE = (*headings.SAMPLE[:2], "variable")


def is_long(table: Table, options: Options) -> bool:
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
    genes = genes or ([] if 0 in keys else [0])
    repeated = any(2 * len(set(table.column(i))) <= len(table.body) for i in genes)
    valued = bool(headings.ranked(header, headings.VALUE))
    return valued or (bool(genes) and (repeated or len(table.numeric - set(keys)) == 1))


def read_long(table: Table, options: Options) -> Source:
    place, header = table.grid.name, table.header
    time = headings.find(place, header, headings.TIME, options.time_column, "time_column")
    sample = headings.find(place, header, _SAMPLE, None, "")
    if time is None and sample is None:
        raise InputError(f"{place}: has no column time or sample. Set {setting('time_column')}.")
    described = headings.ranked(header, (*headings.CONDITION, *headings.REPLICATE, *headings.UNIT))
    keys = [i for i in dict.fromkeys([sample, time, *described]) if i is not None]
    gene, label = gene_and_label(table, options)
    if gene in (time, sample):
        raise InputError(f"{place}: has no column gene. Set {setting('gene_column')}.")
    keys = [i for i in keys if i not in (gene, label)]
    value = _value_column(table, {gene, label, *keys}, options)
    others = [i for i in range(len(header)) if i not in (gene, label, value, *keys)]
    factors = [i for i in others if i not in table.numeric and header[i]]

    texts = [gene, *keys, *factors, *([] if label is None else [label])]
    levels: list[dict[str, int]] = [{} for _ in texts]
    parts, measured = [], []
    for chunk in (body := Body(table, texts, [value], options.decimal)):
        parts.append(np.array([_encode(*pair) for pair in zip(chunk.texts, levels, strict=True)]))
        measured.append(chunk.values[:, 0])
    codes = pd.DataFrame(dict(zip(texts, np.hstack(parts), strict=True)))
    words = {i: list(seen) for i, seen in zip(texts, levels, strict=True)}
    values = np.concatenate(measured)
    del parts, measured
    note = f"Genes are from column {quoted(header[gene])}, and values from {quoted(header[value])}."
    remarks = table.remarks + Remarks([note])
    # Rows that are no gene's must not add samples.
    strays = [
        code
        for code, name in enumerate(words[gene])
        if not name or headings.SUMMARY.fullmatch(name)
    ]
    stray = codes[gene].isin(strays).to_numpy()
    if n_lost := int((stray & ~np.isnan(values)).sum()):
        remarks.warnings.append(
            f"Left out {count(n_lost, 'row')} with a total or no gene name. Name any real gene."
        )
    codes, values = codes[~stray].reset_index(drop=True), values[~stray]
    if codes.empty:
        raise InputError(f"{place}: has no named genes. Set {setting('gene_column')}.")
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
    codes[-1] = repeats
    column = codes.groupby([*keys, -1], sort=False).ngroup().to_numpy()
    firsts = np.unique(column, return_index=True)[1]
    check_shape(place, len(words[gene]), len(firsts))
    records = {header[i]: [words[i][code] for code in codes[i].to_numpy()[firsts]] for i in keys}
    if sample is not None:
        samples = records[header[sample]]
    else:
        samples = [" ".join(cells) for cells in zip(*records.values(), strict=True)]

    def load(positions: list[int], wanted: Wanted) -> Loaded:
        target = np.full(len(samples), -1)
        target[positions] = range(len(positions))
        chosen = target[column] >= 0
        matrix = np.full((len(words[gene]), len(positions)), np.nan)
        matrix[codes[gene].to_numpy()[chosen], target[column[chosen]]] = values[chosen]
        real = np.setdiff1d(np.arange(len(matrix)), strays)
        pairs = [] if label is None else codes[[gene, label]].drop_duplicates().to_numpy()
        about = codes.drop_duplicates(gene).sort_values(gene)
        texts = {header[i]: [words[i][c] for c in about[i]] for i in factors if wanted(header[i])}
        labels = [(words[gene][g], words[label][c]) for g, c in pairs if label is not None]
        rows = Rows(place, [words[gene][code] for code in real], header[gene], texts, labels)
        return rows, matrix[real] if strays else matrix, body.remarks

    return Source(
        place, "long table", samples, load, remarks, records, has_names=sample is not None
    )


def _encode(cells: list[str], levels: dict[str, int]) -> np.ndarray:
    """Number the cells by their tidied text, adding new texts to `levels`."""
    codes, unique = pd.factorize(np.array(cells, dtype=object))
    known = [levels.setdefault(headings.tidy(cell), len(levels)) for cell in unique]
    return np.array(known, dtype=np.int32)[codes]


def _value_column(table: Table, taken: set[int | None], options: Options) -> int:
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
