"""A column of genes and a column of sets, either of which may hold lists."""

import random
import string

import pandas as pd
import pytest

import sfl
from sfl import InputError
from sfl._reading.labels.collection import read_collection
from sfl._reading.labels.identify import identify
from sfl._reading.table.source import Rows

GENES = [f"g{i}" for i in range(12)]
OBS = pd.DataFrame(index=GENES)
A, B, C = (f"GO:000000{i}" for i in (1, 2, 3))
TERMS = {gene: [[A, B], [B], [A, B, C], []][i % 4] for i, gene in enumerate(GENES)}
TERMS = {"absent": [A, C]} | TERMS
SETS = {term: {gene for gene in GENES if term in TERMS[gene]} for term in (A, B, C)}
OBO = (
    f"format-version: 1.2\n\n[Term]\nid: {A}\nname: narrow\nis_a: GO:0000009\n\n[Term]\nid: {B}\n"
    f"name: b\n\n[Term]\nid: {C}\nname: c\n\n[Term]\nid: GO:0000009\nname: broad\n"
)


def per_gene(header, row, mark, term="{}", none="-"):
    cells = {gene: mark.join(map(term.format, terms)) or none for gene, terms in TERMS.items()}
    return header + "".join(row.format(gene, cell) + "\n" for gene, cell in cells.items())


def per_pair(header, row):
    pairs = ((gene, term) for gene, terms in TERMS.items() for term in terms)
    return header + "".join(row.format(gene, term, term[-1]) + "\n" for gene, term in pairs)


def per_set(header, row, mark):
    return header + "".join(row.format(t, mark.join(sorted(g))) + "\n" for t, g in SETS.items())


FORMS = {
    "topGO": per_gene("", "{}\t{}", ", ", none=""),
    "eggNOG-mapper": per_gene(
        "## emapper-2.1\n##\n#query\tevalue\tDescription\tPreferred_name\tGOs\tKEGG_ko\n",
        "{}\t1e-9\ta kinase\t-\t{}\tko:K00001",
        ",",
    )
    + "## 13 queries scanned\n",
    "InterProScan": per_gene(
        "",
        "{}\t14086411a2cdf1c4\t310\tPfam\tPF00069\tKinase\t1\t90\t1E-9\tT\t01-01-2025\t-\t-\t{}\t-",
        "|",
        term="{}(InterPro)",
    ),
    "UniProt": per_gene("Entry\tGene Ontology (GO)\n", "{}\t{}", "; ", "a name, long [{}]", ""),
    "Trinotate": per_gene("#gene_id\tgene_ontology\n", "{}\t{}", "`", "{}^function^binding", "."),
    "Trinotate, with a column of single terms": per_gene(
        "#gene_id\tblast\tpfam\n", "{}\t{}\t.", "`", "{}^function^binding", "."
    )
    + f"g1\t.\t{B}^function^binding\n",
    "a header that lacks cells": per_gene("#query_name\tseed\n", "{}\tx\t-\t{}\tS", ","),
    "proteins of the genes": per_gene("", "{}_i2.p1\t{}", ","),
    "a cell for each term": per_gene("", "{}\t{}", "\t", none=""),
    "lists that lack their quotes": per_gene("gene,GO\n", "{},{}", ","),
    "semicolons among commas": per_gene("gene,about,GO\n", '{},"a, b",{}', ";"),
    "the same without a header": per_gene("", "{},{}", ";", none="NA;NA"),
    "spaces": per_gene("locusName,GO\n", "{},{}", " "),
    "BioMart": per_pair("Gene stable ID,GO term accession,GO term name\n", '{},{},"term, no {}"'),
    "definitions that cite a term": per_pair(
        "Gene name\tGO term accession\tGO term definition\n", "{}\t{}\tUnlike GO:0000008."
    ),
    "NCBI": per_pair("#tax_id\tGeneID\tGO_ID\tQualifier\tCategory\n", "9\t{}\t{}\t-\tProcess")
    + f"9\tg3\t{A}\tNOT enables\tFunction\n",
    "terms first": per_pair("term\tgene\n", "{1}\t{0}"),
    "a set to a line": per_set("", "{}\t{}", ","),
    "ShinyGO": per_set("FDR,Pathway Genes,Fold Enrichment,Pathway,Genes\n", "0,9,2,{}, {}", "  "),
    "Metascape": per_set("Term,Description,Genes,Symbols\n", '{},x,"101,102,103","{}"', ","),
}


def sets_of(collection):
    members = collection.members.toarray().T
    return {
        name: set(OBS.index[rows]) for name, rows in zip(collection.names, members, strict=True)
    }


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_sets_and_classes(write, form):
    path = write(FORMS[form], "terms.txt")
    collection = read_collection(path, OBS)
    assert (sets_of(collection), collection.remarks.warnings) == (SETS, [])
    labeled = identify(Rows("t", GENES), labels=path, classes=[C]).obs["label"].dropna()
    assert set(labeled.index) == SETS[C]


@pytest.mark.parametrize("form", FORMS)
def test_an_ontology_names_the_terms_and_adds_broader_ones(write, form):
    found = read_collection(write(FORMS[form], "terms.txt"), OBS, ontology=write(OBO, "go.obo"))
    assert sets_of(found) == SETS | {"GO:0000009": SETS[A]}
    assert found.descriptions == ["narrow", "b", "c", "broad"]


def test_a_column_beside_the_ids_describes_them_unless_it_is_about_the_genes(write):
    assert read_collection(write(FORMS["BioMart"]), OBS).descriptions[0] == "term, no 1"
    assert not any(read_collection(write(FORMS["eggNOG-mapper"]), OBS).descriptions)


@pytest.mark.parametrize("option", ["set_column", "label_column"])
def test_a_scan_takes_the_columns_by_name(write, option):
    values = pd.DataFrame([[i, i % 3, i % 5] for i in range(12)], GENES, ["0h", "1h", "2h"])
    sets = write(per_gene("mine\tGO\tkind\n", "{}\t{}\tko:K00001,ko:K00002", ","), "sets.tsv")
    found = sfl.scan(values, sets, min_size=3, member_column="mine", **{option: "kind"})
    assert sorted(found.uns["sets"]["set"]) == ["ko:K00001", "ko:K00002"]


@pytest.mark.parametrize(
    ("cells", "names"),
    [
        (["up, early", "up, late", "down, early", "down, late"], None),
        (["early", "early, strong", "late", "late, strong"], None),
        (["repair;cycle", "cycle", "cycle;growth", "growth;repair"], {"repair", "cycle", "growth"}),
    ],
)
def test_a_name_is_parted_only_if_its_parts_are_names(write, cells, names):
    rows = "".join(f"{gene}\t{cell}\n" for gene, cell in zip(GENES, cells * 3, strict=True))
    assert set(read_collection(write("gene\tlabel\n" + rows), OBS).names) == (names or set(cells))


def test_a_term_of_two_clusters_is_a_class_for_each(write):
    text = "Cluster,ID,Description,GeneRatio,geneID\n"
    text += f"up,{A},x,2/9,g0/g1\ndown,{A},x,2/9,g2/g3\ndown,{B},y,1/9,g4\n"
    expected = {"x (up)": {"g0", "g1"}, "x (down)": {"g2", "g3"}, "y (down)": {"g4"}}
    assert sets_of(read_collection(write(text), OBS)) == expected


def test_the_users_classes_come_before_the_terms_beside_them(write):
    found = read_collection(write(per_gene("gene\tGO\tcluster\n", "{}\t{}\tc1", ",")), OBS)
    assert found.names == ["c1"]


def test_a_blank_is_no_set_and_both_columns_may_hold_lists(write):
    assert read_collection(write("gene,label\ng0,a\ng1,-\ng2,NA\n"), OBS).names == ["a"]
    found = read_collection(write(f"term\tgenes\n{A},{B}\tg0;g1\n{B}\tg2;g3\n"), OBS)
    assert sets_of(found) == {A: {"g0", "g1"}, B: {"g0", "g1", "g2", "g3"}}


def test_a_late_gene_may_have_more_terms_than_any_before_it(write):
    lines = [f"x{i}\t{A}" + f"\t{B}" * (i % 2) for i in range(400)]
    text = "\n".join([*(f"{gene}\t{A}" for gene in GENES), *lines, f"g0\t{A}\t{B}\t{C}\n"])
    assert sets_of(read_collection(write(text), OBS)) == {A: set(GENES), B: {"g0"}, C: {"g0"}}


def test_ids_under_their_own_headings_stay_in_their_columns(write):
    text = "gene,label,before\ng0,c001,c002\ng1,c001,\ng2,c001,c003\n"
    assert sets_of(read_collection(write(text), OBS)) == {"c001": {"g0", "g1", "g2"}}


def test_an_ending_is_dropped_only_in_a_file_of_isoforms():
    assert sets_of(read_collection({"a": ["g0", "g1", "g2.1"]}, OBS)) == {"a": {"g0", "g1"}}
    found = read_collection({"a": ["g1-RA", "g10.t2", "g2.1.p", "g3-5"]}, OBS)
    assert sets_of(found) == {"a": {"g1", "g10", "g2"}}
    assert any("Matched 3 gene names without the ending" in note for note in found.remarks.notes)


def test_a_sets_name_is_no_list(write):
    with pytest.raises(InputError, match="would be named by lists"):
        read_collection(write(f"{A},{B}\t\tg0\tg1\n", "sets.gmt"), OBS)


def odd_names(rng, n, prefix):
    """With any punctuation inside, and hyphens and digits as in an isoform's id."""
    marks = string.punctuation + " "
    names = [
        f"{prefix}{i}{rng.choice(marks)}{rng.choice('x1')}{rng.choice(marks)}z" for i in range(n)
    ]
    return [" ".join(name.split()) for name in names] + [f"{prefix}0AAA1-{rng.randrange(9)}"]


@pytest.mark.parametrize("seed", range(40))
def test_names_with_any_punctuation_arrive_as_they_are(write, seed):
    rng = random.Random(seed)
    genes, sets, absent = odd_names(rng, 20, "P"), odd_names(rng, 3, "S"), odd_names(rng, 2, "Q")
    truth = {name: set(genes[i::4]) for i, name in enumerate(sets)}
    pairs = [(gene, name) for name in sets for gene in [*sorted(truth[name]), *absent]]
    table = pd.DataFrame(pairs, columns=["gene", "label"]).to_csv(
        sep=rng.choice("\t,"), index=False
    )
    gmt = pd.DataFrame([name, "about it", *sorted(truth[name]), *absent] for name in sets)
    files = (
        write(table, "sets.txt"),
        write(gmt.to_csv(sep="\t", header=False, index=False), "s.gmt"),
    )
    for given in (*files, truth):
        found = read_collection(given, pd.DataFrame(index=genes))
        members = ({genes[row] for row in rows.nonzero()[0]} for rows in found.members.toarray().T)
        assert dict(zip(found.names, members, strict=True)) == truth
