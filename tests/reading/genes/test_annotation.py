import gzip

import numpy as np
import pytest

from sfl import InputError
from sfl._reading.genes import annotation_table
from sfl._reading.labels.identify import identify
from sfl._reading.table.source import Rows

PROBES = Rows("table.csv", ["1_at", "2_at", "3_at", "4_at", "5_at", "AFFX-1"])
GENES = ["PER1", "PER1", "DBP", "TEF", "5_at", "AFFX-1"]
SETS = {"early": ["Per1"], "late": ["TEF"]}
EXPECTED = {"1_at": "early", "2_at": "early", "4_at": "late"}

TWO_COLUMNS = "1_at,PER1\n2_at,PER1\n3_at,DBP\n4_at,MIR1 /// TEF\n5_at,---\n9_at,HLF\n"
PLATFORM = (
    "#ID = Probe set\n#GB_ACC = GenBank accession\n"
    "ID\tGB_ACC\tSequence Type\tGene Title\tGene Symbol\tENTREZ_GENE_ID\n"
    '1_at\tNM_01.2\tExemplar\t"period, 5\tPER1\t11\n'
    "2_at\tNM_02\tExemplar\tperiod\tPER1\t11\n"
    "3_at\tNM_03\tExemplar\tD-box\tDBP\t12\n"
    "4_at\tNM_04\tExemplar\ttwo genes\tMIR1 /// TEF\t19 /// 13\n"
    "5_at\n"
)
ANNOT = (
    "^Annotation\n!Annotation_platform = GPL1\n#ID = ID from Platform data table\n"
    "!platform_table_begin\nID\tGene title\tGene symbol\tGene ID\tUniGene symbol\tGO:Function ID\n"
    "1_at\tperiod\tPER1\t11\t\tGO:1\n2_at\tperiod\tPER1\t11\t\tGO:1\n3_at\tD-box\tDBP\t12\t\t\n"
    "4_at\ttwo genes\tMIR1///TEF\t19///13\t\t\n5_at\t\t\t\t\t\n!platform_table_end\n"
)
ASSIGNMENTS = (
    "#ID = Transcript cluster\nID\tgene_assignment\n"
    "1_at\tNM_01 // PER1 // period // 17p // 11 /// NM_02 // PER1 // period // 17p // 11\n"
    "2_at\tNM_02 // PER1 // period // 17p // 11\n3_at\tNM_03 // DBP // D-box // 19q // 12\n"
    "4_at\tNR_9 // MIR1 // a // 1p // 19 /// NM_04 // TEF // b // 22q // 13\n5_at\t---\n"
)
FORMS = {
    "two columns": TWO_COLUMNS,
    "headed": "probe,gene\n" + TWO_COLUMNS,
    "unusual headings": "# version 3\nspot,AGI code\n" + TWO_COLUMNS,
    "a line per gene": "SYMBOL\tPROBEID\nPER1\t1_at\nPER1\t2_at\nDBP\t3_at\nMIR1\t4_at\n"
    "TEF\t4_at\nNA\t5_at\n",
    "platform": PLATFORM,
    "under titles": "Probes\nArray,Genes\nprobe,gene\n" + TWO_COLUMNS,
    "annot through a spreadsheet": ANNOT.replace("\t", ",").replace("period", '"period, 1"'),
    "annot": gzip.compress(ANNOT.encode()),
    "family": f"^DATABASE = Geo\n^PLATFORM = GPL1\n!platform_table_begin\n{PLATFORM}"
    "!platform_table_end\n^SAMPLE = GSM1\n!sample_table_begin\nID_REF\tVALUE\n1_at\t5\t1\t1\tx\n",
    "assignments": ASSIGNMENTS,
}


def labels_of(found):
    return found.obs["label"].dropna().to_dict()


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_an_annotation(write, form):
    found = identify(PROBES, labels=SETS, annotation=write(FORMS[form]))
    assert labels_of(found) == EXPECTED
    assert list(found.obs["gene"]) == GENES
    assert list(found.obs["symbol"]) == ["PER1", "PER1", "DBP", "MIR1 /// TEF", "", ""]
    assert found.remarks.warnings == []


@pytest.mark.parametrize("table", [PLATFORM, ASSIGNMENTS])
@pytest.mark.parametrize("early", ["11", "NM_01"])
def test_labels_match_by_any_id_and_reach_every_probe_of_the_gene(write, table, early):
    labels = {early: "early", "13" if early == "11" else "tef": "late"}
    assert labels_of(identify(PROBES, labels=labels, annotation=write(table))) == EXPECTED


def test_a_labeled_probe_labels_only_itself_but_its_gene_is_not_new(write):
    labels = {"1_at": "early", "5_at": "late"}
    found = identify(PROBES, labels=labels, annotation=write(PLATFORM))
    assert labels_of(found) == labels
    assert list(found.obs["listed_in"]) == ["", "early", "", "", "", ""]


def test_a_probe_of_two_genes_in_two_classes_is_unlabeled(write):
    table = write("1_at,A\n2_at,B\n3_at,A /// B\n4_at,C /// B\n5_at,D /// E\nAFFX-1,E\n")
    found = identify(PROBES, labels={"A": "early", "B": "late"}, annotation=table)
    assert labels_of(found) == {"1_at": "early", "2_at": "late", "4_at": "late"}
    assert list(found.obs["gene"]) == ["A", "B", "A", "B", "E", "E"]
    assert found.obs.loc["3_at", "listed_in"] == "early\tlate"


def test_numbers_are_read_as_one_kind_of_id(write):
    rows, table = Rows("t", ["1", "2", "3", "4"]), write("ID,entrez\n1,50\n2,60\n3,70\n4,1\n")
    found = identify(rows, labels={"a": [50, 60, 70, 4]}, annotation=table)
    assert list(labels_of(found)) == ["1", "2", "3"]
    assert "1 label matched no gene in the table: '4'" in found.remarks.warnings[0]
    found = identify(rows, labels={"a": [1]}, annotation=table)
    assert "fit both the rows' names and 'entrez'" in found.remarks.warnings[0]


@pytest.mark.parametrize(
    ("heading", "other", "symbols", "genes"),
    [
        ("ID_REF", "IDENTIFIER", ["A", "B", "--Control"], ["A", "B", "r3"]),
        ("id", "symbol", ["A", "B", "B"], ["A", "B", "B"]),
        ("", "gene", ["A", "B", "C"], ["A", "B", "C"]),
        ("id", "symbol", ["A", "B", "C"], ["r1", "r2", "r3"]),
        ("gene_id", "gene_name", ["A", "B", "B"], ["r1", "r2", "r3"]),
    ],
)
def test_a_tables_symbols_are_its_genes_if_its_rows_are_not(heading, other, symbols, genes):
    found = identify(
        Rows("t", ["r1", "r2", "r3"], heading, columns={other: symbols}), labels={"a": "x"}
    )
    assert list(found.obs["gene"]) == genes
    assert list(found.obs["symbol"][:2]) == ["A", "B"]
    assert labels_of(found) == {"r1": "x"}


def test_rows_of_one_name_are_one_gene():
    found = identify(Rows("t", ["a", "b", "a"]), labels={"a": "x"})
    assert found.obs["gene"].to_dict() == {"a": "a", "b": "b", "a#2": "a"}
    assert labels_of(found) == {"a": "x", "a#2": "x"}


def test_symbols_come_from_a_label_file_too(write, cdc15):
    found = identify(PROBES, labels=write("id,Gene Symbol,wave\n1_at,PER1,x\n3_at,DBP,\n"))
    assert list(found.obs["symbol"][:3]) == ["PER1", "", "DBP"]
    assert cdc15.obs.loc["YPL256C", "symbol"] == "CLN2"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("probe,gene\nA_1,PER1\n", "names none of the expression table's rows"),
        ("probe\n1_at\n2_at\n", "no column of gene names"),
        (ANNOT.removesuffix("!platform_table_end\n"), "is cut off"),
        ("^Annotation\n", "names none"),
        ("", "is empty"),
    ],
)
def test_faulty_annotations(write, content, words):
    with pytest.raises(InputError, match=f"probes.txt.*{words}"):
        identify(PROBES, annotation=write(content, "probes.txt"))


@pytest.mark.parametrize(
    ("content", "words"),
    [("1_at,PER1\n", "lists only 1 of 6"), ("#ID = a\nID\tSEQUENCE\n1_at\tAC\n", "no column of")],
)
def test_doubtful_annotations(write, content, words):
    assert words in identify(PROBES, annotation=write(content)).remarks.warnings[0]


@pytest.mark.parametrize("content", [TWO_COLUMNS, ANNOT])
def test_an_annotation_has_a_limit(write, monkeypatch, content):
    monkeypatch.setattr(annotation_table, "MAX_GENES", 3)
    with pytest.raises(InputError, match="more than the limit of 3 rows"):
        identify(PROBES, annotation=write(content))


@pytest.mark.parametrize("seed", range(20))
def test_a_row_has_the_one_class_of_its_genes_whatever_the_order(write, seed):
    rng = np.random.default_rng(seed)
    genes = {f"p{i}": [f"G{g}" for g in rng.permutation(12)[: rng.integers(3)]] for i in range(30)}
    sets = {name: [f"G{g}" for g in rng.permutation(12)[:4]] for name in "abc"}
    lines = [f"{probe}\t{' /// '.join(own)}\n" for probe, own in genes.items()]
    table = write("probe\tgene\n" + "".join(rng.permutation(lines)))
    obs = identify(Rows("t", [*rng.permutation([*genes])]), labels=sets, annotation=table).obs
    for probe, own in genes.items():
        classes = [name for name, members in sets.items() if set(own) & set(members)]
        row = obs.loc[probe]
        assert row["gene"] in (own or [probe])
        if len(classes) == 1:
            assert row["label"] == classes[0]
            assert row["gene"] in sets[classes[0]]
        else:
            assert row.isna()["label"]
            assert row["listed_in"] == "\t".join(classes)
