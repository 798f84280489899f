checkpoint seek_spellman:
    output:
        "resources/spellman/search.txt",
    log:
        "logs/download/search.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=20,
    params:
        circumstances=lambda wildcards: fallback.circumstances(
            config["downloads"], STARTED
        ),
    script:
        "../../scripts/seek_spellman.py"


rule download:
    output:
        # An earlier copy that is sound serves again, even if its source has gone.
        update("resources/spellman/{file}"),
    log:
        "logs/download/{file}.log",
    wildcard_constraints:
        file=one_of(SPELLMAN_FILES),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        sha256=lambda wildcards: config["downloads"][wildcards.file]["sha256"],
    script:
        "../../scripts/download.py"


checkpoint filter:
    input:
        source_files,
    output:
        dataset_files(LOADED_FILES),
        curves="results/{dataset}/stages/filtered.h5ad",
        findings="results/{dataset}/stages/read.json",
    log:
        "logs/{dataset}/filter.log",
    priority: 1  # so that a fault in any dataset shows before the others are fitted
    # Local, because a dataset may be a download and cluster nodes often have no internet.
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(10, most_mb=16000),  # a larger file holds cells, and is read in pieces
        runtime=15,
    params:
        source=source,
        stamps=source_stamps,
        needs_labels=needs_labels,
        preparation=setting(*PREPARING),
        file_format=FORMAT_VERSION,  # an older file lacks what a new release reads from the inputs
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
    threads: THREADS
    resources:
        mem_mb=memory(4),
        runtime=30,
    params:
        settings=setting("smoothing"),
    script:
        "../../scripts/smooth.py"
