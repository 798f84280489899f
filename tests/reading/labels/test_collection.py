import gzip

import anndata
import numpy as np
import pandas as pd
import pytest

from sfl import InputError, read_timecourse
from sfl._reading.labels import collection
from sfl._reading.labels.collection import read_collection
from sfl._reading.labels.identify import identify, identify_again
from sfl._reading.table.source import Rows

ROWS = Rows("t", [f"g{i}" for i in range(8)])
OBS = identify(ROWS).obs


def sets_of(found, obs=OBS):
    dense = found.members.toarray()
    assert dense.dtype == bool
    return {name: set(obs.index[dense[:, at]]) for at, name in enumerate(found.names)}


def known_for(obs, name):
    listed = obs["listed_in"].str.split("\t").map(lambda names: len(names) > 1 and name in names)
    return set(obs.index[(obs["label"] == name) | listed])


def test_a_gmt_file_as_msigdb_and_enrichr_write_it(write):
    text = (
        "A\thttps://example.org/A\tg0\tg1\tg1\n"
        "b, c (GO:1)\t\tG2,1.0\tg3,5e-05\t\t\n"
        ">2fold\tup early\tg1\tother\n"
        "# a comment\twith\ttabs\n"
        "unmeasured\tna\tother\n"
    )
    path = write(gzip.compress(text.encode()), "library.txt.gz")
    found = read_collection(path, OBS)
    assert sets_of(found) == {
        "A": {"g0", "g1"},
        "b, c (GO:1)": {"g2", "g3"},
        ">2fold": {"g1"},
        "unmeasured": set(),
    }
    assert (found.descriptions, found.files) == (["", "", "up early", ""], [path])
    assert found.remarks.warnings == []


def test_classify_takes_every_name_that_a_collection_gives(write):
    files = [
        write("Apoptosis\t\tg0\tg1\nsame\t\tg2\tg3\nrepair, DNA\t\tg4\n", "kegg.gmt"),
        write("APOPTOSIS\t\tg1\tg5\nsame\t\tg3\tg2\n1,2-diol,\t\tg6\nrepair\t\tg7\n", "reac.gmt"),
    ]
    sets = sets_of(read_collection(files, OBS))
    assert list(sets) == [
        *("Apoptosis (kegg)", "same", "repair, DNA"),
        *("APOPTOSIS (reac)", "1,2-diol,", "repair"),
    ]
    obs = identify(ROWS, labels=files, classes=",".join(sets)).obs
    assert {name: known_for(obs, name) for name in obs["label"].cat.categories} == sets
    obs = identify(ROWS, labels=files, classes="apoptosis").obs
    assert set(obs["label"].dropna().index) == {"g0", "g1", "g5"}


@pytest.mark.parametrize("seed", range(4))
def test_sets_match_stored_rows_as_labels_match_a_table(write, tmp_path, seed):
    rng = np.random.default_rng(seed)
    genes = {f"p{i}": rng.permutation(20)[: rng.integers(3)] for i in range(40)}
    lines = [f"{p}\tS{g}\t{100 + g}\n" for p, own in genes.items() for g in own]
    annotation = write("probe\tsymbol\tentrez\n" + "".join(lines), "probes.txt")
    table = write("probe,0,1,2\n" + "".join(f"{p},1,2,3\n" for p in [*genes, "p3"]))
    spell = (lambda g: str(100 + g)) if seed % 2 else (lambda g: f"s{g}")
    sets = {name: rng.permutation(20)[:6] for name in "abc"}
    named = {name: [*map(spell, members)] for name, members in sets.items()}

    read_timecourse(table, annotation=annotation).write_h5ad(tmp_path / "read.h5ad")
    obs = anndata.read_h5ad(tmp_path / "read.h5ad").obs.iloc[rng.permutation(41)[:30]]
    expected = {
        name: {row for row in obs.index if set(genes[row.split("#")[0]]) & set(members)}
        for name, members in sets.items()
    }
    assert sets_of(read_collection(named, obs), obs) == expected
    for labeled in (
        identify_again(obs, labels=named).obs,
        read_timecourse(tmp_path / "read.h5ad", named).obs.loc[obs.index],
    ):
        assert {name: known_for(labeled, name) for name in sets} == expected


def test_rows_of_an_earlier_release_match_by_gene_and_symbol():
    obs = pd.DataFrame({"gene": ["A", "A", "p3"], "symbol": ["", "", "Tef"]}, ["p1", "p2", "p3"])
    found = read_collection({"x": ["A"], "y": ["TEF"]}, obs)
    assert sets_of(found, obs) == {"x": {"p1", "p2"}, "y": {"p3"}}


def test_few_matches_show_both_kinds_of_name():
    others = [f"Abc{i}" for i in range(9)]
    advice = "'Abc0'.*'g0'.*`annotation`"
    with pytest.raises(InputError, match=f"0 of its 9 genes.*{advice}"):
        read_collection({"a": others}, OBS)
    (warning,) = read_collection({"a": [*others, "g1"]}, OBS).remarks.warnings
    assert "only 1 of its 10 genes" in warning


@pytest.mark.parametrize(
    ("sets", "words"),
    [
        ({}, "no set with a gene"),
        ({"g1": "a"}, "'g1' has no list of genes"),
        ([], "`sets`.*must be a file"),
        ({name: ["g1"] for name in "abcd"}, "limit of 3 sets"),
    ],
)
def test_faulty_collections(sets, words, monkeypatch):
    monkeypatch.setattr(collection, "MAX_SETS", 3)
    with pytest.raises(InputError, match=words):
        read_collection(sets, OBS)


OBO = """format-version: 1.2

[Term]
id: GO:0000001
name: root

[Term]
id: GO:0000002
name: repair, DNA
alt_id: GO:0000020
is_a: GO:0000001 ! root

[Term]
id: GO:0000003
name: step
relationship: part_of GO:0000002 ! repair

[Term]
id: GO:0000004
name: regulation
is_a: GO:0000001 {source="x"} ! root
relationship: regulates GO:0000002 ! repair

[Term]
id: GO:0000005
name: obsolete step
is_obsolete: true
replaced_by: GO:0000003

[Term]
id: GO:0000006
name: obsolete idea
is_obsolete: true
consider: GO:0000003

[Typedef]
id: part_of
is_a: overlaps
"""


def gaf(*rows):
    text = "!gaf-version: 2.2\n"
    for own_id, symbol, synonyms, qualifier, term in rows:
        cells = ["DB", own_id, symbol, qualifier, f"GO:{term:07}", "REF:1", "IDA", "", "P", "x"]
        text += "\t".join([*cells, synonyms, "gene", "taxon:1", "20200101", "DB", "", ""]) + "\n"
    return text


GAF = gaf(
    ("g0", "A", "", "involved_in", 3),
    ("D1", "g1", "", "involved_in", 4),
    ("D1", "g1", "", "NOT|involved_in", 2),
    ("D2", "C", "g2|old", "", 20),
    ("D3", "D", "old|g3|g2|g1", "", 5),
    ("D4", "g4", "", "", 6),
    ("D5", "g5", "", "", 99),
)


def test_a_gaf_is_propagated_along_is_a_and_part_of(write):
    files = [write(gzip.compress(GAF.encode()), "genes.gz"), write(OBO, "go.obo")]
    found = read_collection(files[0], OBS, ontology=files[1])
    assert sets_of(found) == {
        "GO:0000001": {"g0", "g1", "g2", "g3"},
        "GO:0000002": {"g0", "g2", "g3"},
        "GO:0000003": {"g0", "g3"},
        "GO:0000004": {"g1"},
    }
    assert (found.descriptions[:2], found.files) == (["root", "repair, DNA"], files)
    (warning,) = found.remarks.warnings
    assert "left out 2 of 6 annotations" in warning

    obs = identify(ROWS, labels=files[0], ontology=files[1], classes="repair, DNA,GO:0000003").obs
    assert {name: known_for(obs, name) for name in obs["label"].cat.categories} == {
        "GO:0000002": {"g0", "g2", "g3"},
        "GO:0000003": {"g0", "g3"},
    }


def test_several_gafs_are_one_collection(write):
    files = [write(gaf((f"g{i}", "A", "", "", 3)), f"{i}.gaf") for i in (0, 1)]
    found = read_collection(files, OBS, ontology=write(OBO, "go.obo"))
    assert sets_of(found)["GO:0000002"] == {"g0", "g1"}


@pytest.mark.parametrize("seed", range(5))
def test_propagation_is_the_closure_of_the_graph(write, seed):
    rng = np.random.default_rng(seed)
    edges = np.tril(rng.choice(4, (12, 12), p=[0.7, 0.1, 0.1, 0.1]), -1)
    tags = [None, "is_a:", "relationship: part_of", "relationship: has_part"]
    obo = "".join(
        f"[Term]\nid: GO:{i:07}\nname: t{i}\n"
        + "".join(f"{tags[kind]} GO:{j:07}\n" for j, kind in enumerate(row) if kind)
        for i, row in enumerate(edges)
    )
    direct = rng.random((8, 12)) < 0.15
    rows = [(f"g{gene}", f"S{gene}", "", "", term) for gene, term in np.argwhere(direct)]
    found = read_collection(write(gaf(*rows)), OBS, ontology=write(obo, "go.obo"))
    reach = np.linalg.matrix_power(np.isin(edges, (1, 2)) | np.eye(12, dtype=bool), 12)
    expected = direct @ reach
    assert np.array_equal(found.members.toarray(), expected[:, expected.any(axis=0)])


@pytest.mark.parametrize(
    ("annotations", "ontology", "words"),
    [
        (GAF, None, "needs the ontology too.*--ontology"),
        (GAF, "<?xml version='1.0'?>\n", "no ontology in OBO format"),
        (GAF, OBO.replace("GO:", "PO:"), "lacks 6 of the 6 terms"),
        (GAF, OBO.replace("id: GO:0000001", "id: GO:0000009"), "may be cut off"),
        (GAF, OBO + "[Term]\nname: no id\n", "damaged term"),
        (GAF + "DB\tD6\tg6\t\tGO:00", OBO, "line 9.*cut off"),
        ("!gaf-version: 2.2\n", OBO, "no set with a gene"),
        (OBO, GAF, "is an ontology.*--ontology"),
    ],
    ids=range(8),
)
def test_faulty_go_files(write, annotations, ontology, words):
    with pytest.raises(InputError, match=words):
        read_collection(write(annotations), OBS, ontology=ontology and write(ontology, "go.obo"))
