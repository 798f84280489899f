rule predict:
    input:
        rules.smooth.output[0],
    output:
        dataset_files(ANALYSED_FILES),
        findings=f"results/{{dataset}}/{FINDINGS}",
    log:
        "logs/{dataset}/predict.log",
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=memory(4),
        runtime=60,
    params:
        analysis=setting(*ANALYSIS),
        settings=setting("flda"),
        title=title,
    script:
        "../../scripts/predict.py"


rule dataset_figures:
    input:
        "results/{dataset}/curves.h5ad",
    output:
        figures("results/{dataset}", DATASET_FIGURES, "{dataset}", "genes"),
    log:
        "logs/{dataset}/figures.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(2),
        runtime=10,
    script:
        "../../scripts/dataset_figures.py"
