import os
import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

# In a checkout, this process and the jobs use the library beside this file.
HERE = str(workflow.current_basedir)
if Path(HERE, "sfl").is_dir():
    sys.path.insert(0, HERE)
    paths = [HERE, *filter(None, [os.getenv("PYTHONPATH")])]
    os.environ.update(PYTHONPATH=os.pathsep.join(paths))


include: "workflow/rules/common.smk"
include: "workflow/rules/planning.smk"


report: "workflow/report/workflow.rst"


wildcard_constraints:
    dataset=one_of([*BUILT_IN, *dataset_names(config)]),
    experiment=one_of(SCHEMES),
    case=one_of(PAPER_CASES),
    part=r"\d+",


# First, and not marked `default_target`, which would override a parent workflow's own.
rule all:
    input:
        REPORT,
        SUMMARY,
    localrule: True


rule simulation:
    input:
        SIMULATION_REPORT,
    localrule: True


include: "workflow/rules/prepare.smk"
include: "workflow/rules/study.smk"
include: "workflow/rules/predict.smk"
include: "workflow/rules/scan.smk"
include: "workflow/rules/simulation.smk"
include: "workflow/rules/report.smk"


onstart:
    start_run()


onsuccess:
    tell(logger, OUTCOME, outcome.success(workflow.dag))


onerror:
    tell(logger, OUTCOME, outcome.failure(workflow.dag, STARTED))
