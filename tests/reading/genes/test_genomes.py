import gzip
from unittest.mock import Mock

import pytest

from sfl import InputError
from sfl._reading.genes import gff
from sfl._reading.genes.annotation import transcript_genes
from sfl._reading.labels import products
from sfl._reading.labels.identify import identify
from sfl._reading.table.source import Rows

G1, G2, G3 = (f"ENSG0000000000{i}" for i in (1, 2, 3))
T1, T2, T3 = (f"ENST0000000000{i}" for i in (1, 2, 3))
MODELS = [(G1, "Per1", T1), (G1, "Per1", T2), (G2, "PIP1;2", T3)]
GENE_OF = {T1: G1, T2: G1, T3: G2}


def line(feature, attributes):
    return f"1\tmade\t{feature}\t1\t90\t.\t+\t.\t{attributes}\n"


def gtf(version="", features=("gene", "transcript", "exon", "exon")):
    text = "#!genome-build made\n"
    for gene, symbol, transcript in MODELS:
        for feature in features:
            own = "" if feature == "gene" else f' transcript_id "{transcript}{version}";'
            text += line(feature, f'gene_id "{gene}{version}";{own} gene_name "{symbol}"; level 2;')
    return text


def gff3(gene_prefix="gene:", prefix="transcript:", symbol_key="Name"):
    lines = [line("chromosome", "ID=chromosome:1;Alias=chr1")]
    for gene, symbol, transcript in MODELS:
        parent, own = gene_prefix + gene, prefix + transcript
        lines += [
            line("gene", f"ID={parent};{symbol_key}={symbol.replace(';', '%3B')}"),
            line("mRNA", f"ID={own};Parent={parent};Name=x-201"),
            line("exon", f"Parent={own};Name=E1"),
            line("CDS", f"ID=CDS:P{transcript};Parent={own}"),
        ]
    return lines


GENOMES = {
    "Ensembl GTF": gtf(),
    "GENCODE GTF, packed": gzip.compress(gtf(".7").encode()),
    "exons alone": gtf(features=["exon", "CDS"]),
    "through Windows": gtf().replace("\n", "\r\n").encode("utf-16"),
    "Ensembl GFF3": "##gff-version 3\n" + "###\n".join(gff3()) + "##FASTA\n>1\nACGT\n",
    "GENCODE GFF3": "".join(gff3("", "", "gene_name")),
    "children first": "".join(reversed(gff3())),
}
TABLES = {
    "no header": "".join(f"{t}.2\t{g}\t{s}\n" for g, s, t in MODELS),
    "tximport": "TXNAME,GENEID\n" + "".join(f"{t},{g}\n" for g, _, t in MODELS),
    "BioMart": "Gene name\tTranscript stable ID\tTranscript stable ID version\tGene stable ID\n"
    + "".join(f"{s}\t{t}\t{t}.1\t{g}\n" for g, s, t in MODELS),
}


def labels_of(found):
    return found.obs["label"].dropna().to_dict()


@pytest.mark.parametrize("form", GENOMES)
def test_a_transcripts_label_reaches_its_gene(write, form):
    found = identify(Rows("t", [G1, G2, G3]), labels={T2: "a"}, annotation=write(GENOMES[form]))
    assert labels_of(found) == {G1: "a"}


CODING = {
    "GTF": line("CDS", 'gene_id "LOC1"; transcript_id "XM_1.1"; protein_id "XP_7.1";'),
    "GFF3": line("gene", "ID=gene-LOC1;gbkey=Gene;gene=LOC1")
    + line("mRNA", "ID=rna-XM_1.1;Parent=gene-LOC1;transcript_id=XM_1.1")
    + line("CDS", "ID=cds-XP_7.1;Parent=rna-XM_1.1;orig_protein_id=x;protein_id=XP_7.1"),
    "bacterium": line("gene", "ID=gene-LOC1;gbkey=Gene;locus_tag=LOC1")
    + line("CDS", "ID=cds-1;Parent=gene-LOC1;protein_id=XP_7.1"),
}


@pytest.mark.parametrize(("form", "row"), [*((form, "LOC1") for form in CODING), ("GTF", "XM_1.1")])
def test_a_proteins_label_reaches_its_gene(write, form, row):
    genome = write(CODING[form])
    found = identify(Rows("t", [row, "other"]), labels={"XP_7.1": "a"}, annotation=genome)
    assert labels_of(found) == {row: "a"}


def test_one_pass_over_the_proteins_serves_all_lists(write, monkeypatch):
    spy = Mock(wraps=products.genes_of_products)
    monkeypatch.setattr(products, "genes_of_products", spy)
    coding = (line("CDS", f'gene_id "LOC{n}"; protein_id "XP_{n}";') for n in (1, 2))
    genome = write("".join(coding))
    lists = [write(f"XP_{n}\n", f"{name}.txt") for n, name in [(1, "a"), (2, "b")]]
    found = identify(Rows("t", ["LOC1", "LOC2"]), labels=lists, annotation=genome)
    assert labels_of(found) == {"LOC1": "a", "LOC2": "b"}
    assert spy.call_count == 1


@pytest.mark.parametrize("form", GENOMES)
def test_a_genome_gives_genes_their_symbols(write, form):
    rows = Rows("t", [f"{G1}.3", G2, G3])
    found = identify(rows, labels={"PER1": "a", "PIP1;2": "b"}, annotation=write(GENOMES[form]))
    assert labels_of(found) == {f"{G1}.3": "a", G2: "b"}
    assert list(found.obs["symbol"]) == ["Per1", "PIP1;2", ""]
    assert list(found.obs["gene"]) == rows.names
    assert found.remarks.warnings == []


@pytest.mark.parametrize("form", GENOMES | TABLES)
@pytest.mark.parametrize("spelling", ["{}", "{}.9", "{}.9|G|-|-|x-201|x|900|protein_coding|"])
def test_transcripts_get_their_genes(write, form, spelling):
    names = [spelling.format(name) for name in (*GENE_OF, "ENST00000000009")]
    found = transcript_genes(write((GENOMES | TABLES)[form]), names)
    assert {name: gene.removesuffix(".7") for name, gene in found.items()} == {
        spelling.format(name): gene for name, gene in GENE_OF.items()
    }


def test_isoform_numbers_are_no_versions(write):
    table = write("AT1G01010.1,AT1G01010\nAT1G01020.1,AT1G01020\n")
    assert transcript_genes(table, ["AT1G01010.1", "AT1G01020.2"]) == {"AT1G01010.1": "AT1G01010"}


def test_rows_that_are_transcripts_share_their_gene(write):
    found = identify(Rows("t", [T1, T2, T3]), labels={"Per1": "a"}, annotation=write(gtf()))
    assert found.obs["gene"].to_dict() == GENE_OF
    assert labels_of(found) == {T1: "a", T2: "a"}


@pytest.mark.parametrize("form", ["no header", "tximport"])
def test_summed_genes_are_not_named_after_their_transcripts(write, form):
    obs = identify(Rows("t", [G1, G2]), labels={T2: "a"}, annotation=write(TABLES[form])).obs
    assert not {*obs["gene"], *obs["symbol"]} & {T1, T2, T3, f"{T1}.2", f"{T3}.2"}
    assert obs["label"].dropna().to_dict() == {G1: "a"}


NCBI = {
    "GTF": line(
        "gene",
        'gene_id "Per1"; transcript_id ""; db_xref "GeneID:18626"; db_xref "MGI:MGI:1"; '
        'gbkey "Gene"; gene "Per1"; gene_synonym "Hftm"; gene_synonym "Dbp";',
    )
    + line("transcript", 'gene_id "Per1"; transcript_id "NM_011065.5"; gene "Per1";')
    + line("gene", 'gene_id "Dbp"; transcript_id ""; db_xref "GeneID:13170"; gene "Dbp";'),
    "GFF3": line(
        "gene",
        "ID=gene-Per1;Dbxref=GeneID:18626,MGI:MGI:1;gbkey=Gene;gene=Per1;gene_synonym=Hftm,Dbp",
    )
    + line("mRNA", "ID=rna-NM_011065.5;Parent=gene-Per1;gbkey=mRNA;transcript_id=NM_011065.5")
    + line("gene", "ID=gene-Dbp;Dbxref=GeneID:13170;gbkey=Gene;gene=Dbp"),
}


@pytest.mark.parametrize("form", NCBI)
def test_ncbi_links_numbers_symbols_and_synonyms(write, form):
    genome = write(NCBI[form])
    assert transcript_genes(genome, ["NM_011065"]) == {"NM_011065": "Per1"}
    found = identify(Rows("t", ["18626"]), labels={"Hftm": "a", "Dbp": "b"}, annotation=genome)
    assert (labels_of(found), list(found.obs["symbol"])) == ({"18626": "a"}, ["Per1"])
    found = identify(Rows("t", ["Per1", "Dbp"]), labels={13170: "b"}, annotation=genome)
    assert labels_of(found) == {"Dbp": "b"}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (gtf() + "1\tmade\tge", "line 14: has 3 of the 9 columns"),
        (gzip.compress(gtf().encode())[:-20], "cut off"),
        ("##gff-version 3\n" + line("repeat_region", "ID=r1"), "names no gene"),
        (gtf().replace("ENSG", "ENSMUSG"), f"names none.*{G1}.*ENSMUSG"),
    ],
    ids=["cut", "cut and packed", "no genes", "another organism"],
)
def test_faulty_genomes(write, content, words):
    with pytest.raises(InputError, match=f"genes.gtf.*{words}"):
        identify(Rows("t", [G1]), annotation=write(content, "genes.gtf"))


def test_lines_may_span_blocks_and_a_genome_has_a_limit(write, monkeypatch):
    monkeypatch.setattr(gff, "_BLOCK_CHARACTERS", 37)
    assert transcript_genes(write(gtf()), [*GENE_OF]) == GENE_OF
    monkeypatch.setattr(gff, "MAX_BYTES", 100)
    with pytest.raises(InputError, match="more than the limit"):
        transcript_genes(write(gtf(), "other.gtf"), [T1])
