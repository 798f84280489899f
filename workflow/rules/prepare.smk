rule download:
    output:
        "resources/spellman/{file}",
    log:
        "logs/download/{file}.log",
    wildcard_constraints:
        file=one_of(SPELLMAN_FILES),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=200,
        runtime=10,
    params:
        sha256=lambda wildcards: config["downloads"][wildcards.file]["sha256"],
    script:
        "../../scripts/download.py"


rule filter:
    input:
        source_files,
    output:
        curves="results/{dataset}/stages/filtered.h5ad",
        dropped="results/{dataset}/dropped.tsv",
    log:
        "logs/{dataset}/filter.log",
    # Local, because a dataset may be a URL and cluster nodes often have no internet.
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(10),
        runtime=15,
    params:
        source=source,
        hashes=source_hashes,
        preparation=setting(*PREPARATION),
        seed=lambda wildcards: config["seed"] if wildcards.dataset == DEMO else None,
    script:
        "../../scripts/filter.py"


rule smooth:
    input:
        rules.filter.output.curves,
    output:
        "results/{dataset}/stages/smoothed.h5ad",
    log:
        "logs/{dataset}/smooth.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(4),
        runtime=30,
    params:
        settings=setting("smoothing"),
    script:
        "../../scripts/smooth.py"
