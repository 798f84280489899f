import os
import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

# In a checkout, this process and the jobs use the library beside this file.
if Path(workflow.basedir, "sfl").is_dir():
    sys.path.insert(0, str(workflow.basedir))
    paths = [str(workflow.basedir), *filter(None, [os.getenv("PYTHONPATH")])]
    os.environ.update(PYTHONPATH=os.pathsep.join(paths))


include: "workflow/rules/common.smk"


# In place of `configfile:` and `validate`, which accept a key set twice and name no line.
config.update(checked_config(config))


report: "workflow/report/workflow.rst"


wildcard_constraints:
    dataset=one_of([*BUILT_IN, *dataset_names(config)]),
    experiment=one_of(EXPERIMENTS),
    case=one_of(PAPER_CASES),
    part=r"\d+",


include: "workflow/rules/prepare.smk"
include: "workflow/rules/experiments.smk"
include: "workflow/rules/predict.smk"
include: "workflow/rules/simulation.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        "results/report.html",
    localrule: True


rule simulation:
    input:
        "results/simulation/report.html",
    localrule: True


onsuccess:
    announce_reports()


onerror:
    explain_failure()
