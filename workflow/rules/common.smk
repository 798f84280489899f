import json
import re
import time
from functools import cache

from snakemake.exceptions import WorkflowError
from snakemake.logging import logger

from sfl import InputError
from sfl._config.settings import (
    PREPARATION,
    dataset_names,
    dataset_settings,
    load_config,
)
from sfl._datasets.catalog import BUILT_IN, DEMO, FILE_ROLES, SPELLMAN, SPELLMAN_FILES
from sfl._files.download import file_sha256
from sfl._plots.catalog import DATASET_FIGURES, EXPERIMENT_FIGURES
from sfl._workflow import outcome
from sfl._workflow.fallback import datasets_to_run

EXPERIMENTS = ("masked", "real_unlabeled")
PAPER_CASES = ("case1", "case2")
STARTED = time.time()
DATASETS_NAMED = "datasets" in config
DOWNLOADS = [f"resources/spellman/{name}" for name in SPELLMAN_FILES]
SIMULATION_REPORT = "results/simulation/report.html"
SIMULATION_SETTINGS = "results/simulation/settings.json"
ENVIRONMENT = str(Path(workflow.basedir, "envs", "sfl.yaml"))


def checked_config(overrides):
    own = Path("config.yaml")
    try:
        return load_config(own if own.exists() else None, dict(overrides))
    except InputError as error:
        raise WorkflowError(str(error)) from None


def one_of(names):
    return "|".join(map(re.escape, names))


def pick(settings, *keys):
    return {key: settings[key] for key in keys}


def setting(*keys):
    """A params function for some of a dataset's settings, so that only they cause a rerun."""
    return lambda wildcards: pick(dataset_settings(config, wildcards.dataset), *keys)


def experiment_setting(wildcards):
    return dataset_settings(config, wildcards.dataset)[wildcards.experiment]


def source(wildcards):
    if wildcards.dataset in SPELLMAN:
        return dict(zip(["expression", "labels"], DOWNLOADS), built_in=True)
    return dataset_settings(config, wildcards.dataset)["source"]


def own_files(wildcards):
    """A missing file is left for its job to report, so that other datasets still run."""
    given = dataset_settings(config, wildcards.dataset)["source"]
    paths = [Path(given[role]).expanduser() for role in FILE_ROLES if role in given]
    return [path for path in paths if path.is_file() and os.access(path, os.R_OK)]


def source_files(wildcards):
    if wildcards.dataset in SPELLMAN:
        return DOWNLOADS
    return [path for path in own_files(wildcards) if "{" not in str(path)]


def source_hashes(wildcards):
    """Catches what inputs cannot: a file swapped for an older one, or one with { in its name."""
    return [file_sha256(path) for path in own_files(wildcards)]


def parts(repeats):
    """The repeats that each fitting job takes."""
    size = config["repeats_per_job"]
    return [
        list(range(repeats)[first : first + size]) for first in range(0, repeats, size)
    ]


def dataset_parts(wildcards):
    return parts(dataset_settings(config, wildcards.dataset)["split"]["repeats"])


def part_files(folder, groups):
    return [f"{folder}/stages/scores-{part}.tsv" for part in range(len(groups))]


def captioned(path, category, subcategory):
    """An output for `snakemake --report`, with the caption that bears its name."""
    stem = Path(path).stem
    return report(
        path,
        caption=f"../report/{stem}.rst",
        category=category,
        subcategory=subcategory,
        labels={"result": stem},
    )


def figures(folder, stems, *categories):
    pictures = [captioned(f"{folder}/{stem}.png", *categories) for stem in stems]
    return [*pictures, *(f"{folder}/{stem}.pdf" for stem in stems)]


def memory(per_input_mb):
    """Megabytes for a job: the libraries, and a multiple of its input."""
    return lambda wildcards, input, attempt: attempt * int(
        1000 + per_input_mb * input.size_mb
    )


@cache
def reported_datasets():
    """The settings of each dataset in the report. Only asking for the report can bring the demo."""
    names, notice = datasets_to_run(config, DOWNLOADS, named=DATASETS_NAMED)
    if notice:
        logger.warning(notice)
    return {name: dataset_settings(config, name) for name in names}


def dataset_results(name, settings):
    folder = f"results/{name}"
    files = [f"{folder}/{file}" for file in ("curves.h5ad", "dropped.tsv")]
    files += [f"{folder}/{stem}.png" for stem in DATASET_FIGURES]
    for experiment in settings["experiments"]:
        files.append(f"{folder}/{experiment}/summary.tsv")
        files += [f"{folder}/{experiment}/{stem}.png" for stem in EXPERIMENT_FIGURES]
    return files


def report_inputs(wildcards):
    files = [dataset_results(*dataset) for dataset in reported_datasets().items()]
    # A simulation run with other settings is shown, but as an input it would start anew.
    if reported_simulation(wildcards) == simulation_settings():
        files.append([SIMULATION_REPORT])
    return [file for group in files for file in group]


def simulation_settings():
    return pick(config, "seed", "criteria", "flda", "simulation")


def reported_simulation(wildcards):
    """The settings of the simulation that is finished or asked for, if there is one."""
    if "simulation" in workflow.dag_settings.targets:
        return simulation_settings()
    stored = Path(SIMULATION_SETTINGS)
    return json.loads(stored.read_text()) if stored.exists() else None


def datasets_of_this_run():
    asked_for_report = reported_datasets.cache_info().currsize
    return reported_datasets() if asked_for_report else {}


def announce_reports():
    logger.warning("\n".join(outcome.success(STARTED, datasets_of_this_run())))


def explain_failure():
    datasets = datasets_of_this_run()
    files = {name: dataset_results(name, datasets[name]) for name in datasets}
    logger.warning("\n".join(outcome.failure(STARTED, datasets, files)))
