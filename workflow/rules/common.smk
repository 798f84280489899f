# The settings, and what the rules' declarations share.

import math
import re
import time

from snakemake.exceptions import WorkflowError
from snakemake.logging import logger

from sfl import InputError
from sfl._config.schema import schema
from sfl._config.settings import (
    SCHEMES,
    classified_names,
    dataset_names,
    dataset_settings,
    load_config,
    may_lack_labels,
    scanned_names,
)
from sfl._datasets.catalog import BUILT_IN, DEMO, SPELLMAN, SPELLMAN_FILES
from sfl._options import ANALYSIS, OWN_SCANNING, PREPARING, SCANNING
from sfl._plots.catalog import DATASET_FIGURES, SCHEME_FIGURES
from sfl._storing.file_names import ANALYSED_FILES, FORMAT_VERSION, LOADED_FILES
from sfl._workflow import fallback, outcome, sources
from sfl._workflow.messages import EARLY, OUTCOME, tell
from sfl._workflow.paths import (
    FINDINGS,
    REPORT,
    SCAN_FINDINGS,
    SCAN_REPORT,
    SUMMARY,
    reported_files,
)

PAPER_CASES = ("case1", "case2")
DOWNLOADS = [f"resources/spellman/{name}" for name in SPELLMAN_FILES]
SIMULATION_REPORT = "results/simulation/report.html"
SIMULATION_SETTINGS = "results/simulation/settings.json"
ENVIRONMENT = "../../envs/sfl.yaml"
THREADS = 4  # Of the rules that work through every gene. Snakemake gives no more than --cores.
STARTED = time.time()
# Snakemake's record of how this file was loaded: on its own, or as another workflow's module.
MODULE = workflow.modifier
STANDALONE = MODULE.is_main_snakefile()


def checked_config(given):
    """In place of `configfile:` and `validate`, which accept a key set twice and name no line."""
    own = Path("config.yaml")
    try:
        if STANDALONE:
            return load_config(own if own.exists() else None, dict(given))
        if MODULE.skip_validation or given is MODULE.parent_modifier.globals["config"]:
            given = pick(given, *(given.keys() & schema()["properties"]))
        return load_config(None, dict(given), "the config of the sfl module")
    except InputError as error:
        raise WorkflowError(str(error)) from None


def pick(settings, *keys):
    return {key: settings[key] for key in keys}


DATASETS_NAMED = "datasets" in config
config = checked_config(config)  # A new dict, since the given one may be a parent's.


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"  # Of none, nothing matches.


def setting(*keys):
    """A params function for some of a dataset's settings, so that only they cause a rerun."""
    return lambda wildcards: pick(dataset_settings(config, wildcards.dataset), *keys)


def title(wildcards):
    return dataset_settings(config, wildcards.dataset).get("title")


def scheme_setting(wildcards):
    return dataset_settings(config, wildcards.dataset)[wildcards.experiment]


def simulation_settings():
    return pick(config, "seed", "criteria", "flda", "simulation")


def obtainable(path):
    """Whether a file is there, or some rule, such as a parent workflow's, makes it."""
    readable = Path(path).is_file() and os.access(path, os.R_OK)
    return readable or any(rule.is_producer(path) for rule in workflow.rules)


def located(path):
    """Under a module's prefix, as Snakemake would have it; failing that, as written."""
    prefixed = str(MODULE.modify_path(path))
    return prefixed if obtainable(prefixed) else path


def source(wildcards):
    """How to read a dataset."""
    if wildcards.dataset in SPELLMAN:
        return dict(zip(["expression", "labels"], DOWNLOADS), built_in=True)
    given = dataset_settings(config, wildcards.dataset)["source"]
    return sources.relocated(given, located)


def as_inputs(paths):
    """A missing file is left for its job to report, so that other datasets still run."""
    # local: the prefix is in place already
    return [local(path) for path in paths if obtainable(path) and "{" not in path]


def source_files(wildcards):
    if wildcards.dataset in SPELLMAN:
        return DOWNLOADS
    return as_inputs(sources.every_file(source(wildcards)))


def source_stamps(wildcards):
    """Catches what inputs cannot: a file swapped for an older one, or one with { in its name."""
    if wildcards.dataset in SPELLMAN:
        return []
    return sources.stamps(sources.every_file(source(wildcards)))


def needs_labels(wildcards):
    """None leaves it to the table: with no label at all, the dataset is scanned."""
    name = wildcards.dataset
    if may_lack_labels(config, name):
        return None
    return name in classified_names(config) or name not in scanned_names(config)


def scan_settings(wildcards):
    settings = dataset_settings(config, wildcards.dataset)
    wanted = (*PREPARING, *SCANNING, "seed", "sets", *OWN_SCANNING, "title")
    own = pick(settings, *(key for key in wanted if key in settings))
    return sources.relocated(own, located) | {"source": source(wildcards)}


def set_paths(wildcards):
    return sources.every_file({"sets": scan_settings(wildcards).get("sets", [])})


def set_files(wildcards):
    return as_inputs(set_paths(wildcards))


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


def dataset_files(names):
    """Outputs, of which `snakemake --report` shows the predictions."""
    paths = {name: f"results/{{dataset}}/{name}" for name in names}
    return [
        captioned(path, "{dataset}", "genes") if name == "predictions.tsv" else path
        for name, path in paths.items()
    ]


def memory(per_input_mb, most_mb=math.inf, per_thread_mb=0):
    """Megabytes for a job: the libraries, a multiple of its input, and room for further threads.

    Under --report, Snakemake's own `input.size_mb` leaves a coroutine "never awaited".
    """
    return lambda wildcards, input, threads, attempt: attempt * int(
        min(1000 + per_input_mb * sum(map(os.path.getsize, input)) / 2**20, most_mb)
        + per_thread_mb * (threads - 1)
    )


def start_run():
    if workflow.touch:
        return
    try:
        tell(logger, EARLY, outcome.start(workflow.dag))
    except InputError as error:
        raise WorkflowError(str(error)) from None
