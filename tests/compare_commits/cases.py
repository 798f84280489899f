"""The cases: shell commands, run in turn in an empty folder whose `in` holds the inputs.

The longest come first, and ! marks a command that is meant to fail.
$TREE is the commit under test, and $EARLIER the older one's folder.
"""

SHEET = "in/counts.tsv --samples in/samples.tsv"
JOINED = "rna=in/counts.tsv in/ratios.csv --samples rna=in/samples.tsv --missing ratios=drop"
COMMANDS = ["classify", "scan", "predict", "inspect", "example", "init", "run"]
RUN = "sfl run --cores 1"

SYNTHETIC = {
    "workflow": [
        "cp in/workflow.yaml config.yaml",
        f"{RUN} --dry-run all simulation",
        f"{RUN} --quiet rules progress -- all simulation",
        RUN,
        "sfl run --list-rules",
    ],
    "module": [
        "cp in/parent.smk Snakefile",
        "snakemake --cores 1 --dry-run",
        "snakemake --cores 1 --quiet all",
        "snakemake --list-rules",
    ],
    "workflow-faults": [
        "cp in/faulty.yaml config.yaml",
        f"! {RUN} --quiet rules progress",
        f"! {RUN} --config datasets=[mine]",
        f"! {RUN} --config folds=1",
    ],
    "python": ['python "$PROGRAMS/program.py"'],
    "classify": [
        f"sfl classify {SHEET} --labels in/known.tsv --title 'A title' -o out",
        f"sfl predict out {SHEET} --labels in/known.tsv -o again.tsv",
        f"sfl predict out {SHEET} --course treated -o part.csv",
    ],
    "one-class": [f"sfl classify {SHEET} --labels in/early.txt --recall 0.8 --seed 3 -o out"],
    "overlapping-sets": [
        f"sfl classify {SHEET} --labels in/sets.gmt --classes early_1,early_2,late_1 "
        "--no-compare --center --folds 3 -o out"
    ],
    "gaps": [
        "sfl classify in/ratios.csv --labels in/known.tsv --max-missing 0.3 -o out",
        "sfl classify in/ratios.csv --labels in/known.tsv --missing drop --no-compare -o out",
    ],
    "joined": [
        f"sfl classify {JOINED} --labels in/known.tsv --no-compare -o out",
        "sfl predict out in/ratios.csv -o one.tsv",
        "sfl predict out in/ratios.csv in/counts.tsv --samples counts=in/samples.tsv -o both.tsv",
    ],
    "cells": [
        "sfl classify in/cells.h5ad --labels in/known.tsv --no-compare -o out",
        "sfl predict out in/cells.h5ad --bins 8 -o again.tsv",
    ],
    "scan-gmt": [f"sfl scan {SHEET} --sets in/sets.gmt --top 5 --missing keep -o out"],
    "scan-gaf": [
        "sfl scan in/ratios.csv --sets in/terms.gaf --ontology in/terms.obo --seed 2 -o out"
    ],
    "scan-joined": [f"sfl scan {JOINED} --sets in/sets.gmt --title Both --center -o out"],
    "inspect": [
        f"sfl inspect {SHEET} --labels in/known.tsv",
        f"sfl inspect {SHEET} --design",
        "sfl inspect in/ratios.csv --table",
        "sfl inspect in/cells.h5ad --bins 6",
        f"sfl inspect {JOINED}",
        f"sfl inspect {JOINED} --design",
    ],
    "stored": [
        f"sfl predict in/stored/{version}/model in/stored/expression.csv -o {version}.tsv"
        for version in (1, 2, 3, 4)
    ],
    "faults": [
        "! sfl classify in/ratios.csv -o out",
        "! sfl classify missing.tsv -o out",
        "! sfl classify in/ratios.csv --folds 1 --normalize sideways -o out",
        "! sfl classify a=in/ratios.csv a=in/counts.tsv -o out",
        "! sfl classify in/ratios.csv in/counts.tsv --labels in/known.tsv -o out",
        "! sfl classify in/ratios.csv --normalize counts -o out",
        "! sfl scan in/ratios.csv --sets in/sets.gmt --min-size 400 -o out",
        "! sfl predict in/stored/3/model in/ratios.csv in/counts.tsv -o p.tsv",
        "! sfl predict in/stored/3/model in/ratios.csv -o in/ratios.csv",
        "! sfl inspect in/ratios.csv --orientation sideways",
    ],
    "help": [
        "sfl --help",
        *(f"sfl {command} --help" for command in COMMANDS),
        *["sfl --version", "sfl init", "! sfl init", "sfl example"],
    ],
}

COLLECTIONS = {
    "bsub_sporulation": "bsub_subtiwiki",
    "mouse_liver_rnaseq": "mouse_go2015",
    "plasmodium_idc": "plasmodium_go2021",
    "pombe_stress_rnaseq": "pombe_go2020",
    "yeast_heatshock_esr": "yeast_go2018",
    "yeast_sporulation_brown": "yeast_go2018",
    "tcell": "human_go2022",
}


def real(root):
    """The cases on the data beside SFL_DATA_DIR."""
    study = 'snakemake --cores 8 --snakefile "$TREE/Snakefile" --quiet all'
    found = {"real-cdc15": [f"set -o pipefail; {study} 2>&1 | sort"]}  # Jobs speak in any order.
    for name, collection in COLLECTIONS.items():
        folder = root / name if (root / name).is_dir() else root / "courses" / name
        table = f"{folder}/expression.tsv --samples {folder}/samples.tsv"
        found[f"real-{name}"] = [
            f"sfl classify {table} --labels {folder}/labels.tsv -o classified",
            f"sfl scan {table} --sets {root}/sets/{collection}.gmt.gz -o scanned",
        ]
    return found
