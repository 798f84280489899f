"""Several experiments in one model: from Python, the command and the config."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sfl
from sfl._cli import main
from sfl._cli.flags import input_files, share_out_flags
from sfl._cli.parser import build_parser
from sfl._config.request import from_call, from_config
from sfl._config.settings import dataset_settings, load_config
from sfl._fields import experiments, time_unit
from sfl._files.atomic import refuse_overwrite
from sfl._files.download import file_sha256
from sfl._loading.headline import headline
from sfl._loading.joining.genes import link_genes
from sfl._paper.scheme import score_genes, split_genes
from sfl._paper.smooth import add_coefficients
from sfl._pipeline.classify import analyse
from sfl._pipeline.load import load
from sfl._storing.curves import read_curves, write_curves
from sfl._storing.tables import write_table
from sfl._workflow.sources import every_file, needs_download, relocated

pytestmark = pytest.mark.xdist_group("joining")
GENES = pd.Index([f"g{number}" for number in range(240)], name="gene")
SLOPES = np.tile([1, -1, 0, 0, 0, 0], 40)[:, None]
TRUTH = pd.Series(SLOPES[:, 0], GENES).map({1: "up", -1: "down"}).dropna()
KNOWN = TRUTH[np.arange(80) % 4 < 2]


def counts():
    """Two courses in hours, without the last 40 genes. g2 has no reads."""
    rng = np.random.default_rng(0)
    times = np.tile([0, 2, 4, 8], 2)
    means = rng.lognormal(5, 1, (240, 1)) * 2 ** (0.3 * SLOPES * times) * rng.uniform(1, 5, 8)
    names = [f"{course}_{time}h" for course in ("wt", "ko") for time in times[:4]]
    table = pd.DataFrame(rng.poisson(means), GENES, names)
    table.loc["g2"] = 0
    return table[:200]


def ratios():
    """One course in minutes, without the first two genes, and in the opposite order."""
    values = SLOPES * np.arange(5) / 2 + np.random.default_rng(1).normal(0, 0.3, (240, 5))
    return pd.DataFrame(values, GENES, [f"{time}min" for time in range(0, 50, 10)])[:1:-1]


def loaded(tables, labels=None, samples=None, **options):
    request = from_call("classify", tables, options, labels=labels, samples=samples)
    return load(request, needs_labels=False)


@pytest.fixture(scope="module")
def result():
    return sfl.classify([{"name": "liver", "expression": counts()}, ratios()], KNOWN)


def test_each_table_is_prepared_as_it_would_be_alone(result):
    assert list(result.var["course"].unique()) == ["liver:wt", "liver:ko", "experiment_2"]
    assert [time_unit(result, course) for course in ("liver:ko", "experiment_2")] == ["h", "min"]
    for name, table in zip(experiments(result), (counts(), ratios()), strict=True):
        alone = loaded(table).to_df().reindex(GENES)
        part = result[GENES, result.var["experiment"] == name].to_df()
        assert_allclose(part, alone[part.columns], atol=1e-12)
    assert result.obs["label"].count() == len(KNOWN)
    assert not [text for text in result.uns["warnings"] if "matched no gene" in text]
    assert (result.obs["call"].astype(str)[TRUTH.index] == TRUTH).mean() > 0.8


def test_abundance_is_relative_to_each_median():
    first, second = counts(), 8 * counts()[100:] + 3
    data = loaded([first, second, ratios()])
    levels = pd.concat([loaded(table).obs["abundance"] for table in (first, second)], axis=1)
    expected = (levels - levels.median()).mean(axis=1).reindex(data.obs_names)
    assert_allclose(data.obs["abundance"], expected)
    assert data.obs["abundance"].isna().sum() == 41
    assert data.uns["normalization"]["level"] == "abundance"
    assert data.var_names.is_unique
    assert loaded([ratios(), ratios()]).uns["normalization"]["level"] == "response"


def test_a_gene_is_left_out_only_if_no_experiment_can_use_it():
    data = loaded([counts(), ratios().drop("g2")], labels={"g2": "up", "g3": "up"})
    assert data.uns["dropped"].to_numpy().tolist() == [["g2", "constant", ""]]
    assert "Left out 1 labeled gene: 'g2'" in data.uns["warnings"][-1]
    assert loaded([counts(), ratios()], missing=["drop", None]).n_obs == 199


def test_a_model_predicts_from_the_experiments_that_it_is_given(result, tmp_path):
    sfl.Model.from_result(result).save(tmp_path / "model")
    both = sfl.predict(tmp_path / "model", [ratios(), counts()])
    assert_allclose(both.X, result.X)
    assert_array_equal(
        both.obsm["scores"], sfl.predict(result, [counts(), ratios()]).obsm["scores"]
    )
    in_hours = ratios().rename(columns=lambda name: f"{int(name[:-3]) * 60}s")
    for table in (counts().iloc[:, 4:], in_hours):
        alone = sfl.predict(result, table)
        predicted = alone.obs["predicted"].astype(str)
        assert (predicted == TRUTH.reindex(predicted.index)).sum() > 60
        assert any("lacks the model's" in text for text in alone.uns["warnings"])
    assert any("was taken for this experiment" in text for text in alone.uns["warnings"])


def test_a_table_that_fits_two_experiments_must_be_named():
    twins = sfl.classify([ratios(), -ratios()], KNOWN, folds=2)
    with pytest.raises(sfl.InputError, match="not clear which experiment"):
        sfl.predict(twins, -ratios())
    named = sfl.predict(twins, [{"name": "experiment_2", "expression": -ratios()}], KNOWN)
    assert "agree with 100%" in named.uns["agreement"]
    with pytest.raises(sfl.InputError, match="no experiment 'other'"):
        sfl.predict(twins, [{"name": "other", "expression": ratios()}])


def test_probes_are_joined_through_an_annotation(write):
    probes = pd.concat([ratios().rename("{}_a".format), ratios().rename("{}_b".format) + 4])
    probes.loc["g7_b", "20min"] = np.nan
    with pytest.raises(sfl.InputError, match=r"share 0 genes.*'g0'.*'g239_a'.*--annotation"):
        loaded([counts(), probes])
    links = write("probe,gene\n" + "".join(f"{p},{p[:-2].upper()}\n" for p in probes.index))
    data = loaded([counts(), probes], annotation=[None, str(links)], labels=KNOWN)
    assert (data.n_obs, data.obs["label"].count()) == (240, len(KNOWN))
    assert any("'G199' is 'g199'" in text for text in data.uns["notes"])
    assert_allclose(data[ratios().index[40:], 8:].X, ratios()[40:] + 2, atol=0.1)


@pytest.mark.parametrize("seed", range(6))
def test_ids_and_symbols_are_linked_in_any_order(seed):
    def obs(genes, gene_name, symbol_name):
        names = [gene_name.format(gene) for gene in genes]
        symbols = [symbol_name.format(gene) for gene in genes]
        return pd.DataFrame({"gene": names, "symbol": symbols, "truth": genes}, names)

    rng = np.random.default_rng(seed)
    tables = {
        "ids": obs(rng.permutation(50)[:30], "ENSG{:03d}.7", ""),
        "symbols": obs(rng.permutation(50)[:30], "abc{}", ""),
        "both": obs(rng.permutation(50), "ENSG{:03d}", "Abc{}"),
    }
    links = link_genes({name: tables[name] for name in rng.permutation(list(tables))})
    pairs = {
        pair for name in tables for pair in zip(links[name], tables[name]["truth"], strict=True)
    }
    assert len(pairs) == len(dict(pairs)) == 50


def test_the_tables_own_labels_are_merged():
    first = ratios().assign(label=pd.Series({"g6": "up", "g7": "down"}))
    second = ratios().assign(label=pd.Series({"g7": "up", "g12": "up"}))
    obs = loaded([first, second]).obs
    assert obs["label"].dropna().to_dict() == {"g12": "up", "g6": "up"}
    assert set(obs.loc["g7", "listed_in"].split("\t")) == {"up", "down"}


def test_the_joined_design_serves_as_a_sample_sheet(tmp_path):
    tables = [counts(), counts()[50:], ratios()]
    before = loaded(tables)
    design = before.uns["design"].copy()
    design.loc[design["sample"] == "experiment_2:ko_4h", "left_out"] = "faulty"
    write_table(
        design.rename(columns=str.title).rename(columns={"Left_Out": "left_out"}),
        tmp_path / "design.tsv",
    )
    after = loaded(tables, samples=tmp_path / "design.tsv")
    columns = ["course", "time", "experiment"]
    assert after.var[columns].equals(before.var[columns].drop("experiment_2:ko_4h"))
    assert time_unit(after, "experiment_3") == "min"
    assert "experiment_1: design.tsv (samples)" in json.loads(after.uns["inputs"])


def test_a_shared_start_is_counted_once_in_each_experiment():
    table = counts().drop(columns="ko_0h")
    sheet = pd.DataFrame({"sample": ["wt_0h", *table.columns]})
    sheet["course"], sheet["time"] = ["ko", *table.columns.str[:2]], sheet["sample"].str[3:]
    data = loaded([table, table], samples=sheet)
    assert (data.n_vars, "x 14 samples in 4 courses" in headline(data)) == (16, True)
    assert set(data.var["shared"]) == {"", "experiment_1:wt_0h", "experiment_2:wt_0h"}


def test_the_workflows_stages_take_joined_data(tmp_path):
    write_curves(loaded([counts(), ratios()], KNOWN), tmp_path / "curves.h5ad")
    data = read_curves(tmp_path / "curves.h5ad")
    add_coefficients(data, "auto", "auto")
    splits = split_genes(data, [1.0], [], seed=0, n_train=30, n_test=10, repeats=1)
    fitting = {"criteria": ["gic"], "lam": "auto", "gbic_d": "nullity", "em_tolerance": 1e-3}
    scores = score_genes(data, splits, methods=["flda", "svm", "adaptive_flda"], **fitting)
    assert (scores["error"] < 0.3).all()
    analyse(data, from_config("a", {"folds": 2, "seed": 0}))
    assert sfl.predict(data, ratios()).n_obs == 238


@pytest.mark.parametrize(
    ("tables", "options", "message"),
    [
        ([], {}, "list of tables is empty"),
        ([ratios()] * 2, {"samples": [None]}, "1 value for 2 tables"),
        ([ratios()] * 2, {"normalize": ["logs", "count"]}, "Did you mean `counts`"),
        ([ratios(), {"expression": ratios(), "sheat": "a"}], {}, "table 2.*`sheet`"),
        ([{"name": "a"}], {}, 'as "expression"'),
        ([{"name": "a", "expression": ratios()}] * 2, {}, "Two experiments are named 'a'"),
        ([counts(), ratios()], {"course": "wt"}, r"(?s)'experiment_2'.*--samples experiment_2="),
        ([counts(), ratios()], {}, "sfl scan"),
    ],
)
def test_faults(tables, options, message):
    with pytest.raises(sfl.InputError, match=message):
        sfl.classify(tables, **options)


def shared_out(words):
    arguments = build_parser().parse_args(["inspect", *words.split()])
    share_out_flags(arguments)
    return arguments


def test_flags_go_to_all_tables_or_in_turn_or_by_name():
    arguments = shared_out(
        "a.tsv x=b.tsv --samples s1 --samples s2 --sheet all --sheet x=own --layer a.tsv=k=v"
    )
    assert arguments.expression == [
        {"expression": "a.tsv", "samples": "s1", "layer": "k=v"},
        {"expression": "b.tsv", "name": "x", "samples": "s2", "sheet": "own"},
    ]
    assert (arguments.samples, arguments.sheet) == (None, "all")
    assert input_files(arguments) == ["a.tsv", "s1", "b.tsv", "s2"]
    one = shared_out("https://host/a?b=c --course x --course dose=1")
    assert (one.expression, one.course) == ("https://host/a?b=c", "dose=1")
    with pytest.raises(sfl.InputError, match="no table is named 'c'"):
        shared_out("a.tsv b.tsv --samples c=s")
    with pytest.raises(sfl.InputError, match="2 times for 3 tables"):
        shared_out("a b c --samples s --samples t")


def test_the_command_and_the_config_agree_with_python(result, tmp_path, monkeypatch, write):
    monkeypatch.chdir(tmp_path)
    counts().to_csv("liver.csv")
    ratios().set_axis(list("vwxyz"), axis=1).to_csv("heat.csv")
    pd.DataFrame({"sample": list("vwxyz"), "time": ratios().columns}).to_csv("s.csv", index=False)
    KNOWN.rename("label").to_csv("known.csv")
    sfl.Model.from_result(result).save("model")
    command = "predict model experiment_2=heat.csv liver.csv --samples experiment_2=s.csv -o"
    assert main([*command.split(), "s.csv"]) == 2
    assert main([*command.split(), "out.tsv"]) == 0
    expected = sfl.predict(result, [counts(), ratios()]).obs["score"]
    assert_allclose(pd.read_csv("out.tsv", sep="\t", index_col=0)["score"], expected, rtol=1e-6)

    for tables in (
        "expression: [liver.csv, heat.csv], samples: [null, s.csv], normalize: [counts, ~]",
        "expression: [liver.csv, {expression: heat.csv, samples: s.csv, cells: false}]",
    ):
        config = write(f"datasets: [{{name: a, title: T, labels: known.csv, {tables}}}]", "c.yaml")
        settings = dataset_settings(load_config(config), "a")
        source = settings["source"]
        data = load(from_config("a", settings), needs_labels=True)
        assert_allclose(data.X, result.X)
        assert (len(json.loads(data.uns["inputs"])), settings["title"]) == (4, "T")
        moved = every_file(relocated(source, "up/{}".format))
        assert sorted(moved) == ["up/heat.csv", "up/known.csv", "up/liver.csv", "up/s.csv"]
    assert needs_download({"expression": [{"expression": "a"}, {"expression": "GSE1"}]})


def test_each_samples_file_is_hashed_and_watched_and_never_overwritten(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "liver").mkdir()
    for name, column in counts().items():
        column.to_csv(f"liver/{name}.tsv", sep="\t", header=False)
    ratios().to_csv("heat.csv")
    files = [f"liver/{name}.tsv" for name in counts()]
    pd.DataFrame({"file": files[:4], "time": [0, 2, 4, 8]}).to_csv("sheet.csv", index=False)
    for table, read in [("liver", files), ("sheet.csv", files[:4])]:
        source = {"expression": [{"expression": table}, {"expression": "heat.csv"}]}
        assert set(every_file(source)) == {table, "heat.csv", *read}
        hashes = json.loads(loaded(source["expression"]).uns["inputs"])
        assert {file_sha256(tmp_path / file) for file in read} < set(hashes.values())
        with pytest.raises(sfl.InputError, match="would be overwritten"):
            refuse_overwrite([tmp_path / files[0]], input_files(shared_out(f"heat.csv {table}")))
