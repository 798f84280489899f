"""Tables as people save them give the clean table's result, or a message."""

import gzip
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sfl import InputError, read_timecourse
from sfl._preprocessing.prepare import prepare
from sfl._reading.table import delimited, source

CLEAN = "gene,label,0,10,20\nNA,M/G1,1.5,-2,0.25\n0012,,4,,6\nPer1,S,7,8.5,1200\n"
VALUES = [[1.5, -2, 0.25], [4, np.nan, 6], [7, 8.5, 1200]]
TABS = CLEAN.replace(",", "\t")
ROWS = CLEAN.partition("\n")[2]
LONG = (
    "Gene,Time,Value,Label\nNA,20,0.25,M/G1\nNA,0,1.5,M/G1\nNA,10,-2,\n0012,0,4,\n0012,20.0,6,\n"
    "Per1,0,7,S\nPer1,10,8.5,S\nPer1,20,1200,S\n"
)
SAME = {
    "clean": CLEAN,
    "tabs": TABS,
    "gzip": gzip.compress(CLEAN.encode()),
    "Excel's Unicode text": TABS.replace("\n", "\r\n").encode("utf-16"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200,0"),
    "declared separator": "sep=|\n" + CLEAN.replace(",", "|"),
    "quoted decimal commas": CLEAN.replace("1.5", '"1,5"')
    .replace("0.25", '"0,25"')
    .replace("8.5", '"8,5"'),
    "thousands": CLEAN.replace("1200", '"1,200"'),
    "title rows": "Liver, March\nExported by:,Ana\n,,,,\n" + CLEAN,
    "comments": "# a, b, c, d, e\n" + CLEAN,
    "commented header": "#" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,,\n"),
    "tab at each line's end": TABS.replace("\n", "\t\n"),
    "tab at the rows' ends": "gene\tlabel\t0\t10\t20\n"
    + ROWS.replace(",", "\t").replace("\n", "\t\n"),
    "R's short header": TABS.removeprefix("gene\t"),
    "R's spaces": '"label" "X0" "X10" "X20"\n"NA" "M/G1" 1.5 -2 0.25\n"0012" NA 4 NA 6\n'
    '"Per1" "S" 7 8.5 1200\n',
    "row numbers": "".join(f"{i or ''},{row}\n" for i, row in enumerate(CLEAN.split())),
    "spaces and case": CLEAN.replace(",", " , ").replace("gene", "GENE").replace("label", "Label"),
    "minus sign": CLEAN.replace("-", "\u2212"),
    "unsorted, annotated": 'gene,20,about,0,Length,10,label\nNA,0.25,"a,\nb",1.5,9,-2,M/G1\n'
    "0012,6,,4,9,,\nPer1,1200,5' end,7,9,8.5,S\n",
    "row of times": "gene,label,a,b,c\ntime,,0,10,20\n" + ROWS,
    "row of units": "gene,label,0,10,20\n,,min,min,min\n" + ROWS,
    "long": LONG,
    **{
        f"missing as {word}": CLEAN.replace("4,,", f"4,{word},")
        for word in ("NA", "NaN", "null", "#N/A", " n/a ", "-")
    },
}


@pytest.mark.parametrize("form", SAME)
def test_the_same_table_in_another_form(read, form):
    data = read(SAME[form])
    assert list(data.obs_names) == ["NA", "0012", "Per1"]
    assert list(data.var["time"]) == [0, 10, 20]
    assert list(data.obs["label"].cat.codes) == [0, -1, 1]
    assert list(data.obs["label"].cat.categories) == ["M/G1", "S"]
    assert_array_equal(data.X, VALUES)
    assert data.uns["warnings"] == []


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("", "is empty"),
        ("gene,0h,1h,2h\n", "no rows of numbers"),
        (CLEAN.replace("8.5", "8.5x"), "line 4, column '10': '8.5x' is not a number"),
        (CLEAN.replace("8.5", "TRUE").replace("-2", "FALSE"), "'FALSE' is not a number"),
        (CLEAN.replace("8.5", "8_5"), "not a number"),
        (CLEAN.replace("8.5", "8.5\u00b2"), "not a number"),
        (CLEAN.replace("8.5", "8,5"), "line 4: has 6 cells, but the header has 5"),
        (CLEAN.replace("8.5,", ""), "line 4: has 4 cells"),
        (TABS.replace("8.5", "8,5"), "line 4.*Use one mark throughout"),
        (CLEAN.replace("0012", '"0012'), "line 3: a quotation mark"),
        ("gene\t0\t1\t2\na\t1,234\t5\t6\n", "'1,234' may hold.*`decimal`"),
        ("gene;0;1;2\na;1.234;5;6\n", "'1.234' may hold"),
        ("g1,1,2,3\ng2,4,5,6\ng3,4,5,7\n", "header seems to be missing"),
        ("Per1,0.3,-1.2,0.8\nDbp,4,5,6\n", "header seems to be missing"),
        ("0,10,20\n1.5,2,3\n4,5,6\n", "no column holds gene names"),
        ("0h,2h,4h\na,1,2,\nb,4,5,\n", "their heading is missing"),
        ("gene,time,a,b\nx,0,1,2\nx,1,3,4\n", "`value_column`"),
        ("<!DOCTYPE html><p>Sign in", "web page"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "workbook is damaged"),
    ],
)
def test_what_cannot_be_trusted_is_refused(read, table, words):
    with pytest.raises(InputError, match=f"table.csv.*{words}"):
        read(table)


@pytest.mark.parametrize(("mark", "value"), [(".", 1234), (",", 1.234)])
def test_the_decimal_mark_can_be_set(read, mark, value):
    assert read("gene\t0\t1\t2\na\t1,234\t5\t6\n", decimal=mark).X[0, 0] == value


@pytest.mark.parametrize(
    ("rows", "genes", "words"),
    [
        ("a,1,2,3\na,4,5,6\n", ["a", "a#2"], "1 gene name on more than one row"),
        (
            "1-Mar,1,2,3\n2.31E+13,4,5,6\nSEPT2,1,2,3\n",
            ["1-Mar", "2.31E+13", "SEPT2"],
            "2 gene names that a spreadsheet",
        ),
        ("a,1,2,3\n,4,5,6\n", ["a"], "1 row with values but no gene name"),
        ("a,1,2,3\n__no_feature,4,5,6\nTotal,5,7,9\n", ["a"], "2 rows of totals"),
        ("a,1,2,3\ngene,0,1,2\nb,4,5,6\n", ["a", "b"], "repeated header"),
        ("'=a,1,2,3\nb,4,5,6\nEnd of export\n", ["=a", "b"], "remark"),
        ("a,1,-999,3\n", ["a"], "-999 was read as a number"),
        ("a,1,,3\nb,4,,6\n", ["a", "b"], "1 sample without any value"),
    ],
)
def test_odd_rows_are_reported(read, rows, genes, words):
    data = read("gene,0,1,2\n" + rows)
    assert list(data.obs_names) == genes
    assert words in "".join(data.uns["warnings"])


def test_a_guessed_code_page_is_reported(read):
    data = read(CLEAN.replace("M/G1", "früh").encode("cp1252"))
    assert data.obs["label"].iloc[0] == "früh"
    assert "cp1252" in data.uns["warnings"][0]


def test_stripped_tabs_are_missing_values_only_where_cells_can_be_empty(read):
    data = read("gene\t0\t1\t2\na\t1\t\t3\nb\t4\t5\nc\t1\t2\t3\n")
    assert_array_equal(data.X[1], [4, 5, np.nan])
    assert "first on line 3" in data.uns["warnings"][0]
    with pytest.raises(InputError, match="line 3: has 3 cells"):
        read("gene\t0\t1\t2\na\t1\tNA\t3\nb\t4\t5\nc\t1\t2\t3\n")


def test_featurecounts_output(read):
    bams = "\t".join(f"run2/Day_{day}_{rep}_Aligned.out.bam" for day in (7, 0, 14) for rep in "12")
    data = read(
        f'# Program:featureCounts; Command:"featureCounts" "-o" "x"\n'
        f"Geneid\tChr\tStart\tEnd\tStrand\tLength\t{bams}\n"
        "497097\t1;1\t5;90\t50;200\t+;+\t156\t1\t2\t3\t4\t5\t6\n"
        "19888\t2\t7\t80\t-\t74\t0\t0\t0\t0\t0\t9\n"
    )
    assert list(data.obs_names) == ["497097", "19888"]
    assert (list(data.var["time"]), data.uns["time_unit"]) == ([0, 0, 7, 7, 14, 14], "d")
    assert list(data.X[0]) == [3, 4, 1, 2, 5, 6]
    assert data.uns["warnings"] == []


def test_merged_cells_above_the_header_are_courses(read):
    table = ",WT,,,KO,,\ngene,0,2,4,0,2,4\na,1,2,3,4,5,6\nb,1,2,3,4,5,7\n"
    with pytest.raises(InputError, match="2 courses"):
        read(table)
    assert list(read(table, course="KO").X[1]) == [4, 5, 7]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("gene,0h,,2h,,4h,\na,1,2,3,4,5,6\nb,1,2,3,4,5,7\n", "as merged cells do"),
        ("gene,WT,0,2,4,KO,0,2,4\na,,1,3,5,,2,4,6\nb,,1,3,5,,2,4,7\n", "start again"),
        ("Spot,0,0,2,2,4,4\na,1,2,3,4,5,6\nb,1,2,3,4,5,7\n", "was read as the header"),
    ],
)
def test_doubtful_layouts_are_reported(read, table, words):
    data = read(table)
    assert_array_equal(data.X, [[1, 2, 3, 4, 5, 6], [1, 2, 3, 4, 5, 7]])
    assert list(data.var["time"]) == [0, 0, 2, 2, 4, 4]
    assert words in "".join(data.uns["warnings"])


def test_statistics_beside_the_samples_do_not_make_a_long_table(read):
    data = read("gene,t,count,stat,0h,2h,4h\na,9,9,9,1,2,3\nb,8,8,8,4,5,6\n")
    assert_array_equal(data.X, [[1, 2, 3], [4, 5, 6]])


def test_samples_in_rows(read):
    data = read("Time (h),Per1,T,Dbp\n4,1,2,3\n0,4,5,6\n8,7,8,9\n")
    assert list(data.obs_names) == ["Per1", "T", "Dbp"]
    assert (list(data.X[0]), data.uns["time_unit"]) == ([4, 1, 7], "h")


def test_long_tables_keep_replicates_and_courses_apart(read):
    rows = [
        f"{gene},{strain},{time},{rep},{100 * (strain == 'KO') + 10 * time + rep}\n"
        for gene in "ab"
        for strain in ("WT", "KO")
        for time in (0, 1, 2)
        for rep in (1, 2)
    ]
    table = "gene,strain,hours,rep,tpm\n" + "".join(rows[:-2] + rows[-1:])
    with pytest.raises(InputError, match=r"WT \(6 samples\), KO \(6 samples\)"):
        read(table)
    data = read(table, course="KO")
    assert_array_equal(data.X[1], [101, 102, 111, 112, np.nan, 122])
    assert_array_equal(read(table.replace("strain", "xyz"), course="KO").X, data.X)


def test_repeated_rows_of_a_long_table_are_replicates(read):
    data = read("gene,time,value\na,0,1\na,0,2\na,5,3\nb,0,4\nb,5,5\nTotal,10,15\n")
    assert_array_equal(data.X, [[1, 2, 3], [4, np.nan, 5]])
    assert "read as replicates" in data.uns["warnings"][1]


def test_blocks_join_up_and_late_faults_have_their_line(read, monkeypatch):
    monkeypatch.setattr(delimited, "_BLOCK_CHARACTERS", 300)
    values = np.random.default_rng(0).normal(size=(400, 3)).round(4)
    notes = ["x", '"plain"', '"two\nlines"', *["x"] * 37]
    rows = [f"g{i},{notes[i % 40]},{a},{b},{c}\n" for i, (a, b, c) in enumerate(values)]
    table = "gene,about,0,1,2\n" + "".join(rows)
    assert_array_equal(read(table).X, values)
    with pytest.raises(InputError, match="line 412, column '1'"):
        read(table + "last,x,1,oops,3\n")


def test_memory_stays_near_the_size_of_the_matrix(write, monkeypatch):
    monkeypatch.setattr(delimited, "_BLOCK_CHARACTERS", 2**17)
    cells = "".join(f",{i}.25" for i in range(48))
    path = write(f"gene{cells}\n" + "".join(f"g{i}{cells}\n" for i in range(40_000)))
    tracemalloc.start()
    try:
        kept, _ = prepare(read_timecourse(path), center=True)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 3.5 * kept.X.nbytes


def test_too_many_values_are_refused(read, monkeypatch):
    monkeypatch.setattr(source, "MAX_VALUES", 8)
    for table in (CLEAN, LONG):
        with pytest.raises(InputError, match="past the limit"):
            read(table)


@pytest.mark.parametrize("table", [CLEAN, "gene,2,2,6\na/b,1,2,3\na/b,1,2,4\n"])
def test_the_result_survives_h5ad(read, tmp_path, capsys, table):
    data = read(table)
    before = data.copy()  # Writing turns text into categories.
    data.write_h5ad(tmp_path / "saved.h5ad")
    for again in (read_timecourse(tmp_path / "saved.h5ad"), read_timecourse(data)):
        assert again.obs.astype(object).equals(before.obs.astype(object))
        assert again.obs["label"].equals(before.obs["label"])
        assert again.var.equals(before.var)
        assert_array_equal(again.X, before.X)
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("course", "n_times"), [("cdc15", 24), ("alpha", 18), ("cdc28*", 17), ("elu", 14)]
)
def test_spellman(spellman_dir, course, n_times):
    files = spellman_dir / "combined.txt", spellman_dir / "CellCycle98.txt"
    data = read_timecourse(*files, course=course, label_column="Peak")
    assert (data.shape, data.obs["label"].count()) == ((6178, n_times), 799)


def test_growth(growth_path):
    data = read_timecourse(growth_path)
    assert data.obs["label"].value_counts().to_dict() == {"girl": 54, "boy": 39}
    assert (data.n_vars, data.var["time"].iloc[1], data.uns["warnings"]) == (31, 1.25, [])


def long_table(header, row):
    rows = [
        row(g, 3 * t + r, f"{t},{r},{100 * g + t}")
        for g in range(8)
        for t in (0, 4)
        for r in (1, 2)
    ]
    return "\n".join([f"{header},time,replicate,value", *rows]) + "\n"


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("tag,symbol", lambda g, _, rest: f"70{g},{'NA' if g % 2 else f'abc{g}'},{rest}"),
        ("tag,symbol", lambda g, _, rest: f"70{g},{'' if g % 2 else f'abc{g}'},{rest}"),
        ("lib,kind,tag", lambda g, sample, rest: f"L{sample},RNA,70{g},{rest}"),
    ],
    ids=["NA for symbols", "no symbols", "libraries first"],
)
def test_the_genes_of_a_long_table_must_fill_it(read, header, row):
    data = read(long_table(header, row))
    assert list(data.obs_names) == [f"70{g}" for g in range(8)]
    assert_array_equal(data.X, np.add.outer(100 * np.arange(8), [0, 0, 4, 4]))


def test_a_long_table_that_no_column_fills_is_a_question(read):
    table = long_table("lib", lambda g, sample, rest: f"L{g}_{sample},{rest}")
    with pytest.raises(InputError, match=r"--gene-column\) to one of 'lib'"):
        read(table)
    assert read(table, gene_column="lib").n_obs == 32
