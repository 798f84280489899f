from sfl._plots.catalog import SCAN_FIGURES


rule scan:
    input:
        curves=rules.filter.output.curves,
        sets=set_files,
    output:
        [f"results/{{dataset}}/scan/{name}" for name in SCAN_FILES],
        figures("results/{dataset}/scan", SCAN_FIGURES, "{dataset}", "scan"),
        page=f"results/{{dataset}}/{SCAN_REPORT}",
        findings=f"results/{{dataset}}/{SCAN_FINDINGS}",
    log:
        "logs/{dataset}/scan.log",
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=memory(20, per_thread_mb=600),
        runtime=60,
    params:
        settings=scan_settings,
        stamps=lambda wildcards: sources.stamps(set_paths(wildcards)),
    script:
        "../../scripts/scan.py"
