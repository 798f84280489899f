rule write_report:
    input:
        report_inputs,
    output:
        "results/report.html",
    log:
        "logs/report.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory(2),
        runtime=10,
    params:
        datasets=lambda wildcards: reported_datasets(),
        simulation=simulation_stamp,
    script:
        "../../scripts/report.py"


rule simulation_report:
    input:
        rules.simulation_figures.output,
        expand(rules.simulation_tables.output, case=STUDY["cases"]),
    output:
        page=SIMULATION_REPORT,
        settings="results/simulation/settings.json",
    log:
        "logs/simulation/report.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        settings=pick(config, "seed", "criteria", "flda", "simulation"),
    script:
        "../../scripts/simulation_report.py"
