"""A message's remedy exists in the command that shows it, and works on the file."""

import ast
import re
import shlex
from pathlib import Path

import grimp
import numpy as np
import pandas as pd
import pytest
from anndata import AnnData

import sfl
from sfl._cli import main
from sfl._cli.parser import build_parser

PACKAGE = Path(sfl.__file__).parent
COMMANDS = build_parser()._subparsers._group_actions[0].choices
# A command may import a message that it cannot reach.
UNREACHED = {
    "classify": dict.fromkeys(
        ["_reading.labels.collection", "_scan.collection", "_scan.next_step", "_scan.patterns"],
        "the two share their writers",
    ),
    "scan": {
        "_classify.verdicts": "the two share their writers",
        "_loading.classes": "a scan needs no labels",
        "_reading.labels.classes": "said only of `classes` as given",
        "_reading.labels.labeling": "said only of `labels` as given",
    },
    "predict": {
        "_loading.classes": "a model needs no labels",
        "_preprocessing.doubts": "a new table is compared with the model instead",
        "_preprocessing.normalizer": "said only while it is fitted",
        "_preprocessing.prepare": "not said of a new table",
        "_preprocessing.zeros": "likewise",
    },
}


def options_named(module):
    """Those of every `setting("name")` in a module."""
    path = PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")
    nodes = ast.walk(ast.parse(path.read_text())) if path.exists() else ()
    calls = (n for n in nodes if isinstance(n, ast.Call) and ast.unparse(n.func) == "setting")
    texts = (node for call in calls for node in ast.walk(call) if isinstance(node, ast.Constant))
    return {f"--{text.value.replace('_', '-')}" for text in texts if text.value}


@pytest.fixture(scope="module")
def imports():
    return grimp.build_graph("sfl", cache_dir=None)


@pytest.mark.parametrize("command", ["classify", "scan", "predict", "inspect"])
def test_every_option_that_a_command_can_name_is_its_own(imports, command):
    flags = COMMANDS[command]._option_string_actions.keys()
    foreign = {
        module: options_named(module) - flags
        for module in imports.find_upstream_modules(f"sfl._cli.{command}")
        if module.removeprefix("sfl.") not in UNREACHED.get(command, ())
    }
    assert {module: names for module, names in foreign.items() if names} == {}


rng = np.random.default_rng(0)
GENES = [f"g{i}" for i in range(60)]
TIMES = ["0h", "2h", "4h", "8h"]
COUNTS = pd.DataFrame(rng.poisson(rng.lognormal(4, 1, (60, 1)), (60, 4)), GENES, TIMES)
COUNTS.index.name = "gene"
SYMBOLS = "id,symbol\n" + "".join(f"{gene},S{gene}\n" for gene in GENES)
OBO = "format-version: 1.2\n\n[Term]\nid: GO:0000001\nname: one\n"


def per_gene(header, row):
    return header + "".join(row.format(g=gene, k=i % 2) + "\n" for i, gene in enumerate(GENES))


def cells(n=120, mean=0.2, layers=None, **columns):
    obs = pd.DataFrame({name: np.resize(values, n) for name, values in columns.items()})
    counts = rng.poisson(mean, (n, 110)).astype(float)
    data = AnnData(counts, obs.rename(index="c{}".format))
    if layers:
        data.layers[layers], data.X = counts, counts - 0.5
    return data


FILES = {
    "t.csv": COUNTS.to_csv(),
    "untimed.csv": COUNTS.set_axis(["ab", "cd", "ef", "gh"], axis=1).to_csv(),
    "sheet.csv": "sample,time\nab,0\ncd,1\nef,2\ngh,3\n",
    "when.csv": "sample,when\nab,0\ncd,1\nef,2\ngh,3\n",
    "donors.csv": "sample,time,pair\nab,0,x\ncd,0,y\nef,2,x\ngh,2,y\n",
    "long.csv": COUNTS.reset_index().melt("gene", var_name="time", value_name="a").assign(b=1.5),
    "marks.csv": "gene;0h;2h;4h\na;1,234;2,345;3,456\nb;4,321;1,111;2,222\n",
    "greek.csv": COUNTS.rename({"g0": "γονίδιο"}).to_csv().encode("cp1253"),
    "odd.csv": COUNTS.join(pd.DataFrame(rng.random((60, 4)), GENES, TIMES).add_prefix("sig_"))
    .rename(columns=dict(zip(TIMES, [f"wt_{time}" for time in TIMES], strict=True)))
    .to_csv(),
    "negative.csv": (COUNTS - 60.5).to_csv(),
    "gaps.csv": COUNTS.mask(np.eye(4, dtype=bool)[np.arange(60) % 4]).to_csv(),
    "two.csv": per_gene("gene,stage,tissue\n", "{g},s{k},t{k}"),
    "symbols.csv": SYMBOLS,
    "by_symbol.csv": per_gene("gene,label\n", "S{g},s{k}"),
    "by_symbol.gmt": "set\t\t" + "\t".join(f"S{gene}" for gene in GENES) + "\n",
    "by_protein.csv": per_gene("gene,label\n", "XP_{g},s{k}"),
    "genes.gtf": per_gene("", '1\tx\tCDS\t1\t9\t.\t+\t0\tgene_id "{g}"; protein_id "XP_{g}";'),
    "many.gmt": "".join(f"set{i}\t\t{gene}\tg0\n" for i, gene in enumerate(GENES * 2)),
    "go.gaf": per_gene("!gaf-version: 2.2\n", "D\t{g}\t{g}\t\tGO:0000001\tR\tIDA\t\tP\t\t\tgene"),
    "go.obo": OBO,
    "clocks.h5ad": cells(a=[0, 1, 2], b=[5, 6, 7]),
    "bulk.h5ad": cells(mean=50, time=[0, 1, 2], pct_counts_mt=[1.5]),
    "scaled.h5ad": cells(time=[0, 1, 2], layers="spliced"),
    "kinds.h5ad": cells(time=[0, 1, 2], condition=["T", "B"]),
    "few.h5ad": cells(pseudotime=rng.random(120)),
}
# What is wrong, and the option that the message must name, with a value that mends it.
CASES = [
    ("untimed.csv", "--samples sheet.csv"),
    ("untimed.csv", "--times 0,1,2,3"),
    ("untimed.csv --samples when.csv", "--time-column when"),
    ("untimed.csv --samples donors.csv --block-column donor", "--block-column pair"),
    ("long.csv", "--value-column a"),
    ("t.csv --gene-column id", "--gene-column gene"),
    ("marks.csv", "--decimal ,"),
    ("greek.csv", "--encoding cp1253"),
    ("odd.csv", "--course wt"),
    ("book.xlsx", "--sheet first"),
    ("t.csv --orientation sideways", "--orientation genes_by_samples"),
    ("negative.csv --normalize counts", "--normalize auto"),
    ("gaps.csv --missing drop", "--missing keep"),
    ("gaps.csv --max-missing 0.1", "--max-missing 0.5"),
    ("t.csv --labels two.csv", "--label-column stage"),
    ("t.csv --labels by_symbol.csv", "--annotation symbols.csv"),
    ("t.csv --labels by_protein.csv", "--annotation genes.gtf"),
    ("t.csv --labels many.gmt", "--classes set1,set2"),
    ("t.csv --labels go.gaf", "--ontology go.obo"),
    ("t.csv --sets two.csv", "--set-column stage"),
    ("t.csv --sets two.csv --set-column stage --member-column id", "--member-column gene"),
    ("t.csv --sets by_symbol.gmt", "--annotation symbols.csv"),
    ("t.csv --sets by_protein.csv", "--annotation genes.gtf"),
    ("t.csv --sets go.gaf", "--ontology go.obo"),
    ("t.csv --sets go.gaf --ontology go.obo --min-size 70", "--min-size 10"),
    ("t.csv --sets go.gaf --ontology go.obo --max-size 20", "--max-size 100"),
    ("clocks.h5ad", "--time-column a"),
    ("bulk.h5ad", "--cells no"),
    ("bulk.h5ad", "--cells yes"),
    ("scaled.h5ad --cells yes", "--layer spliced"),
    ("kinds.h5ad", "--course-column condition"),
    ("few.h5ad --bins 40", "--bins 4"),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("remedies")
    for name, content in FILES.items():
        if isinstance(content, AnnData):
            content.write_h5ad(path / name)
        elif isinstance(content, pd.DataFrame):
            content.to_csv(path / name, index=False)
        else:
            (path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    with pd.ExcelWriter(path / "book.xlsx") as book:
        COUNTS.to_excel(book, sheet_name="first")
        COUNTS.to_excel(book, sheet_name="second")
    return path


@pytest.mark.parametrize(("faulty", "remedy"), CASES)
def test_the_remedy_mends_the_fault(folder, monkeypatch, capsys, faulty, remedy):
    monkeypatch.chdir(folder)
    command = ["scan", "-o", "out"] if "--sets" in faulty else ["inspect"]
    flag = re.escape(f"({remedy.split()[0]})")

    main([*command, *shlex.split(faulty)])
    assert re.search(flag, capsys.readouterr().err)
    assert main(["inspect", *shlex.split(faulty), *shlex.split(remedy)]) == 0
    assert not re.search(flag, capsys.readouterr().err)
