"""A file for each sample gives what the same counts give as one table."""

import gzip
import hashlib
import json
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sfl import InputError, read_timecourse
from sfl._cli import main
from sfl._preprocessing.prepare import prepare
from sfl._reading.sample_files import files_behind

SAMPLES = ["WT_0h_1", "WT_0h_2", "WT_2h_1", "WT_6h_1"]
GENES = [f"g{i}" for i in range(30)]
rng = np.random.default_rng(5)
COUNTS = pd.DataFrame(rng.poisson(rng.lognormal(4, 1, (30, 1)), (30, 4)), GENES, SAMPLES)


def lines(template, counts):
    return "".join(
        template.format(g=gene, n=n, part=n / 4, rest=3 * n / 4, few=n // 50) + "\n"
        for gene, n in counts.items()
    )


def layout(name, head, row, tail=""):
    return name, lambda counts: (head + lines(row, counts) + tail).replace("|", "\t")


LAYOUTS = {
    "htseq-count": layout("{}.counts", "", "{g}|{n}", "__no_feature|900\n__ambiguous|7\n"),
    "featureCounts": layout(
        "{}.featureCounts.txt",
        "# Program:featureCounts\nGeneid|Chr|Start|End|Strand|Length|a.bam\n",
        "{g}|1|5|90|+|86|{n}",
    ),
    "STAR": layout(
        "{}_ReadsPerGene.out.tab",
        "N_unmapped|5|5|5\nN_noFeature|9|9999|9\n",
        "{g}|{part:.0f}|{few}|{n}",
    ),
    "salmon": layout(
        "{}_quant/quant.sf",
        "Name|Length|EffectiveLength|TPM|NumReads\n",
        "{g}a.1|9|8|1.5|{part}\n{g}b.1|9|8|2.5|{rest}",
    ),
    "kallisto": layout(
        "{}/abundance.tsv",
        "target_id|length|eff_length|est_counts|tpm\n",
        "{g}a.1|9|8|{part}|1.5\n{g}b.1|9|8|{rest}|2.5",
    ),
    "RSEM": layout(
        "{0}/{0}.genes.results",
        "gene_id|transcript_id(s)|length|effective_length|expected_count|TPM|FPKM\n",
        "{g}|{g}a,{g}b|9|8|{n}.00|1.5|2.5",
    ),
    "RSEM isoforms": layout(
        "{}.isoforms.results",
        "transcript_id|gene_id|length|effective_length|expected_count|TPM|FPKM|IsoPct\n",
        "{g}a|{g}|9|8|{part}|1|2|25\n{g}b|{g}|9|8|{rest}|1|2|75",
    ),
}


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "counts"


@pytest.fixture
def make(folder):
    def run(tool="htseq-count"):
        name, content = LAYOUTS[tool]
        files = [folder / name.format(sample) for sample in SAMPLES]
        for file, sample in zip(files, SAMPLES, strict=True):
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(content(COUNTS[sample]))
            (file.parent / "run.log").write_text("done\n")
        return files

    return run


@pytest.fixture
def tx2gene(write):
    return write("".join(f"{g}{t}.1,{g}\n" for g in GENES for t in "ab"), "tx2gene.csv")


def sheet_of(files, base, names="abcd"):
    rows = zip(names, files, [0, 0, 2, 6], strict=True)
    return "sample,path,time\n" + "".join(f"{n},{f.relative_to(base)},{t}\n" for n, f, t in rows)


@pytest.mark.parametrize("tool", LAYOUTS)
def test_a_folder_gives_what_one_table_gives(make, folder, tx2gene, tool):
    files = make(tool)
    data = read_timecourse(folder, annotation=tx2gene if tool in ("salmon", "kallisto") else None)
    assert (data.uns["format"], data.uns["warnings"]) == (tool.split()[0], [])
    assert data.to_df().equals(COUNTS.astype(float))
    assert_allclose(prepare(data)[0].X, prepare(read_timecourse(COUNTS))[0].X)
    hashes = {hashlib.sha256(file.read_bytes()).hexdigest() for file in files}
    assert hashes <= set(json.loads(data.uns["inputs"]).values())
    assert files_behind(folder) == files
    with pytest.raises(InputError, match="for one sample"):
        read_timecourse(files[0])


def test_a_sheet_of_files_works_in_every_place(make, folder, write, tmp_path, capsys):
    files = make()
    own = write(sheet_of(files, tmp_path), "own.csv")
    inside = write(sheet_of(files, folder), "counts/samples.csv")
    for table, samples in [(own, None), (inside, None), (folder, inside), (folder, own)]:
        data = read_timecourse(table, samples=samples)
        assert list(data.var_names) == list("abcd")
        assert_array_equal(data.X, COUNTS)
        assert set(files_behind(table, samples)) - {inside} == set(files)
        flags = [f"--samples={samples}"] if samples else []
        assert main(["inspect", str(table), *flags, "--design"]) == 0
        design = write(capsys.readouterr().out, "design.tsv")
        assert read_timecourse(table, samples=design).var.equals(data.var)
    # Neither the sheet nor an earlier run's results are samples.
    (folder / "out").mkdir()
    write("sample,time\n", "counts/out/design.tsv")
    shutil.copy(files[0], folder / "out")
    assert_array_equal(read_timecourse(folder).X, COUNTS)
    frame = pd.DataFrame({"names": list("abcd"), "files": files, "time": [0, 0, 2, 6]})
    assert read_timecourse(frame).to_df().equals(data.to_df())


def test_files_may_be_packed_or_in_another_order(make, folder):
    first, second, *_ = make()
    first.with_suffix(".counts.gz").write_bytes(gzip.compress(first.read_bytes()))
    first.unlink()
    second.write_text("".join(reversed(second.read_text().splitlines(keepends=True))))
    assert read_timecourse(folder).to_df().equals(COUNTS.astype(float))


FAULTS = {
    "no such file": lambda file, _: file.unlink(),
    "is empty": lambda file, _: file.write_text(""),
    "is cut off after": lambda file, _: file.write_text(file.read_text().split("g20")[0]),
    "has other genes": lambda file, _: file.write_text(file.read_text().replace("g7", "x7")),
    "repeats the values": lambda file, other: shutil.copy(other, file),
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("tool", ["htseq-count", "salmon"])
def test_a_faulty_file_is_named_and_can_be_left_out(make, folder, write, tool, fault):
    files = make(tool)
    FAULTS[fault](files[1], files[0])
    rows = ["sample,time\n", *(f"{name},{name[3]}\n" for name in SAMPLES)]
    for samples in (write("".join(rows), "s.csv"), write(sheet_of(files, folder), "f.csv"), None):
        if samples or (tool, fault) != ("htseq-count", "no such file"):
            with pytest.raises(InputError, match=f"WT_0h_2.*{fault}|line 3.*no file for 'WT_0h_2'"):
                read_timecourse(folder, samples=samples)
    del rows[2]
    assert read_timecourse(folder, samples=write("".join(rows), "s.csv")).n_vars == 3


def test_a_file_may_be_listed_twice_only_as_a_shared_start(make, folder, write):
    a, b, c, _ = (file.name for file in make())
    rows = "sample,file,time,condition\na,{0},0,x\n{3},{0},0,y\nb,{1},1,x\nc,{2},1,y\n"
    with pytest.raises(InputError, match=f"line 3: lists '{a}' a second time"):
        read_timecourse(write(rows.format(a, b, c, "z"), "counts/s.csv"), course="each")
    data = read_timecourse(write(rows.format(a, b, c, "a"), "counts/s.csv"), course="each")
    assert_array_equal(data.X, COUNTS.iloc[:, [0, 1, 0, 2]])


def test_a_sheet_whose_files_are_elsewhere_says_so(make, folder, write):
    with pytest.raises(InputError, match="is a sample sheet, but no counts were found"):
        read_timecourse(write(sheet_of(make(), folder), "sheet.csv"))


def test_the_strand_is_explained_and_can_be_set(make, folder):
    files = make("STAR")
    assert "reverse counts (column 4)" in "".join(read_timecourse(folder).uns["notes"])
    assert_array_equal(read_timecourse(folder, value_column="forward").X, COUNTS // 50)
    files[2].write_text("N_unmapped\t5\t5\t5\nN_noFeature\t9\t9\t9\n")
    with files[2].open("a") as file:
        file.write(lines("{g}\t{n}\t{few}\t{few}", COUNTS.iloc[:, 2]))
    data = read_timecourse(folder)
    assert "but not 'WT_2h_1', so STAR's unstranded" in data.uns["warnings"][0]
    assert_array_equal(data.X[:, 2], COUNTS.iloc[:, 2])


def test_transcripts_without_a_gene_are_reported(make, folder, tx2gene):
    make("kallisto")
    assert "--annotation" in read_timecourse(folder).uns["warnings"][0]
    tx2gene.write_text(tx2gene.read_text().replace("g0b.1,g0\n", ""))
    data = read_timecourse(folder, annotation=tx2gene)
    assert "1 transcript with no gene" in data.uns["warnings"][0]
    assert_array_equal(data.X[0], COUNTS.iloc[0] / 4)


def test_other_inputs_stand_for_no_files(write, tmp_path):
    for other in (write(COUNTS.to_csv()), tmp_path / "absent", "GSE1", write(b"\0\xff", "x")):
        assert files_behind(other) == []
    code = "import sys, sfl._reading.sample_files; sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
