rule write_report:
    input:
        report_inputs,
    output:
        page=REPORT,
        summary=SUMMARY,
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
        datasets=reported_datasets,
        scans=reported_scans,
        simulation=reported_simulation,
        planned=planned_schemes,
    script:
        "../../scripts/report.py"


rule simulation_report:
    input:
        rules.simulation_figures.output,
        expand(rules.simulation_tables.output, case=STUDY["cases"]),
    output:
        page=SIMULATION_REPORT,
        settings=SIMULATION_SETTINGS,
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
        settings=simulation_settings(),
    script:
        "../../scripts/simulation_report.py"
