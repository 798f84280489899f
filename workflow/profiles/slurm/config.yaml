# Needs snakemake-executor-plugin-slurm, and a folder that the nodes share. See docs/cluster.md.
executor: slurm
jobs: 50
local-cores: 2
max-threads: 2 # fits the smallest node; the long rules can use 4
latency-wait: 60
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
