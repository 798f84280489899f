STUDY = config["simulation"]
STUDY_PARTS = parts(STUDY["repeats"])


rule simulate:
    output:
        "results/simulation/{case}/stages/scores-{part}.tsv",
    log:
        "logs/simulation/{case}/fit-{part}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1500,
        runtime=60,
    params:
        study=pick(STUDY, "n_train", "n_test", "label_ratios", "methods", "smoothing"),
        settings=pick(config, "seed", "criteria") | config["flda"],
        repeats=lambda wildcards: STUDY_PARTS[int(wildcards.part)],
    script:
        "../../scripts/simulate.py"


use rule score as simulation_score with:
    input:
        part_files("results/simulation/{case}", STUDY_PARTS),
    output:
        scores="results/simulation/{case}/scores.tsv",
        summary="results/simulation/{case}/summary.tsv",
    log:
        "logs/simulation/{case}/score.log",


rule simulation_tables:
    input:
        scores=rules.simulation_score.output.scores,
        summary=rules.simulation_score.output.summary,
    output:
        errors=captioned("results/simulation/{case}/table.tsv", "simulation", "{case}"),
        lam="results/simulation/{case}/lambda.tsv",
    log:
        "logs/simulation/{case}/tables.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    script:
        "../../scripts/simulation_tables.py"


rule simulation_figures:
    input:
        expand(rules.simulation_score.output.summary, case=STUDY["cases"]),
    output:
        figures("results/simulation", ["true_curves"], "simulation", "curves"),
        [
            figures(f"results/simulation/{case}", ["error"], "simulation", case)
            for case in STUDY["cases"]
        ],
    log:
        "logs/simulation/figures.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        cases=STUDY["cases"],
        seed=config["seed"],
    script:
        "../../scripts/simulation_figures.py"
