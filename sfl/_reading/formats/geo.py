"""GEO's two table formats: the series matrix, and the SOFT file of a DataSet."""

import re
from collections import defaultdict
from pathlib import Path

from sfl._errors import InputError
from sfl._reading.formats.wide import read_wide
from sfl._reading.options import FormatOptions
from sfl._reading.table.delimited import TextGrid, open_text
from sfl._reading.table.header import table_at
from sfl._reading.table.headings import tidy
from sfl._reading.table.source import Source

_Records = dict[str, dict[str, str]]  # heading, sample, text
_ROW = re.compile(
    '(?i)"?!sample_(title|geo_accession|source_name|characteristics|organism|molecule|description)'
)


def read_series_matrix(path: Path, options: FormatOptions) -> Source:
    lines, source = _open(path, "series_matrix", "GEO series matrix", options)
    rows = [
        [tidy(cell).strip('"') for cell in line.split("\t")] for line in lines if _ROW.match(line)
    ]
    accessions = next((row[1:] for row in rows if "geo_accession" in row[0]), source.samples)
    records: _Records = defaultdict(dict)
    for attribute, *cells in (row for row in rows if "geo_accession" not in row[0]):
        kind = re.sub(r"^!sample_|_ch\d$", "", attribute.lower()).replace("_", " ")
        channel = " ch2" if attribute.lower().endswith("ch2") else ""
        for sample, cell in zip(accessions, cells, strict=False):
            # One row may hold a different tag for each sample, several in a cell, or none.
            for part in cell.split(";") if kind == "characteristics" else [cell]:
                tagged = kind == "characteristics" and re.fullmatch(r"([^:]*[^\d:]\d*):(.*)", part)
                heading = (tagged[1].strip().lower() if tagged else kind) + channel
                while sample in records[heading]:
                    heading += "'"
                records[heading][sample] = (tagged[2] if tagged else part).strip()
    return _describe(source, records)


def read_soft(path: Path, options: FormatOptions) -> Source:
    lines, source = _open(path, "dataset", "GEO DataSet SOFT", options)
    records: _Records = defaultdict(dict)
    subsets: list[dict[str, str]] = [{}]
    for line in lines:
        label, _, text = (part.strip() for part in line.partition("="))
        if label.startswith("^"):
            subsets.append({})
        elif label.lower().startswith("!subset_"):
            subsets[-1][label.lower().removeprefix("!subset_")] = text
        elif found := re.fullmatch(r"Value for (\w+): (.*?)(?:; src: (.*))?", text):
            records["title"][found[1]] = found[2]
            records["source name"][found[1]] = found[3] or ""
    for subset in subsets:
        for sample in filter(None, subset.get("sample_id", "").split(",")):
            records[subset.get("type", "")][sample.strip()] = subset.get("description", "")
    # The full form of the file goes on with columns of annotation.
    source.textual = {i for i, name in enumerate(source.samples) if not name.startswith("GSM")}
    return _describe(source, records)


def _open(path: Path, table: str, format: str, options: FormatOptions) -> tuple[list[str], Source]:
    """The lines above the table, and the table."""
    file = open_text(path, options.encoding)
    above: list[str] = []
    marks: dict[str, int] = {}
    with file.open() as text:
        for number, line in enumerate(text, 1):
            if line[:1] in '!"' and (mark := re.match(f'(?i)"?!{table}_table_(begin|end)', line)):
                marks[mark[1].lower()] = number
            elif not marks and len(above) < 200_000:
                above.append(line)
    if "begin" not in marks:
        raise InputError(
            f"{path}: this GEO file has no !{table}_table_begin line. Of GEO's files, use a series "
            "matrix (GSE..._series_matrix.txt) or a DataSet (GDS....soft), not a family file."
        )
    if marks.get("end", 0) < marks["begin"]:
        raise InputError(f"{path}: is cut off before !{table}_table_end. Download it again.")
    grid = TextGrid(file, marks["begin"] + 1, marks["end"] - 1, "\t")
    if len(grid.head) < 2:
        raise InputError(
            f"{path}: its table has no genes. GEO keeps the values of sequencing studies in "
            "supplementary files: download the table of counts, and read that."
        )
    source = read_wide(table_at(grid, 0), options, format)
    source.textual -= {i for i, name in enumerate(source.samples) if name.startswith("GSM")}
    return above, source


def _describe(source: Source, records: _Records) -> Source:
    for heading, texts in records.items():
        column = [texts.get(sample, "") for sample in source.samples]
        plain = heading.removesuffix(" ch2")
        # On two-colour arrays one channel is often a fixed reference.
        if plain == heading or len(set(source.records.get(plain, []))) < 2:
            heading = plain
        source.records[heading] = column
    return source
