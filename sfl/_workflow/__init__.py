"""Support for the Snakefile and its scripts, without importing Snakemake."""
