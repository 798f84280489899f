"""One run on several datasets of the user's, two of them broken, and the run that follows it."""

import gzip
import json

import numpy as np
import pandas as pd
import pytest
from support import table, workflow

import sfl
from sfl._storing.curves import read_curves

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("own_data")]
OPTIONS = {
    "labels": ["early.txt", "late.txt", "unwanted.txt"],
    "annotation": "probes.tsv",
    "classes": ["late", "early"],
    "normalize": "counts",
    "recall": 0.8,
}
RICH = {"name": "rich", "expression": "counts.csv", "experiments": [], **OPTIONS}
SINGLE = {"name": "single", "expression": "single.csv"}
SCAN_OPTIONS = {"annotation": "probes.tsv", "normalize": "counts", "top": 7}
SCANNED = {"name": "scanned", "expression": "counts.csv", "sets": "sets.gmt", **SCAN_OPTIONS}
BARE = {"name": "bare", "expression": "counts.csv", "reference": "ko"}
BROKEN = [{"name": name, "expression": f"{name}.csv"} for name in ("bad", "lost")]


def write_inputs(folder):
    """Counts of probes in two courses, with gene lists; a table with one class; a bad table."""
    courses = [table(("early", "late", "unwanted"), seed=seed).set_index("gene") for seed in (0, 1)]
    labels = courses[0]["label"]
    for name in ("early", "late", "unwanted"):
        (folder / f"{name}.txt").write_text("\n".join(labels.index[labels == name]))
    sets = {name: genes.index[:14] for name, genes in labels.groupby(labels.replace("", "other"))}
    lines = ("\t".join([name, "", *genes]) for name, genes in sets.items())
    (folder / "sets.gmt").write_text("\n".join(lines))
    logs = pd.concat(
        [
            course.drop(columns="label").add_prefix(name)
            for name, course in zip(["wt_", "ko_"], courses, strict=True)
        ],
        axis=1,
    )
    counts = (200 * 2**logs).round().astype(int).rename(lambda gene: f"{gene}_at")
    counts.to_csv(folder / "counts.csv", index_label="probe")
    probes = pd.DataFrame({"probe": counts.index, "gene": labels.index})
    probes.to_csv(folder / "probes.tsv", sep="\t", index=False)
    table(("early",), n_labeled=20).to_csv(folder / "single.csv", index=False)
    (folder / "bad.csv").write_text("gene,liver,brain\na,1,2\n")


def configure(folder, *datasets):
    (folder / "config.yaml").write_text(json.dumps({"datasets": datasets}))


@pytest.fixture(scope="module")
def failed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    write_inputs(folder)
    configure(folder, *BROKEN, RICH, SINGLE, SCANNED, BARE)
    return folder, workflow(folder, ok=False)


def test_a_broken_dataset_costs_the_others_nothing(failed):
    folder, output = failed
    for name in ("bad", "lost"):
        assert output.index(f"Failed at {name}/filter: {name}.csv") < output.index("Running")
    assert len(output.splitlines()) <= 40
    partial = (folder / "results/report-partial.html").read_text()
    assert all(part in partial for part in ("rich", "single", "is incomplete", "bad.csv"))
    assert (folder / "results/INCOMPLETE.txt").exists()


def test_the_workflow_gives_what_classify_gives(failed, monkeypatch):
    monkeypatch.chdir(failed[0])
    expected, found = sfl.classify("counts.csv", **OPTIONS), read_curves("results/rich/curves.h5ad")
    assert list(found.obs["predicted"].cat.categories) == ["late", "early"]
    assert set(found.var["course"]) == {"wt", "ko"}
    for column in ("gene", "predicted", "call"):
        assert found.obs[column].tolist() == expected.obs[column].tolist()
    for field in ("scores", "probabilities"):
        np.testing.assert_array_equal(found.obsm[field], expected.obsm[field])


def test_the_workflow_gives_what_scan_gives(failed, monkeypatch):
    monkeypatch.chdir(failed[0])
    expected = sfl.scan("counts.csv", "sets.gmt", **SCAN_OPTIONS)
    for name, columns in [("sets", ["set", "auc", "q"]), ("candidates", ["gene", "score"])]:
        written = pd.read_csv(f"results/scanned/scan/{name}.tsv", sep="\t")[columns]
        pd.testing.assert_frame_equal(
            written, expected.uns[name][columns], check_dtype=False, check_categorical=False
        )
    assert len(written) == 3 * 7
    assert not (failed[0] / "results/scanned/predictions.tsv").exists()


def test_a_bare_table_is_scanned_as_in_python(failed):
    results = failed[0] / "results"
    expected = sfl.scan(failed[0] / "counts.csv", reference="ko").obs
    written = pd.read_csv(results / "bare/scan/genes.tsv", sep="\t")
    for column in ("q_time", "q_shape_wt"):
        np.testing.assert_allclose(written[column], expected[column], rtol=1e-8)
    assert not [*results.glob("bare/predictions.tsv"), *results.glob("bare/scan/sets.tsv")]
    assert "bare/scan/report.html" in (results / "report-partial.html").read_text()


def test_one_class_runs_without_the_comparison(failed):
    results = failed[0] / "results/single"
    assert pd.read_csv(results / "classes.tsv", sep="\t")["class"].tolist() == ["early"]
    assert not (results / "masked").exists()


def test_the_next_run_is_whole_and_names_what_is_not_part_of_it(failed):
    folder, results = failed[0], failed[0] / "results"
    earlier, own = results / "single/masked/scores.tsv", results / "single/masked/notes.txt"
    earlier.parent.mkdir()
    for path in (earlier, own):
        path.write_text("text")
    configure(folder, SINGLE, SCANNED)
    assert "results from other runs" in workflow(folder)
    assert (earlier.exists(), own.exists()) == (False, True)
    assert (results / "OTHER_RUNS.txt").read_text().splitlines()[1:] == ["bare", "rich"]
    assert (results / "rich/predictions.tsv").exists()
    assert "scanned/scan/report.html" in (results / "report.html").read_text()
    assert not [*results.glob("INCOMPLETE.txt"), *results.glob("report-partial.html")]


def test_an_accession_is_fetched_by_its_job_and_not_by_a_dry_run(tmp_path, server):
    values = table().set_index("gene")
    values.pop("label").to_csv(tmp_path / "labels.csv")
    titles = "\t".join(["!Sample_title", *values.columns])
    values.columns = [f"GSM{number}" for number in range(values.shape[1])]
    lines = [
        titles,
        "\t".join(["!Sample_geo_accession", *values.columns]),
        "!series_matrix_table_begin",
        values.to_csv(sep="\t", index_label="ID_REF") + "!series_matrix_table_end\n",
    ]
    matrix = gzip.compress("\n".join(lines).encode())
    server.answers["/series/GSEnnn/GSE7/matrix/GSE7_series_matrix.txt.gz"] = [
        lambda handler: handler.reply(matrix)
    ]
    configure(tmp_path, {"name": "geo", "expression": "GSE7", "labels": "labels.csv"})
    online = {"SFL_OFFLINE": "0", "SFL_GEO_URL": server.url}
    assert "input: labels.csv\n" in workflow(tmp_path, "--dry-run", **online)
    assert not server.requests
    assert "geo: 120 genes x 12" in workflow(tmp_path, "results/geo/dropped.tsv", **online)
