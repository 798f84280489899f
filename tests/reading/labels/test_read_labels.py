import pytest

from sfl import InputError

TABLE = "id,symbol,0,1,2\nENSG01.5,Per1,1,2,3\nNA,Dbp,4,5,6\n0012,Tef,7,8,9\n"


def labels_of(data):
    return data.obs["label"].dropna().to_dict()


@pytest.mark.parametrize(
    ("labels", "options"),
    [
        ("gene,label\nENSG01.5,c10\nNA,c2\n", {}),
        ("ENSG01.5\tc10\nNA\tc2\n", {}),
        ("Curated list\n\nCLASS;note;Gene ID\n c10 ;x;ensg01\nc2;;NA\n;;0012\n", {}),
        ("symbol,ensembl,cluster,score\nPer1,ENSG01,c10,1\nDbp,NA,c2,2\n", {}),
        ('"x"\n"ENSG01.5" "c10"\n"NA" "c2"\n"0012" NA\n', {}),
        (",Name,Notes\nPhase,ORF,\nc10,ENSG01,x\nc2,NA,y\n", {}),
        (",wave\nENSG01.5,c10\nNA,c2\nNA,c2\n", {}),
        ("a,b,c\nx,c10,ENSG01\ny,c2,NA\n", {"gene_column": "c", "label_column": "B"}),
    ],
)
def test_forms_of_a_labels_file(read, labels, options):
    data = read(TABLE, labels, **options)
    assert labels_of(data) == {"ENSG01.5": "c10", "NA": "c2"}
    assert list(data.obs["label"].cat.categories) == ["c2", "c10"]
    assert data.uns["warnings"] == []


@pytest.mark.parametrize("name", ["ORF", "gene", "class"])
def test_a_class_that_looks_like_a_heading_starts_no_table(read, name):
    data = read(TABLE, f"NA,ncRNA\n0012,{name}\nENSG01.5,ncRNA\n")
    assert labels_of(data) == {"NA": "ncRNA", "0012": name, "ENSG01.5": "ncRNA"}


def test_a_phase_that_is_a_measurement_is_not_taken_for_classes(read):
    table = "gene,0,1,2\n" + "".join(f"g{i},1,2,3\n" for i in range(30))
    labels = "gene,Peak,Phase\n" + "".join(f"g{i},c{i % 2},{i / 10}\n" for i in range(30))
    with pytest.raises(InputError, match=r"'Phase'.*does not look like classes.*'Peak'"):
        read(table, labels)


def test_the_gene_column_may_be_the_tables(read):
    assert labels_of(read(TABLE, "gene,label\nDbp,x\n", gene_column="symbol")) == {"Dbp": "x"}


def test_a_table_needs_no_labels_and_any_column_can_hold_them(read):
    assert labels_of(read(TABLE)) == {}
    assert labels_of(read(TABLE, label_column="symbol"))["0012"] == "Tef"


def test_numbered_classes(read):
    data = read("gene,0,1,2,label\na,1,2,3,1.0\nb,1,2,3,\nc,1,2,3,1\nd,1,2,3,0\n")
    assert (labels_of(data), data.n_vars) == ({"a": "1", "c": "1", "d": "0"}, 3)


@pytest.mark.parametrize(
    ("rows", "expected", "words"),
    [
        ("12,x\nHlf,y\n", {}, "2 labels matched no gene in the table: '12', 'Hlf'"),
        ("0012,x\n0012,y\n", {}, "known for each: '0012: x and y'. If that is a slip"),
        ("0012,None\n", {}, "'None' count as unlabeled"),
        ("0012,s\n", {"0012": "S"}, "'s as S'"),
        ("0012,S.\n", {"0012": "S."}, "only in punctuation"),
        ("0012,-1\n", {"0012": "-1"}, "-1 was read as a class"),
        (",x\n", {}, "1 label without a gene name"),
    ],
)
def test_doubtful_labels_are_reported(read, rows, expected, words):
    data = read(TABLE, "gene,label\nNA,S\n" + rows)
    assert labels_of(data) == {"NA": "S", **expected}
    assert words in "".join(data.uns["warnings"])


def test_names_that_differ_only_in_case_stay_apart(read):
    data = read("gene,0,1,2\ndl,1,2,3\nDl,4,5,6\n", "gene,label\nDl,x\nDL,y\n")
    assert labels_of(data) == {"Dl": "x"}


@pytest.mark.parametrize(
    ("labels", "options", "words"),
    [
        ("gene,label\nHlf,x\n", {}, "none of its genes"),
        ("gene,label\n", {}, "no gene with a label"),
        ("gene,a,b\nNA,x,y\n", {}, "`label_column`"),
        ("early,late\nNA,ENSG01\n", {}, "does not look like classes"),
        ("gene,label,label\nNA,x,y\n", {}, "several columns"),
        ("gene,label\nNA,x\n", {"label_column": "Peak"}, "no column 'Peak'"),
        ("gene,label\nNA,x\n", {"gene_column": "ORF"}, "no column 'ORF'"),
        ("gene,label\nNA,x\n0012,early, weak\n", {}, "line 3: has 3 cells"),
    ],
)
def test_faulty_labels_files(read, labels, options, words):
    with pytest.raises(InputError, match=f"labels.csv.*{words}"):
        read(TABLE, labels, **options)
