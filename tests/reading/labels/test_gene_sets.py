import gzip

import numpy as np
import pandas as pd
import pytest

from sfl import InputError
from sfl._reading.labels import gene_sets
from sfl._reading.labels.identify import identify
from sfl._reading.table.source import Rows

ROWS = Rows("table.csv", [f"g{i}" for i in range(1, 9)])
SETS = "late\tna\tg4\tg5\tg6\nearly\t\tg1\tg2\tg3\n"
EXPECTED = {f"g{i}": "early" if i < 4 else "late" for i in range(1, 7)}


def labels_of(found):
    return found.obs["label"].dropna().to_dict()


def classes_of(found):
    return list(found.obs["label"].cat.categories)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (SETS, "sets.gmt"),
        (SETS, "sets.txt"),
        (gzip.compress(SETS.encode()), "sets.gmt.gz"),
        (SETS.replace("\t", ",").replace("\n", ",,\r\n").encode("utf-16"), "sets.csv"),
        ("# made by hand\nlate\tg4\tg5\tg6\nearly\tg1\tg2\tg3\n", "no_descriptions.gmt"),
        ("late\t\tG4,1.0\tg5,0.5\tg6,1.0\nearly\t\tg1\tg2\tg3\tg3\t\n", "weights.gmt"),
    ],
    ids=lambda value: value if "." in str(value)[-5:] else "",
)
def test_forms_of_a_gmt_file(write, content, name):
    found = identify(ROWS, labels=write(content, name))
    assert (labels_of(found), classes_of(found)) == (EXPECTED, ["late", "early"])
    assert found.classes_ordered
    assert found.remarks.warnings == []


@pytest.mark.parametrize(
    "early",
    [
        "g1\ng2\ng3",
        "My genes\nGene ID\n\n g1\nG2\ng3\n",
        "early\n> from a paper\ng1\ng2\ng3\n",
        '"x"\n"g1"\n"g2"\n"g3"\n',
        '"","x"\n"1","g1"\n"2","g2"\n"3","g3"\n',
        "g1, g2, g3\n",
        "gene,symbol\ng1,A\ng2,B\ng3,C\n",
        "gene,logFC\ng1,1.5\ng2,2\ng3,2.5\n",
        "gene,logFC,padj,direction\ng1,1.5,0.1,up\ng2,2,0.1,up\ng3,2.5,0.2,up\n",
        "gene,label\ng1,early\ng2,early\ng3,early\n",
    ],
)
def test_forms_of_a_gene_list(write, early):
    found = identify(ROWS, labels=[write("g4\ng5\ng6\n", "late.txt"), write(early, "early.csv")])
    assert (labels_of(found), classes_of(found)) == (EXPECTED, ["late", "early"])
    assert found.remarks.warnings == []


@pytest.mark.parametrize("content", ["g2\n", "gene\ng2\n", "gene,symbol\ng2,B\n"])
def test_a_list_alone_is_one_class(write, content):
    assert labels_of(identify(ROWS, labels=write(content, "day0.5.txt"))) == {"g2": "day0.5"}


def test_a_gmt_file_may_hold_one_set(write):
    assert classes_of(identify(ROWS, labels=write("up\tna\tg1\tg2\tg3\n", "sets.txt"))) == ["up"]


def test_two_lists_cannot_share_a_name(write):
    with pytest.raises(InputError, match="would both be the class 'up'"):
        identify(ROWS, labels=[write("g1\n", "up.txt"), write("g2\n", "up.csv")])


def test_a_list_of_other_names_is_refused_even_among_good_ones(write):
    with pytest.raises(InputError, match=r"b\.txt: none of its genes.*`annotation`"):
        identify(ROWS, labels=[write("g1\n", "a.txt"), write("Per1\nDbp\n", "b.txt")])


@pytest.fixture
def collection(write):
    filler = "".join(f"SET_{i}\turl\tg1\tg4\tother\n" for i in range(100))
    return write(filler + SETS + "repair, DNA\turl\tg7\nHALLMARK_HYPOXIA\turl\tg3\tg8\n", "all.gmt")


@pytest.mark.parametrize("classes", ["early, repair, DNA,LATE", ["early", "repair, DNA", "late"]])
def test_classes_picks_from_a_collection_and_sets_the_order(collection, classes):
    found = identify(ROWS, labels=collection, classes=classes)
    assert classes_of(found) == ["early", "repair, DNA", "late"]
    assert labels_of(found) == EXPECTED | {"g7": "repair, DNA"}
    assert found.remarks.warnings == []


@pytest.mark.parametrize(
    ("classes", "words"),
    [
        (None, "104 gene sets.*`sfl scan`.*`classes`"),
        ("early,lat", "no class 'lat'. The nearest is 'late'"),
        ("hypoxia", "The nearest is 'HALLMARK_HYPOXIA'"),
        ("zzz", "no class 'zzz'. It has 'SET_0'"),
    ],
)
def test_a_bad_choice_of_classes(collection, classes, words):
    with pytest.raises(InputError, match=words):
        identify(ROWS, labels=collection, classes=classes)


def test_classes_also_picks_among_a_tables_own_labels():
    rows = Rows("t", ["a", "b", "c"], labels=[("a", "1.0"), ("b", "2"), ("c", "3")])
    found = identify(rows, classes=[3, 1])
    assert (labels_of(found), classes_of(found)) == ({"a": "1", "c": "3"}, ["3", "1"])
    assert not identify(rows).classes_ordered


def test_a_gene_in_several_chosen_sets_is_reported_and_remembered(collection):
    found = identify(ROWS, labels=collection, classes="HALLMARK_HYPOXIA,early")
    assert "g3" not in labels_of(found)
    listed = found.obs["listed_in"]
    assert listed[listed != ""].to_dict() == {"g3": "HALLMARK_HYPOXIA\tearly"}
    assert "known for each: 'g3: HALLMARK_HYPOXIA and early'" in found.remarks.notes[-1]
    assert found.remarks.warnings == []


def test_a_set_within_another_stays_and_an_empty_one_is_reported():
    found = identify(ROWS, labels={"a": ["g1", "g2"], "b": ["g2"], "c": []})
    assert classes_of(found) == ["a", "b"]
    assert "were left out: 'c'" in found.remarks.warnings[-1]


@pytest.mark.parametrize("version", ["!gaf-version: 2.2\n", ""])
def test_a_gaf_file_is_named(write, version):
    line = "DB\tID1\tg1\tinvolved_in\tGO:0000001\tREF:1\tIDA\t\tP\tname\t\tprotein\ttaxon:1\n"
    with pytest.raises(InputError, match=r"\(GAF\).*`ontology`.*GMT file"):
        identify(ROWS, labels=write(version + line * 2, "terms.txt"))


def test_gene_sets_have_a_limit(write, monkeypatch):
    monkeypatch.setattr(gene_sets, "MAX_ROWS", 7)
    with pytest.raises(InputError, match="more than the limit of 7 names"):
        identify(ROWS, labels=write(SETS, "sets.gmt"))


@pytest.mark.parametrize(
    ("labels", "order"),
    [
        ({"g1": "b", "g2": "a", "g3": None, "g4": np.nan, "g5": -1, "g6": "-1"}, None),
        (pd.Series(["b", "a", pd.NA, "-1"], ROWS.names[:4], dtype="string"), None),
        (pd.Series(pd.Categorical(["b", "a", None], ["b", "z", "a"]), ROWS.names[:3]), ["b", "a"]),
        (pd.DataFrame({"class": ["b", "a"], "gene": ["g1", "g2"]}), None),
        (pd.DataFrame({"label": ["b", "a"]}, ["g1", "g2"]), None),
        ({"b": ["g1"], "a": np.array(["g2"]), -1: {"g3"}}, ["b", "a"]),
    ],
)
def test_labels_in_memory(labels, order):
    found = identify(ROWS, labels=labels)
    assert labels_of(found) == {"g1": "b", "g2": "a"}
    assert (classes_of(found), found.classes_ordered) == (order or ["a", "b"], bool(order))
    assert found.remarks.warnings == []


def test_numbered_labels_in_memory():
    labels = pd.Series([0, 1, -1, np.nan], index=[11, 12, 13, 14])
    found = identify(Rows("t", ["11", "12", "13", "14"]), labels=labels)
    assert labels_of(found) == {"11": "0", "12": "1"}


@pytest.mark.parametrize(
    ("labels", "words"),
    [
        ({}, "no gene with a label"),
        ({"g1": "a", "b": ["g2"]}, "some values are lists"),
        (pd.Series(["a", "b"]), "none of its genes"),
        (pd.DataFrame({"gene": ["g1"]}), "has no column label"),
        ([], "not this list"),
        ([1, 2], "path of a file"),
    ],
)
def test_faulty_labels_in_memory(labels, words):
    with pytest.raises(InputError, match=words):
        identify(ROWS, labels=labels)


@pytest.mark.parametrize(
    "content",
    [
        "g1\ng2\tg3\ng4\n",
        "g1\n\tg2\ng3\t\ng4\n",
        "g1\ng2\tcheck\ng3\ng4\n",
        ",x\n1,g1\n2,g2\n3,g3\n4,g4\n",
    ],
)
def test_stray_cells_and_row_numbers_leave_a_list_a_list(write, content):
    found = identify(ROWS, labels=write(content, "up.txt"))
    assert labels_of(found) == dict.fromkeys(["g1", "g2", "g3", "g4"], "up")


def test_a_short_list_with_scores_is_not_a_class_for_each_score(write):
    with pytest.raises(InputError, match="does not look like classes"):
        identify(ROWS, labels=write("gene,logFC\ng1,2.3\ng2,1.1\ng3,-0.4\n"))
