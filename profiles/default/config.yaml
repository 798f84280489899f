# Snakemake applies these by itself, and looks for them only here, beside the Snakefile.
keep-going: true # one broken dataset does not stop the others
rerun-incomplete: true # a killed run resumes with the same command
scheduler: greedy # the default solver takes longer than most of these jobs
