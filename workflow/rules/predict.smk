rule predict:
    input:
        rules.smooth.output[0],
    output:
        curves="results/{dataset}/curves.h5ad",
        model="results/{dataset}/model",
        predictions=captioned("results/{dataset}/predictions.tsv", "{dataset}", "genes"),
    log:
        "logs/{dataset}/predict.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(4),
        runtime=60,
    params:
        settings=setting("folds", "seed", "flda"),
    script:
        "../../scripts/predict.py"


rule dataset_figures:
    input:
        rules.predict.output.curves,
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
