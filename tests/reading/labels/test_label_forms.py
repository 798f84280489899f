import pytest

from sfl import InputError
from sfl._reading.genes.gene_rows import date_warnings
from sfl._reading.labels.identify import identify
from sfl._reading.table.source import Rows

ROWS = Rows("t", ["Abc1", "Abc2", "ARG5,6", "Abc4", "Abc5", "Abc6", "Abc7"])
EXPECTED = {"up, early": ["Abc1", "Abc2", "ARG5,6"], "late": ["Abc4", "Abc5"]}


def members(found):
    labels = found.obs["label"]
    return {name: list(labels.index[labels == name]) for name in labels.cat.categories}


def table(header, row, separator):
    """`row` is a pattern for the line of term `i`, called `name`, with its `genes`."""
    terms = enumerate(EXPECTED.items(), 1)
    lines = [row.format(i=i, name=name, genes=separator.join(g)) for i, (name, g) in terms]
    return "\n".join([header, *lines]) + "\n"


DAVID = "Category\tTerm\tCount\t%\tPValue\tGenes\tList Total"
FORMS = {
    "DAVID": table(DAVID, "GOTERM_BP\t{name}\t3\t1.5\t0.01\t{genes}\t90", ", "),
    "DAVID's clusters": table(
        "",
        "Annotation Cluster {i}\tScore: 2\n" + DAVID + "\nK\t{name}\t3\t1\t1\t{genes}\t9\n",
        ", ",
    ),
    "DAVID's CSV": table(
        "Category,Term,Genes,Count,P-Value,User Ids", 'K,"{name}",5%,3,0.1,"{genes}"', ", "
    ),
    "Enrichr": table("Term\tOverlap\tP-value\tGenes", "{name}\t3/90\t0.01\t{genes}", ";"),
    "Enrichr through pandas": table(
        ",Gene_set,Term,Overlap,P-value,Genes", '{i},KEGG,"{name}",3/90,0.01,"{genes}"', ";"
    ),
    "g:Profiler's site": table(
        "source,term_name,term_id,term_size,intersection_size,intersections",
        'GO:BP,"{name}",GO:{i},90,3,"{genes}"',
        ", ",
    ),
    "g:Profiler in Python": table(
        "source\tnative\tname\tterm_size\tintersections",
        "K\tGO:{i}\t{name}\t9\t['{genes}']",
        "', '",
    ),
    "GEM": table(
        "GO.ID\tDescription\tp.Val\tFDR\tPhenotype\tGenes",
        "GO:{i}\t{name}\t0\t0\t+1\t{genes}",
        ", ",
    ),
    "clusterProfiler's write.table": table(
        '"ID" "Description" "GeneRatio" "geneID" "Count"',
        '"GO:{i}" "GO:{i}" "{name}" "3/9" "{genes}" 3',
        "/",
    ),
    "clusterProfiler's GSEA": table(
        "ID\tDescription\tsetSize\tleading_edge\tcore_enrichment",
        "GO:{i}\t{name}\t90\ttags=5%, list=2%, signal=4%\t{genes}",
        "/",
    ),
    "columns": "up, early\tlate\nAbc1\tAbc4\nAbc2\tAbc5\nARG5,6\n",
    "columns from R": '"","up, early","late"\n"1",Abc1,Abc4\n"2",Abc2,Abc5\n"3","ARG5,6",NA\n',
    "columns under a title": "Table 2\n\nup, early;late\nAbc1;Abc4\nAbc2;Abc5\nARG5,6;\n",
    "GMX": "up, early\tlate\nna\tna\nAbc1\tAbc4\nAbc2\tAbc5\nARG5,6\t\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_with_a_class_to_a_row_or_a_column(write, form):
    found = identify(ROWS, labels=write(FORMS[form], "labels.txt"))
    assert list(members(found).items()) == list(EXPECTED.items())
    assert found.remarks.warnings == []


def test_numbered_genes_and_terms_of_one_name(write):
    text = (
        'term_id,source,term_name,intersection\nK:1,K,Cycle,"1,2"\nR:1,R,cycle,"3,4"\nR:2,R,x,5\n'
    )
    rows = Rows("t", [*"12345"])
    found = identify(rows, labels=write(text))
    assert members(found) == {"Cycle (K:1)": ["1", "2"], "cycle (R:1)": ["3", "4"], "x": ["5"]}
    assert members(identify(rows, labels=write(text), classes="R:2")) == {"x": ["5"]}
    found = identify(rows, labels=write(text), label_column="source")
    assert members(found) == {"K": ["1", "2"], "R": ["3", "4", "5"]}


def test_a_trimmed_table_of_terms_shows_itself_by_its_cells(write):
    found = identify(ROWS, labels=write("Term\tGenes\na\tAbc1;Abc2;Abc4\nb\tAbc5;Abc6;Abc7\n"))
    assert members(found) == {"a": ["Abc1", "Abc2", "Abc4"], "b": ["Abc5", "Abc6", "Abc7"]}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("term_id,term_name,term_size,intersection_size\nGO:1,a,9,3\n", "evcodes=TRUE"),
        ("Term,Overlap,Genes\nup, early,2/9,Abc1;Abc2\nb,1/9,Abc4\n", "line 2.*header has 3"),
        ("a,b\nAbc1,Abc2\nAbc4,Abc5,Abc6\nAbc7,\n", "line 3: column 3 has a gene but no heading"),
    ],
)
def test_faulty_forms(write, content, words):
    with pytest.raises(InputError, match=words):
        identify(ROWS, labels=write(content))


def test_regulators_and_their_targets_are_not_two_classes(write):
    text = "regulator,target\n" + "".join(f"Abc7,Abc{i}\n" for i in (1, 2, 4))
    assert members(identify(ROWS, labels=write(text))) == {"Abc7": ["Abc1", "Abc2", "Abc4"]}


def test_a_set_may_be_named_like_a_comment(write):
    text = "# made\tby\thand\n>2fold\tcalled by sfl\tAbc1\n#1 cluster\t-\tAbc2\tAbc4\n"
    for name in ("calls.gmt", "sets.txt"):
        found = identify(ROWS, labels=write(text, name))
        assert members(found) == {">2fold": ["Abc1"], "#1 cluster": ["Abc2", "Abc4"]}


ID = "ENSG00000000003"


@pytest.mark.parametrize(
    ("row", "labels", "symbol"),
    [
        (f"{ID}.4_2", [ID, f"{ID}.9"], ""),
        (f"{ID}.4_PAR_Y", [ID], ""),
        (f"gene:{ID}", [ID], ""),
        (f"{ID}.4_Nkx2-1", [ID, "NKX2-1", f"Nkx2-1|{ID}"], "Nkx2-1"),
        (f"{ID}.4_2|Y_RNA", [ID, "Y_RNA"], "Y_RNA"),
        (f"{ID}_5S_rRNA", [ID, "5S_rRNA"], "5S_rRNA"),
        (f"Per1 ({ID})", [ID, "Per1"], "Per1"),
        (f"Per1_{ID}", [ID, "Per1"], "Per1"),
        ("TP53|7157", ["TP53", "7157"], "TP53"),
        ("P04637-2;Q53GA5", ["P04637", "Q53GA5", "O00001;Q53GA5"], ""),
        ("sp|P04637|P53_HUMAN", ["P04637", "P53_HUMAN"], ""),
        (ID, [f"{ID}.4_2", f"{ID}.4_Per1"], ""),
        ("Q53GA5", ["P04637;Q53GA5"], ""),
    ],
)
def test_a_name_matches_by_the_ids_within_it(row, labels, symbol):
    rows = Rows("t", ["ENSG00000000030.4_Per10", row, "P04638;Q53GA6"])
    for label in labels:
        found = identify(rows, labels={label: "a"})
        assert (members(found), found.obs.loc[row, "symbol"]) == ({"a": [row]}, symbol)


def test_a_gene_and_its_copy_on_the_y_chromosome_stay_apart():
    found = identify(Rows("t", [f"{ID}.4", f"{ID}.4_PAR_Y"]), labels={ID: "a"})
    assert members(found) == {"a": [f"{ID}.4"]}


def test_a_group_of_two_genes_matches_by_protein_and_by_symbol():
    rows = Rows("t", ["P1;Q1;Q2", "P3"], "Protein.Group", {"Genes": ["A;B", "C"]})
    for label in ("Q2", "B"):
        assert members(identify(rows, labels={label: "a"})) == {"a": ["P1;Q1;Q2"]}


def test_day_numbers_are_dates_only_where_no_other_ids_are_numbers():
    symbols = [f"g{i}" for i in range(200)]
    assert "'41430'" in date_warnings("t", [*symbols, "41430"])[0]
    assert date_warnings("t", [*symbols, "41430", "810512", "2343"]) == []


def test_two_kinds_of_id_are_not_two_classes(write):
    rows = Rows("t", ["r1", "r2", "r3", "r4"], columns={"symbol": [*"ABCD"]})
    text = "mine,theirs,wave\nr1,A,x\nr2,B,x\nr3,C,y\nr4,D,z\n"
    with pytest.raises(InputError, match="which column holds the labels"):
        identify(rows, labels=write(text))
