"""A record outranks a guess, every result is checked, and what is not read is refused well."""

import anndata
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sfl
from sfl import InputError, read_timecourse
from sfl._loading.joining.genes import link_genes
from sfl._preprocessing.zeros import Zeros
from sfl._reading.formats import joined_files

rng = np.random.default_rng(0)
GENES = [f"g{i}" for i in range(300)]
TIMES = ["0h", "2h", "4h"]


def counts(names, n_genes=60):
    values = rng.poisson(rng.lognormal(4, 1, (n_genes, 1)), (n_genes, len(names)))
    return pd.DataFrame(values, pd.Index(GENES[:n_genes], name="gene"), names)


def as_files(table, folder, name="{}.counts"):
    for sample, column in table.items():
        path = folder / name.format(sample)
        path.parent.mkdir(parents=True, exist_ok=True)
        column.to_csv(path, sep="\t", header=False)
    return folder


def cells(mean):
    obs = pd.DataFrame({"time": np.arange(300) % 3}).rename(index="c{}".format)
    reads = rng.poisson(mean * rng.lognormal(0, 2, 150), (300, 150)).astype(float)
    data = anndata.AnnData(reads, obs, pd.DataFrame(index=GENES[:150]))
    return data, data.to_df().groupby(obs["time"]).sum().T


def test_a_layer_named_counts_is_the_counts():
    data, sums = cells(0.3)
    data.layers["all_counts"], data.layers["counts"] = data.X + 1, data.X * 0.75
    data.layers["ambient_counts"] = np.ones(data.shape)
    read = read_timecourse(data).X
    assert_allclose(read / read.sum(), sums / sums.to_numpy().sum())


@pytest.mark.parametrize("base", [None, 2])
def test_scanpys_record_gives_the_base_of_deep_cells(base):
    data, _ = cells(3000)
    shares = 1e4 * data.to_df().div(data.X.sum(axis=1), axis=0)
    data.X, data.uns["log1p"] = np.log1p(shares) / np.log(base or np.e), {"base": base}
    read, sums = read_timecourse(data), shares.groupby(data.obs["time"]).sum().T
    assert_allclose(read.X / read.X.sum(), sums / sums.to_numpy().sum())
    assert read.uns["warnings"] == []


def test_an_sdrfs_factors_outrank_the_names(write):
    names = [f"{animal}_{time}.raw" for animal in ("oak", "elm") for time in TIMES]
    rows = "".join(f"S{i}\t{name}\t{name[4]} hour\n" for i, name in enumerate(names))
    sheet = write("source name\tcomment[data file]\tfactor value[time]\n" + rows, "s.sdrf.tsv")
    assert set(read_timecourse(counts(names), samples=sheet).var["course"]) == {""}


def test_two_ids_of_one_kind_are_two_genes_but_other_kinds_join_by_symbol():
    def genes(ids, symbols):
        return pd.DataFrame({"gene": ids, "symbol": symbols}, ids)

    a = genes(["FBgn001", "FBgn002"], ["w", "Dl"])
    same, other = genes(["FBgn001", "FBgn003"], ["w", "dl"]), genes(["CG100", "CG200"], ["w", "Dl"])
    assert link_genes({"a": a, "b": same})["b"].tolist() == [0, 2]
    assert link_genes({"a": a, "b": other})["b"].tolist() == [0, 1]


def test_a_floor_with_a_few_values_below_it_is_zero():
    values = rng.lognormal(2, 2, (200, 4))
    values[:50], values[50, :3] = 1e-10, [1e-90, 1e-30, 3e-11]
    Zeros.fit(values, "measured").apply(values)
    assert (values == 0).sum() == 203


GAF = "".join(
    f"DB\tID{i}\tSYM{i}\t\tGO:0000001\tR\tIDA\t\tP\tname\t{gene}|old\tgene\ttaxon:1\n"
    for i, gene in enumerate(GENES[:200])
)


def test_a_gaf_gives_symbols_as_the_annotation_and_as_the_collection(write):
    table, gaf = counts(TIMES, 300), write(GAF, "go.gaf")
    ontology = write("format-version: 1.2\n\n[Term]\nid: GO:0000001\nname: a\n", "go.obo")
    for data in (read_timecourse(table, annotation=gaf), sfl.scan(table, gaf, ontology=ontology)):
        assert data.obs["gene"].tolist() == data.obs_names.tolist()
        assert data.obs["symbol"][["g7", "g250"]].tolist() == ["SYM7", ""]


def test_one_gene_does_not_hold_hundreds_of_rows(write):
    rows = "".join(f"{g},{'unknown' if i % 2 else g.upper()}\n" for i, g in enumerate(GENES))
    with pytest.raises(InputError, match="150 rows would be the one gene 'unknown'"):
        read_timecourse(counts(TIMES, 300), annotation=write("probe,gene\n" + rows))


@pytest.mark.parametrize("heading", ["padj_{}", "0h_vs_{}.p.value", "{} FDR", "adj.P.Val_{}"])
def test_p_values_are_no_samples(heading):
    times = ["2h", "6h", "12h"]
    changes = pd.DataFrame(rng.normal(size=(60, 3)), GENES[:60], [f"lfc_{t}" for t in times])
    tests = pd.DataFrame(rng.random((60, 3)), GENES[:60], [*map(heading.format, times)])
    assert_array_equal(read_timecourse(changes.join(tests), course="each").X, changes)


def report(**columns):
    rows = pd.MultiIndex.from_product([TIMES, ["P1", "P2", "P3"], [0, 8]]).to_frame(index=False)
    rows.columns = ["Run", "Protein.Group", "Channel"]
    return rows.assign(**{"PG.MaxLFQ": 1000.5 + rows.index}, **columns)


def test_each_channel_of_a_run_is_a_sample():
    assert read_timecourse(report(), course="each").shape == (3, 6)
    with pytest.raises(InputError, match=r"several values of 'PG\.MaxLFQ'"):
        read_timecourse(report().drop(columns="Channel"))


def test_decoys_and_unsure_proteins_are_left_out():
    table = report(Decoy=lambda t: 1 * (t["Protein.Group"] == "P2"))
    table["Global.PG.Q.Value"] = np.where(table["Protein.Group"] == "P3", 0.4, 0.001)
    assert read_timecourse(table, course="each").obs_names.tolist() == ["P1"]


def test_a_condition_may_be_called_combined():
    table = counts([f"{c}_{t} MaxLFQ Intensity" for c in ("Drug", "Combined") for t in TIMES])
    table = table.rename_axis("Protein").assign(**{"Combined Spectral Count": 5}).reset_index()
    courses = read_timecourse(table, course="each").var["course"]
    assert courses.cat.categories.tolist() == ["Drug", "Combined"]


def test_letters_that_may_count_replicates_are_asked_about():
    table = counts([f"{letter}_{c}_{t}" for letter in "AB" for c in ("wt", "ko") for t in TIMES])
    with pytest.raises(InputError, match="the letters in 'A_wt'"):
        read_timecourse(table, course="each")
    assert read_timecourse(counts([f"diet_{c}_{t}" for c in "AB" for t in TIMES]), course="each")


@pytest.mark.parametrize("lane", ["S{n}_L00{lane}", "L00{lane}", "lane{lane}", "Lane00{lane}"])
def test_the_lanes_of_a_library_are_one_sample(tmp_path, lane):
    libraries = [f"{time}_rep{n}" for time in TIMES for n in (1, 2)]
    names = [f"{name}_{lane.format(n=n, lane=i)}" for n, name in enumerate(libraries) for i in "12"]
    table = counts(names)
    sums = table.to_numpy()[:, ::2] + table.to_numpy()[:, 1::2]
    data = read_timecourse(as_files(table, tmp_path))
    design = data.uns["design"]
    assert_array_equal(data.X, sums)
    assert design["replicate"].tolist() == [1, 1, 2, 2] * 3
    assert_array_equal(read_timecourse(tmp_path, samples=design).X, sums)
    assert_allclose(read_timecourse(table + 0.5).X, sums / 2 + 0.5)
    assert read_timecourse(tmp_path, samples=design.assign(library=design["sample"])).n_vars == 12


def test_a_sheet_may_say_which_runs_are_one_library(tmp_path):
    table = counts([*"abcdef"])
    files = [as_files(table, tmp_path) / f"{name}.counts" for name in table]
    sheet = pd.DataFrame({"sample": [*"xxyyzz"], "file": files, "time": [0, 0, 1, 1, 2, 2]})
    assert read_timecourse(sheet).n_vars == 3
    assert read_timecourse(sheet.assign(replicate=[1, 2] * 3)).n_vars == 6
    runs = sheet.assign(sample=[*table]).drop(columns="file")
    assert read_timecourse(table, samples=runs.assign(library=[*"xxyyzz"])).n_vars == 3
    assert read_timecourse(table, samples=runs.assign(library="polyA")).n_vars == 6
    archived = runs.assign(Experiment=[f"SRX10{i // 2}" for i in range(6)])
    assert read_timecourse(table, samples=archived).n_vars == 3


@pytest.mark.parametrize("heading", ["lane", "technical_replicate"])
def test_one_replicate_in_two_lanes_is_one_sample(heading):
    table = counts([*"abcdef"])
    sheet = pd.DataFrame({"sample": [*table], "time": [0, 0, 1, 1, 2, 2], heading: [1, 2] * 3})
    assert read_timecourse(table, samples=sheet.assign(replicate=1)).n_vars == 3
    assert read_timecourse(table, samples=sheet.assign(replicate=[1, 2] * 3)).n_vars == 6
    assert read_timecourse(table, samples=sheet.assign(replicate=1, batch=[*"xy"] * 3)).n_vars == 6
    assert read_timecourse(table, samples=sheet).n_vars == 6


@pytest.mark.parametrize(("mark", "is_warned"), [("techrep", True), ("rep", False)])
def test_technical_replicates_bring_a_warning_to_the_tests(mark, is_warned):
    result = sfl.scan(counts([f"{time}_{mark}{n}" for time in TIMES for n in (1, 2)]))
    assert any("Technical replicates" in text for text in result.uns["warnings"]) == is_warned


def test_a_nested_sample_without_its_file_is_named_and_a_pipelines_folders_are_not(tmp_path):
    table = counts([f"{c}/{time}" for c in ("WT", "KO") for time in TIMES])
    as_files(table, tmp_path, "{}/counts.txt")
    (tmp_path / "WT/bigwig").mkdir()
    (tmp_path / "WT/bigwig/a.log").touch()
    assert read_timecourse(tmp_path, course="each").uns["warnings"] == []
    (tmp_path / "KO/2h/counts.txt").unlink()
    with pytest.raises(InputError, match=r"KO/2h/counts\.txt: no such file"):
        read_timecourse(tmp_path, course="each")


def test_a_samples_file_may_be_a_little_untidy(tmp_path):
    table = counts(TIMES)
    for time, column in table.items():
        frame = pd.DataFrame({"Name": table.index, "Length": 9, "TPM": 1.5, "NumReads": column})
        text = (frame.iloc[:, ::-1] if time == "0h" else frame).to_csv(sep="\t", index=False)
        text = {"2h": text + "\t\t\t\n\n", "4h": text.rstrip()}.get(time, text)
        (tmp_path / f"{time}.genes.sf").write_text(text)
    data = read_timecourse(tmp_path)
    assert_array_equal(data.X, table)
    (warning,) = data.uns["warnings"]
    assert "4h.genes.sf: does not end its last line" in warning


def test_htseq_may_add_several_attributes(tmp_path):
    table = counts(TIMES)
    about = pd.MultiIndex.from_arrays([table.index, table.index.str.upper(), ["coding"] * 60])
    data = read_timecourse(as_files(table.set_axis(about), tmp_path))
    assert_array_equal(data.X, table)
    assert data.obs["symbol"].iloc[0] == "G0"


def test_transcripts_may_go_by_the_name_in_a_gff3(tmp_path, write):
    lines = ["gene|ID=A.v1;Name=A", *(f"mRNA|ID=A.{i}.v1;Name=A.{i};Parent=A.v1" for i in "12")]
    gff = "".join("1\tx\t{}\t1\t9\t.\t+\t.\t{}\n".format(*line.split("|")) for line in lines)
    for reads, time in enumerate(TIMES):
        rows = f"Name\tLength\tTPM\tNumReads\nA.1\t9\t1\t{reads}\nA.2\t9\t1\t5\n"
        write(rows, f"{time}.sf")
    assert_array_equal(read_timecourse(tmp_path, annotation=write(gff, "a.gff3")).X, [[5, 6, 7]])


def test_too_many_files_are_refused_unopened(tmp_path, monkeypatch):
    monkeypatch.setattr(joined_files, "MAX_SAMPLES", 2)
    monkeypatch.delattr(joined_files, "_open")
    with pytest.raises(InputError, match="3 files, past the limit"):
        read_timecourse(as_files(counts(TIMES), tmp_path))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"S1": {"geneSymbols": ["a"]}}', "a JSON file.*GMT"),
        (b"PAR1\x15\x04\0\0", "parquet.*TSV"),
        ("0h\t2h\tGene\n#!{Type}E\tE\tT\n1\t2\ta\n", "Perseus.*TSV"),
        ("Proteins\tPositions within proteins\tLocalization prob\tx\nP1\t5\t1\t1\n", "sites.*TSV"),
    ],
)
def test_a_file_that_is_not_read_is_named_with_a_plain_form(write, content, words):
    with pytest.raises(InputError, match=words):
        read_timecourse(write(content))


def test_so_are_a_zarr_store_and_a_sheet_of_channels(tmp_path, write):
    write("{}", ".zgroup")
    with pytest.raises(InputError, match=r"zarr store.*write_h5ad"):
        read_timecourse(tmp_path)
    sheet = "source name\tcomment[label]\tfactor value[time]\nS1\tTMT126\t0 h\nS2\tTMT127N\t2 h\n"
    with pytest.raises(InputError, match=r"TMT.*columns sample and time"):
        read_timecourse(counts(["Reporter 1", "Reporter 2"]), samples=write(sheet))
