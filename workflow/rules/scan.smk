from sfl._plots.catalog import GENE_SCAN_FIGURES, SCAN_FIGURES
from sfl._storing.file_names import GENE_SCAN_FILES, SCAN_FILES

WITH_SETS = scanned_names(config)
WITHOUT_SETS = [n for n in [*BUILT_IN, *dataset_names(config)] if n not in WITH_SETS]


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
    wildcard_constraints:
        dataset=one_of(WITH_SETS),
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


use rule scan as scan_genes with:
    output:
        [f"results/{{dataset}}/scan/{name}" for name in GENE_SCAN_FILES],
        figures("results/{dataset}/scan", GENE_SCAN_FIGURES, "{dataset}", "scan"),
        page=f"results/{{dataset}}/{SCAN_REPORT}",
        findings=f"results/{{dataset}}/{SCAN_FINDINGS}",
    wildcard_constraints:
        dataset=one_of(WITHOUT_SETS),
