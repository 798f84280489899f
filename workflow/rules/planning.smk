# What the report covers. Two checkpoints decide: whether the Spellman data can be had, and
# whether a dataset has labels, and the classes for a comparison of methods.

import json
from functools import cache

from snakemake.exceptions import IncompleteCheckpointException

from sfl._workflow.findings import Findings

# Only the untouched default does: a dataset asked for by name, or by a pipeline, must fail.
MAY_FALL_BACK = (
    STANDALONE and not DATASETS_NAMED and dataset_names(config) == fallback.DEFAULT
)


def awaited(step, **wildcards):
    """The input that makes Snakemake plan a job again after a checkpoint; none once it has run.

    Catching the exception lets the rest of the plan stand, so a dry run lists every step, and a
    dataset that fails its checkpoint holds up no other.
    """
    try:
        step.get(**wildcards)
    except IncompleteCheckpointException as waiting:
        return [waiting.targetfile]
    return []


@cache
def announce_demo(failure):
    tell(logger, EARLY, fallback.notice(failure, config["downloads"]))


def chosen_datasets():
    """The names of the datasets to report, and what must run before they are certain."""
    if not MAY_FALL_BACK or all(map(os.path.exists, DOWNLOADS)):
        return classified_names(config), []
    waiting = awaited(checkpoints.seek_spellman)
    if waiting and workflow.dryrun:
        return classified_names(config), waiting
    if waiting and workflow.execution_settings:
        return [], waiting
    # Commands that run nothing, such as --report, go by the last search.
    record = Path(rules.seek_spellman.output[0])
    failure = record.read_text("utf-8") if record.exists() else ""
    if failure and not waiting:
        announce_demo(failure)
    return [DEMO] if failure else classified_names(config), waiting


def as_read(name):
    """What reading a dataset showed. Until then, it is taken to have all that is needed."""
    if awaited(checkpoints.filter, dataset=name):
        return Findings(name, [], [])
    return Findings.load(checkpoints.filter.get(dataset=name).output.findings)


def reported_settings(name):
    settings = dataset_settings(config, name)
    return settings if as_read(name).comparable else settings | {"experiments": []}


def reported_datasets(wildcards):
    labeled = [name for name in chosen_datasets()[0] if as_read(name).labeled]
    return {name: reported_settings(name) for name in labeled}


def reported_scans(wildcards):
    unlabeled = [name for name in chosen_datasets()[0] if not as_read(name).labeled]
    return [*scanned_names(config), *unlabeled]


def report_inputs(wildcards):
    files = chosen_datasets()[1]
    for name, settings in reported_datasets(wildcards).items():
        files += awaited(checkpoints.filter, dataset=name)
        files += [
            f"results/{name}/{file}" for file in reported_files(settings["experiments"])
        ]
    files += [f"results/{name}/{SCAN_REPORT}" for name in reported_scans(wildcards)]
    # A simulation run with other settings is shown, but as an input it would start anew.
    if reported_simulation(wildcards) == simulation_settings():
        files.append(SIMULATION_REPORT)
    return files


def reported_simulation(wildcards):
    """The settings of the simulation that is finished or asked for, if there is one."""
    if rules.simulation.rule.name in workflow.dag_settings.targets:
        return simulation_settings()
    stored = Path(MODULE.modify_path(SIMULATION_SETTINGS))
    return json.loads(stored.read_text()) if stored.exists() else None


def planned_schemes(wildcards, input):
    """Each (dataset, scheme) that this run wants, even if the report does not.

    Taking `input` keeps Snakemake from writing the report again when only this changes.
    """
    jobs = (job for job in workflow.dag.jobs if job.rule is rules.split.rule)
    return [(job.wildcards.dataset, job.wildcards.experiment) for job in jobs]
