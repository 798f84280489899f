"""Excel, h5ad, PCL and GEO files, and damaged copies of every format."""

import datetime
import gzip
import io
import random
import zipfile

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from anndata import AnnData
from numpy.testing import assert_array_equal
from scipy import sparse

from sfl import InputError, read_timecourse

VALUES = np.array([[1.5, 0, 3], [4, np.nan, 6]])
ROWS = [["gene", 0, 30, 60], ["a", 1.5, 0, 3], ["b", 4, None, 6]]
PCL = (
    "YORF\tNAME\tGWEIGHT\tGORDER\t0 min\t30 min\t1 h\nEWEIGHT\t\t\t\t1\t1\t1\n"
    "EORDER\t\t\t\t1\t2\t3\na\tA 5' kinase\t1\t1\t1.5\t0\t3\nb\t\t1\t2\t4\t\t6\n"
)
CDT = (
    "GID\tUID\tNAME\tGWEIGHT\t0m\t30m\t1h\nAID\t\t\t\tARRY0X\tARRY1X\tARRY2X\n"
    "EWEIGHT\t\t\t\t1\t1\t1\nGENE1X\ta\tA\t1\t1.5\t0\t3\nGENE0X\tb\tB\t1\t4\t\t6\n"
)
GCT = (
    "#1.3\n2\t3\t2\t2\nid\tabout\tsize\t0m\t30m\t1h\nbatch\tna\tna\t1\t1\t2\n"
    "RIN\tna\tna\t8.1\t9\t7\na\tx\t5\t1.5\t0\t3\nb\ty\t7\t4\tNA\t6\n"
)
OLD_GCT = "#1.2\n2\t3\nName\tDescription\t0m\t30m\t1h\na\tna\t1.5\t0\t3\nb\tna\t4\t\t6\n"
MATRIX = """!Series_title\t"A made-up study"

!Sample_title\t"heat, 1 h, rep1"\t"heat, 0 min, rep1"\t"heat, 30 min, rep1"
!Sample_geo_accession\t"GSM3"\t"GSM1"\t"GSM2"
!Sample_characteristics_ch1\t"age: 8 weeks"\t"time (min): 0"\t"age: 8 weeks"
!Sample_characteristics_ch1\t"time (min): 60"\t"age: 8 weeks"\t"time (min): 30"
!series_matrix_table_begin
"ID_REF"\t"GSM3"\t"GSM1"\t"GSM2"
"a"\t3\t1.5\t0
"b"\t6\t4\tnull
!series_matrix_table_end
"""


def subset(kind, description, samples):
    return (
        f"^SUBSET = GDS1_1\n!subset_description = {description}\n"
        f"!subset_sample_id = {samples}\n!subset_type = {kind}\n"
    )


SOFT = (
    "^DATABASE = Geo\n^DATASET = GDS1\n"
    + subset("time", "0 h", "GSM1,GSM4")
    + subset("time", "30 min", "GSM2,GSM5")
    + subset("time", "1 h", "GSM3,GSM6")
    + subset("agent", "heat", "GSM1,GSM2,GSM3")
    + subset("agent", "cold shock", "GSM4,GSM5,GSM6")
    + "^DATASET = GDS1\n#GSM1 = Value for GSM1: first; src: yeast\n!dataset_table_begin\n"
    "ID_REF\tIDENTIFIER\tGSM1\tGSM2\tGSM3\tGSM4\tGSM5\tGSM6\tGene title\tGI\n"
    "a\tA\t1.5\t0\t3\t7\t7\t7\tkinase\t101\nb\tB\t4\tnull\t6\t8\t8\t8\t\t102\n!dataset_table_end\n"
)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def old_workbook(**sheets):
    book = xlwt.Workbook()
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                sheet.write(i, j, value)
    book.save(content := io.BytesIO())
    return content.getvalue()


def open_document(repeats=1, **sheets):
    def cell(value):
        kind = f'"float" office:value="{value}"' if isinstance(value, int | float) else '"string"'
        filled = f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p>"
        return "<table:table-cell/>" if value is None else f"{filled}</table:table-cell>"

    def row(values):
        start = f'<table:table-row table:number-rows-repeated="{repeats}">'
        return f"{start}{''.join(map(cell, values))}</table:table-row>"

    tables = [
        f'<table:table table:name="{title}">{"".join(map(row, rows))}</table:table>'
        for title, rows in sheets.items()
    ]
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml", f"<office:spreadsheet>{''.join(tables)}</office:spreadsheet>"
        )
    return content.getvalue()


def assert_expected(data):
    assert (list(data.obs_names), list(data.var["time"])) == (["a", "b"], [0, 30, 60])
    assert_array_equal(data.X, VALUES)
    assert data.uns["warnings"] == []


@pytest.mark.parametrize(
    ("content", "options", "format"),
    [
        (PCL, {}, "PCL"),
        (CDT, {}, "PCL"),
        (GCT, {}, "GCT"),
        (OLD_GCT, {}, "GCT"),
        (MATRIX, {}, "GEO series matrix"),
        (MATRIX, {"course": "heat*"}, "GEO series matrix"),
        (gzip.compress(MATRIX.replace("time", "x").encode()), {}, "GEO series matrix"),
        (MATRIX.replace("time", "x").replace("8 w", "9 w", 1), {}, "GEO series matrix"),
        (SOFT, {"course": "heat"}, "GEO DataSet SOFT"),
    ],
    ids=[
        "pcl",
        "cdt",
        "gct 1.3",
        "gct 1.2",
        "characteristics",
        "pattern of titles",
        "titles",
        "donors' ages",
        "soft",
    ],
)
def test_text_formats(read, content, options, format):
    data = read(content, **options)
    assert_expected(data)
    assert (data.uns["format"], data.uns["time_unit"]) == (format, "min")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (SOFT, r"heat \(3 samples\), cold shock \(3 samples\)"),
        (SOFT.partition("\nb\t")[0], "cut off"),
        ("^DATABASE = GeoMiame\n^SERIES = GSE1\n", "not a family file"),
        (MATRIX.partition('"a"')[0] + "!series_matrix_table_end\n", "supplementary"),
        (MATRIX.replace("(min): 0", "(min): control"), "'GSM1' from 'control'"),
    ],
    ids=["courses", "cut", "family", "sequencing", "no time"],
)
def test_geo_faults(read, content, words):
    with pytest.raises(InputError, match=words):
        read(content)


def test_the_probes_of_a_gene_in_a_geo_dataset_share_it(read):
    data = read(SOFT.replace("\nb\tB", "\nb\tA"), course="each")
    assert data.obs[["gene", "symbol"]].to_numpy().tolist() == [["A", "A"], ["A", "A"]]


@pytest.mark.parametrize("save", [workbook, old_workbook, open_document])
def test_a_workbook_with_a_title_notes_and_labels(read, save):
    book = save(
        Empty=[],
        About=[["Made up"], ["on", "Monday"]],
        Data=[["Table S1"], [], *([None, *row] for row in ROWS)],
        Labels=[["gene", "label"], ["b", 2]],
    )
    data = read(book, labels=book)
    assert_expected(data)
    assert data.obs["label"].dropna().to_dict() == {"b": "2"}


def test_two_sheets_of_values_need_a_choice(read):
    book = workbook(raw=[ROWS[0], ["z", 1, 2, 3]], scaled=ROWS)
    for sheet in (None, "other"):
        with pytest.raises(InputError, match="'raw', 'scaled'"):
            read(book, sheet=sheet)
    assert_expected(read(book, sheet="scaled"))


def test_what_a_spreadsheet_does_to_cells(read):
    date = datetime.datetime(2024, 3, 1)
    data = read(workbook(one=[ROWS[0], [date, 1.234, "2,5", "#N/A"], [12, 1, 2, 3]]))
    assert list(data.obs_names) == ["2024-03-01", "12"]
    assert_array_equal(data.X[0], [1.234, 2.5, np.nan])
    assert "into a date" in data.uns["warnings"][0]
    with pytest.raises(InputError, match="row 4, column '30': '2024-03-01' is not a number"):
        read(workbook(one=[*ROWS, ["c", 1, date, 3]]))
    with pytest.raises(InputError, match="cell C4: a formula has no stored result"):
        read(workbook(one=[*ROWS, ["c", 1, "=B4*2", 3]]))


@pytest.mark.parametrize("save", [workbook, old_workbook, open_document])
def test_a_fault_in_a_workbook_has_its_row(read, save):
    with pytest.raises(InputError, match="row 6, column '30': 'x' is not a number"):
        read(save(one=[[], [], *ROWS, ["c", 1, "x", 3]]))


def test_a_formula_on_a_sheet_that_is_not_read_does_no_harm(read):
    assert_expected(read(workbook(notes=[["sum", "=1+1"]], data=ROWS)))


def test_damaged_and_inflated_workbooks(read):
    with pytest.raises(InputError, match="workbook is damaged"):
        read(workbook(one=ROWS)[:-200])
    content = io.BytesIO(workbook(one=ROWS))
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 2**25)
    with pytest.raises(InputError, match="times its size"):
        read(content.getvalue())
    with pytest.raises(InputError, match="times its size"):
        read(open_document(repeats=10**5, one=[["a", *range(200)]]))


@pytest.fixture
def h5ad(tmp_path):
    def save(values=VALUES, flip=False, times=(0, 30, 60), names="xyz"):
        var = pd.DataFrame({"Time": list(times)} if times else {}, index=list(names))
        obs = pd.DataFrame({"label": ["M/G1", None]}, index=["a", "b"]).astype("category")
        data = AnnData(values, obs=obs, var=var, layers={"double": 2 * values})
        (data.T if flip else data).write_h5ad(tmp_path / "data.h5ad")
        return tmp_path / "data.h5ad"

    return save


@pytest.mark.parametrize("flip", [False, True])
@pytest.mark.parametrize("store", [np.float32, sparse.csr_matrix, sparse.csc_matrix])
def test_h5ad(h5ad, flip, store):
    data = read_timecourse(h5ad(store(VALUES), flip))
    assert_expected(data)
    assert (data.obs["label"].dropna().to_dict(), data.X.dtype) == ({"a": "M/G1"}, np.float64)


def test_h5ad_without_a_time_column(h5ad, write):
    assert_expected(read_timecourse(h5ad(flip=True, times=(), names=["t0", "t30", "t60"])))
    path = h5ad(flip=True, times=())
    assert_expected(read_timecourse(path, times=[0, 30, 60]))
    sheet = write("sample,time\nx,0\ny,30\nz,60\n")
    with pytest.raises(InputError, match="`orientation`"):
        read_timecourse(path)
    assert_expected(read_timecourse(path, samples=sheet))
    assert_expected(read_timecourse(path, samples=sheet, orientation="samples_by_genes"))


def test_h5ad_layers_and_faults(h5ad, read):
    path = h5ad(sparse.csr_matrix(VALUES))
    assert_array_equal(read_timecourse(path, layer="double").X, 2 * VALUES)
    with pytest.raises(InputError, match="its layers: 'double'"):
        read_timecourse(path, layer="counts")
    with pytest.raises(InputError, match="h5ad file is damaged"):
        read(path.read_bytes()[:3000])
    with h5py.File(path, "a") as file:
        file["X/indices"][0] = 10**6
    with pytest.raises(InputError, match="h5ad file is damaged"):
        read_timecourse(path)
    with h5py.File(path, "a") as file:
        file["X"].attrs["shape"] = (10**6, 10**4)
    with pytest.raises(InputError, match="past the limit"):
        read_timecourse(path)


SEEDS = {
    "wide": "gene,label,0h,30min,1h\na,x,1.5,0,3\nb,y,4,NA,6\nc,,1,2,3\n",
    "long": "gene;time;rep;value\na;0;1;1,5\na;1;1;2\na;2;1;3\nb;0;1;4\nb;2;2;5\n",
    "transposed": "time\ta\tb\n0\t1\t2\n1\t3\t4\n2\t5\t7\n",
    "pcl": CDT,
    "gct": GCT,
    "matrix": MATRIX,
    "soft": SOFT.replace("agent", "individual"),
    "labels": "gene,label\na,x\nb,y\n",
    "samples": "sample,time,group\n0h,0,u\n30min,1,u\n1h,2,u\n",
}
SCRAPS = [
    *'\t\n\r,;" #-.:0\0é\u0663\u00b2',
    "\n\n",
    "1e999",
    "9" * 400,
    "NA",
    "time",
    "gene",
    "label",
    "",
]


def mutate(text, rng):
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(text) + 1)
        text = text[:at] + rng.choice(SCRAPS) + text[at + rng.choice([0, 0, 1, 3, 12, 999]) :]
    return text


def reads_soundly(read, *files, **options):
    """Whether the files were accepted. Anything but sound data or an InputError fails the test."""
    try:
        data = read(*files, **options)
    except InputError:
        return False
    assert data.X.dtype == np.float64
    assert data.obs_names.is_unique
    assert np.isfinite(data.var["time"]).all()
    assert data.var["time"].is_monotonic_increasing
    return True


@pytest.mark.parametrize("kind", SEEDS)
def test_damaged_text_gives_data_or_an_input_error(read, kind):
    rng = random.Random(kind)
    role = kind if kind in ("labels", "samples") else "table"
    files = [{"table": SEEDS["wide"], role: mutate(SEEDS[kind], rng)} for _ in range(80)]
    assert {reads_soundly(read, **some) for some in files} == {True, False}


def test_damaged_bytes_give_data_or_an_input_error(read, h5ad):
    rng = random.Random(0)
    accepted = set()
    for whole in (workbook(one=ROWS), gzip.compress(PCL.encode(), mtime=0), h5ad().read_bytes()):
        for _ in range(15):
            at = rng.randrange(len(whole))
            accepted.add(
                reads_soundly(read, whole[:at] + rng.choice([b"", b"\xff" + whole[at + 1 :]]))
            )
    assert accepted == {True, False}
