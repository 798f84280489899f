# The paper's study. The wildcard `experiment` is a scheme: masked or real_unlabeled.


rule split:
    input:
        rules.filter.output.curves,
    output:
        "results/{dataset}/{experiment}/splits.tsv",
    log:
        "logs/{dataset}/{experiment}/split.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(2),
        runtime=5,
    params:
        settings=setting("split", "seed"),
        experiment=scheme_setting,
    script:
        "../../scripts/split.py"


rule fit:
    input:
        curves=rules.smooth.output[0],
        splits=rules.split.output[0],
    output:
        "results/{dataset}/{experiment}/stages/scores-{part}.tsv",
    log:
        "logs/{dataset}/{experiment}/fit-{part}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(2),
        runtime=60,
    params:
        settings=setting("methods", "criteria", "flda"),
        repeats=lambda wildcards: dataset_parts(wildcards)[int(wildcards.part)],
    script:
        "../../scripts/fit.py"


rule score:
    input:
        lambda wildcards: part_files(
            "results/{dataset}/{experiment}", dataset_parts(wildcards)
        ),
    output:
        scores="results/{dataset}/{experiment}/scores.tsv",
        summary=captioned(
            "results/{dataset}/{experiment}/summary.tsv", "{dataset}", "{experiment}"
        ),
    log:
        "logs/{dataset}/{experiment}/score.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    script:
        "../../scripts/score.py"


rule experiment_figures:
    input:
        rules.score.output.summary,
    output:
        figures(
            "results/{dataset}/{experiment}",
            SCHEME_FIGURES,
            "{dataset}",
            "{experiment}",
        ),
    log:
        "logs/{dataset}/{experiment}/figures.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        label_ratios=lambda wildcards: scheme_setting(wildcards)["label_ratios"],
        synthetic=lambda wildcards: wildcards.dataset == DEMO,
    script:
        "../../scripts/experiment_figures.py"
