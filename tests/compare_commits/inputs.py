"""The synthetic inputs of the cases. No commit of sfl has a part in making them."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
from anndata import AnnData
from scipy import sparse

N_GENES, N_PER_CLASS = 900, 70
GENES = [f"g{number:03d}" for number in range(N_GENES)]
PEAKS = {"early": 4, "middle": 11, "late": 20}  # In hours.

SMALL = """
methods: [sflda, flda, adaptive_sflda, svm]
split: {repeats: 2}
repeats_per_job: 2
masked: {label_ratios: [0.3, 0.6], extra_label_ratios: []}
real_unlabeled: {label_ratios: [0.5], extra_label_ratios: [0.2], n_unlabeled: 50}
"""
WORKFLOW = """
datasets:
  - {name: demo, experiments: [masked], smoothing: {n_basis: 6}}
  - name: both
    title: Two tables
    labels: in/known.tsv
    sets: in/sets.gmt
    experiments: [real_unlabeled]
    center: [true, null]
    expression:
      - {samples: in/samples.tsv, expression: in/counts.tsv, name: rna}
      - {max_missing: 0.2, level: response, expression: in/ratios.csv}
  - {name: terms, expression: in/ratios.csv, sets: in/terms.gaf, ontology: in/terms.obo}
simulation: {cases: [case1], repeats: 2, n_train: 40, n_test: 20, label_ratios: [0.2, 0.5]}
"""
FAULTY = """
experiments: []
datasets:
  - {name: sound, expression: in/ratios.csv, labels: in/early.txt}
  - {name: broken, expression: in/samples.tsv}
"""
PARENT = """
import sfl

MINE = {"name": "mine", "expression": "in/ratios.csv", "labels": "in/known.tsv"}

module inner:
    snakefile: sfl.SNAKEFILE
    prefix: "study"
    config: {"datasets": [MINE], "experiments": []}

rule all:
    input: "study/results/report.html"

use rule * from inner as inner_*
"""


def log2_changes(hours):
    """Genes x times. Each class's genes rise around its peak, and the others stay flat."""
    changes = np.zeros((N_GENES, len(hours)))
    for number, peak in enumerate(PEAKS.values()):
        rows = slice(number * N_PER_CLASS, (number + 1) * N_PER_CLASS)
        changes[rows] = 2 * np.exp(-(((hours - peak) / 4) ** 2))
    return changes


def write_tables(folder, rng):
    design = [["control", "treated"], [0, 2, 4, 8, 12, 18, 24], [1, 2]]
    sheet = pd.MultiIndex.from_product(design, names=["course", "time", "replicate"]).to_frame()
    sheet.index = pd.Index([f"S{number}" for number in range(len(sheet))], name="sample")
    sheet.assign(time=sheet["time"].map("{}h".format)).to_csv(folder / "samples.tsv", sep="\t")
    changes = log2_changes(sheet["time"].to_numpy()) * sheet["course"].eq("treated").to_numpy()
    means = rng.lognormal(4, 1.5, (N_GENES, 1)) * 2**changes
    counts = pd.DataFrame(rng.negative_binomial(15, 15 / (15 + means)), GENES, sheet.index)
    counts.to_csv(folder / "counts.tsv", sep="\t", index_label="gene")

    hours = np.arange(0, 26, 2)
    ratios = log2_changes(hours) + rng.normal(0, 0.5, (N_GENES, len(hours)))
    ratios[rng.uniform(size=ratios.shape) < 0.05] = np.nan
    table = pd.DataFrame(ratios.round(3), GENES, [f"{hour}h" for hour in hours])
    table.to_csv(folder / "ratios.csv", index_label="gene")

    pseudotime = rng.uniform(size=800)
    reads = rng.poisson(0.4 * 2 ** log2_changes(24 * pseudotime).T).astype(np.float32)
    obs = pd.DataFrame({"pseudotime": pseudotime}, [f"cell{number}" for number in range(800)])
    cells = AnnData(sparse.csr_matrix(reads), obs, pd.DataFrame(index=GENES))
    cells.write_h5ad(folder / "cells.h5ad")


def write_sets(folder, rng):
    members = dict(zip(PEAKS, np.reshape(GENES[: 3 * N_PER_CLASS], (3, -1)), strict=True))
    known = [f"{gene}\t{name}\n" for name, genes in members.items() for gene in genes[:25]]
    (folder / "known.tsv").write_text("gene\tlabel\n" + "".join(known))
    (folder / "early.txt").write_text("\n".join(members["early"][:20]))

    pools = {f"{name}_{n}": genes for name, genes in members.items() for n in (1, 2)}
    pools |= {f"random_{n}": GENES for n in range(30)}
    sets = {name: rng.choice(pool, 25, replace=False) for name, pool in pools.items()}
    lines = ["\t".join([name, f"about {name}", *genes]) + "\n" for name, genes in sets.items()]
    (folder / "sets.gmt").write_text("".join(lines))

    terms = ["format-version: 1.2\n", "[Term]\nid: GO:0000000\nname: any process\n"]
    annotations = ["!gaf-version: 2.2"]
    for number, (name, genes) in enumerate(sets.items(), 1):
        term = f"GO:{number:07d}"
        terms.append(f"[Term]\nid: {term}\nname: {name} process\nis_a: GO:0000000\n")
        rest = f"involved_in\t{term}\tREF:1\tIDA\t\tP\t\t\tgene\ttaxon:1\t20200101\tDB\t\t"
        annotations += [f"DB\t{gene}\t{gene}\t{rest}" for gene in genes]
    (folder / "terms.obo").write_text("\n".join(terms))
    (folder / "terms.gaf").write_text("\n".join(annotations) + "\n")


def write_all(folder):
    rng = np.random.default_rng(0)
    write_tables(folder, rng)
    write_sets(folder, rng)
    (folder / "workflow.yaml").write_text(SMALL + WORKFLOW)
    (folder / "faulty.yaml").write_text(FAULTY)
    (folder / "parent.smk").write_text(PARENT)
    shutil.copytree(Path(__file__).parent.parent / "stored", folder / "stored")
