"""Tables and sheets as common tools write them. The headings are the tools', the values made up."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from sfl import InputError, read_timecourse
from sfl._preprocessing.prepare import prepare

SAMPLES = ["WT_0h_1", "WT_0h_2", "WT_2h_1", "WT_6h_1"]
IDS = [f"P{i:05}" for i in range(30)]
SYMBOLS = [f"Abc{i}" for i in range(30)]
rng = np.random.default_rng(3)
VALUES = rng.poisson(rng.lognormal(5, 1, (30, 1)), (30, 4)) + 1.0
VALUES[3, 1] = 0
SHEET = "sample,time\n" + "".join(f"{name},{name[3:5]}\n" for name in SAMPLES)


def each(template, values=VALUES + 7):
    return {template.format(name): column for name, column in zip(SAMPLES, values.T, strict=True)}


def numbers(*headings):
    return dict.fromkeys(headings, np.arange(30) + 1)


def text(columns):
    return pd.DataFrame(columns).to_csv(sep="\t", index=False, float_format="%g")


MAXQUANT = {
    **{"Protein IDs": IDS, "Majority protein IDs": IDS, "Gene names": SYMBOLS},
    **numbers("Peptides", "Mol. weight [kDa]", "Q-value", "Intensity", "iBAQ peptides"),
    **each("Peptides {}"),
    **each("Sequence coverage {} [%]"),
    **each("Intensity {}"),
    **each("iBAQ {}", VALUES * 2),
    **each("LFQ intensity {}", VALUES),
    **{"Reverse": "", "Potential contaminant": "", "id": range(30)},
}
FRAGPIPE = {
    **{"Protein": [f"sp|{i}|X_RAT" for i in IDS], "Protein ID": IDS, "Gene": SYMBOLS},
    **numbers("Protein Length", "Top Peptide Probability", "Combined Spectral Count"),
    **each("{} Spectral Count"),
    **each("{} Unique Spectral Count"),
    **each("{} Intensity", VALUES),
    **each("{} Total Intensity"),
}
DIANN = {"Protein.Group": IDS, "Protein.Names": "X_RAT", "Genes": SYMBOLS}
GENE = {"gene": IDS}
TABLES = {
    "MaxQuant": MAXQUANT,
    "MaxQuant, through R": {h.replace(" ", "."): cells for h, cells in MAXQUANT.items()},
    "FragPipe": FRAGPIPE | each("{} Intensity") | each("{} MaxLFQ Intensity", VALUES),
    "FragPipe, without MaxLFQ": FRAGPIPE | each("{} MaxLFQ Intensity", 0 * VALUES),
    "DIA-NN": DIANN | numbers("N.Sequences") | each("D:\\2024_03\\{}.d", VALUES),
    "featureCounts": {"Geneid": IDS}
    | numbers("Chr", "Start", "End", "Strand", "Length")
    | each("bam/{}.sorted.bam", VALUES),
    "featureCounts, a folder each": {"Geneid": IDS}
    | numbers("Chr", "Start", "End", "Strand", "Length")
    | each("out/{}/Aligned.out.bam", VALUES),
    "DESeq2": {"": IDS}
    | numbers("baseMean", "log2FoldChange", "lfcSE", "stat", "pvalue", "padj")
    | each("{}", VALUES),
    "DESeq2, contrasts": GENE
    | each("{}", VALUES)
    | numbers(
        *(f"{t}_vs_0h.{s}" for t in ("2h", "6h") for s in ("log2FoldChange", "lfcSE", "stat"))
    ),
    "edgeR": GENE
    | numbers("logFC.time2h", "logFC.time6h", "logCPM", "LR", "PValue", "FDR")
    | each("{}", VALUES),
}


@pytest.mark.parametrize("case", TABLES)
@pytest.mark.parametrize("samples", [None, SHEET], ids=["names", "sheet"])
def test_a_tools_table_needs_no_option(read, case, samples):
    data, tool = read(text(TABLES[case]), samples=samples), case.split(",")[0]
    assert (data.uns["format"], data.uns["warnings"]) == (tool, [])
    assert (list(data.obs_names), list(data.var["time"])) == (IDS, [0, 0, 2, 6])
    assert_array_equal(data.X, VALUES)
    # The same numbers are intensities with a gap, or counts with a zero, by who wrote them.
    prepared, is_protein = prepare(data)[0], tool in ("MaxQuant", "FragPipe", "DIA-NN")
    assert prepared.uns["normalization"]["kind"] == ("linear" if is_protein else "counts")
    assert np.isnan(prepared.X).sum() == is_protein


def test_what_was_changed_since_is_told_by_its_values(read):
    logs = np.log2(VALUES + 1)
    for table in (MAXQUANT | each("LFQ intensity {}", logs), TABLES["edgeR"] | each("{}", logs)):
        assert prepare(read(text(table)))[0].uns["normalization"]["kind"] == "logs"


@pytest.mark.parametrize(
    "options",
    [
        {"value_column": "ibaq"},
        {"course": "iBAQ W*"},
        {"course": "iBAQ_WT"},
        {"samples": SHEET.replace("WT", "iBAQ WT")},
    ],
)
def test_another_quantity_can_be_chosen(read, options):
    assert_array_equal(read(text(MAXQUANT), **options).X, 2 * VALUES)


def test_an_unknown_quantity_lists_the_known_ones(read):
    with pytest.raises(InputError, match="one of 'LFQ intensity', 'Intensity', 'iBAQ'"):
        read(text(MAXQUANT), value_column="Top3")


def test_decoys_and_contaminants_are_left_out_and_symbols_match(read):
    marks = {"Protein IDs": ["REV__P9", *IDS[1:]], "Potential contaminant": ["", "+"] + [""] * 28}
    data = read(text(MAXQUANT | marks), labels="gene,label\nAbc5,x\nAbc6,x\n")
    assert list(data.obs_names) == IDS[2:]
    assert list(data.obs_names[data.obs["label"].notna()]) == IDS[5:7]
    assert "'REV__P9', 'P00001'" in "".join(data.uns["notes"])


def test_numbered_experiments_are_no_times(read):
    columns = {f"LFQ intensity {n + 1}": VALUES[:, n] for n in range(4)}
    with pytest.raises(InputError, match="may only count the samples"):
        read(text({"Protein IDs": IDS} | columns))


def test_fold_changes_are_read_where_there_are_no_counts(read):
    changes = {f"logFC.{t}h": VALUES[:, t] for t in (1, 2, 3)}
    data = read(text(GENE | changes | numbers("logCPM", "F", "PValue")))
    assert_array_equal(data.X, VALUES[:, 1:])


def test_the_long_report_of_diann(read):
    wide = pd.DataFrame(DIANN | each("{}", VALUES))
    rows = wide.melt(list(DIANN), var_name="Run", value_name="PG.MaxLFQ")
    data = read(text(pd.concat([rows.assign(RT=1), rows.assign(RT=2)])))
    assert_array_equal(data.X, VALUES)
    assert list(data.obs["gene"]) == SYMBOLS


RUNS = "gene\t" + "\t".join(f"ERR{i}" for i in range(6)) + "\ng" + "\t1" * 6 + "\nh" + "\t2" * 6
CLOCK = [("0", "minute"), ("30", "minute"), ("2", "hour")] * 2
DRUGS = ["water"] * 3 + ["drug"] * 3


def sdrf(header, row, repeats=1):
    rows = [
        row.format(i=i, t=t, unit=unit, drug=drug, age=30 + i, mate=mate)
        for i, ((t, unit), drug) in enumerate(zip(CLOCK, DRUGS, strict=True))
        for mate in range(repeats)
    ]
    return "\n".join(filter(None, [header, *rows])).replace("|", "\t") + "\n"


SHEETS = {
    "ArrayExpress": sdrf(
        "Source Name|Characteristics[age]|Unit[time unit]|Protocol REF|Protocol REF|Performer|"
        "Comment[ENA_RUN]|Comment[FASTQ_URI]|Factor Value[compound]|Factor Value[time]|"
        "Unit[time unit]|Term Source REF",
        "s{i}|{age}|year|P-{i}|P-9|lab {t}|ERR{i}|ftp://x/ERR{i}_{mate}.fastq.gz|{drug}|{t}|{unit}|EFO",
        repeats=2,
    ),
    "older ArrayExpress": sdrf(
        "Hybridization Name|FactorValue [SAMPLING POINT]|Unit [TimeUnit]|FactorValue [AGENT]",
        "ERR{i}|{t}|{unit}s|{drug}",
    ),
    "Expression Atlas": sdrf(
        "Run|Sample Characteristic[organism]|Factor Value[stimulus]|"
        "Factor Value Ontology Term[stimulus]|Factor Value[time]|Factor Value Ontology Term[time]",
        "ERR{i}|Mus musculus|{drug}|http://x/{i}|{t} {unit}|",
    ),
    "condensed": sdrf(
        "", "E-X-1||ERR{i}|factor|time|{t} {unit}\nE-X-1||ERR{i}|factor|diet|{drug}|u"
    ),
    "PRIDE": sdrf(
        "source name|characteristics[age]|assay name|comment[data file]|comment[label]|"
        "factor value[time]|factor value[treatment]",
        "s{i}|not available|run {i}|ERR{i}.raw|NT=label free;AC=MS:1|{t} {unit}|NT={drug};AC=X:1",
    ),
}


@pytest.mark.parametrize("case", SHEETS)
def test_an_sdrf_needs_no_option(read, case):
    data = read(RUNS, samples=SHEETS[case], course="each")
    assert list(data.var["course"]) == DRUGS
    assert (list(data.var["time"]), data.uns["time_unit"]) == ([0, 30, 120] * 2, "min")
    assert data.uns["warnings"] == []


def test_an_sdrf_as_a_frame_and_with_its_time_named(write):
    frame = pd.read_csv(write(SHEETS["ArrayExpress"], "sdrf.txt"), sep="\t")
    for name in (None, "Factor Value[time]", "time"):
        data = read_timecourse(write(RUNS), samples=frame, time_column=name, course="drug")
        assert list(data.var["time"]) == [0, 30, 120]
