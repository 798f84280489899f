#!/usr/bin/env bash
# Start a one-node Slurm, run the default study on it and locally, compare, and stop it again.
# Needs root, Debian's slurm-wlm, munge and iproute2, and sfl with its `slurm` extra on PATH.
set -euo pipefail

# In namespaces of its own, Slurm sees only loopback, and every daemon ends with this script.
if [ "${1:-}" != inside ]; then
    exec unshare --net --mount --uts --pid --fork --kill-child --mount-proc bash "$0" inside
fi
ip link set lo up
ip address add 127.0.0.2/8 dev lo # With 127.0.0.1 alone, glibc resolves no IPv4 address for Slurm.
hostname localhost
[ -z "${SFL_DATA_DIR:-}" ] || SFL_DATA_DIR=$(realpath "$SFL_DATA_DIR")
export SFL_OFFLINE=1

top=$(mktemp -d)
chmod 755 "$top"
echo "Working in $top"
mkdir "$top"/{etc,state,spool,local,cluster}
mungekey --create --keyfile "$top/munge.key"
munged --force --socket "$top/munge.socket" --key-file "$top/munge.key" \
    --pid-file "$top/munge.pid" --log-file "$top/munge.log" --seed-file "$top/munge.seed"

# The executor plugin drops SLURM_CONF, so cover the usual folder, in this namespace only.
mount --bind "$top/etc" /etc/slurm
cat >"$top/etc/slurm.conf" <<CONF
ClusterName=sfl
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$top/munge.socket
StateSaveLocation=$top/state
SlurmdSpoolDir=$top/spool
SlurmctldPidFile=$top/slurmctld.pid
SlurmdPidFile=$top/slurmd.pid
SlurmctldLogFile=$top/slurmctld.log
SlurmdLogFile=$top/slurmd.log
JobCompType=jobcomp/filetxt
JobCompLoc=$top/jobs.txt
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=3600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=localhost Default=YES State=UP
CONF
slurmctld
slurmd -N localhost
trap 'scontrol shutdown' EXIT
timeout 60 bash -c 'until sinfo --noheader --format %t | grep -qx idle; do sleep 1; done'

(cd "$top/local" && sfl run --cores 2 --quiet rules progress)
# This Slurm has no accounting database, so there is no sacct to ask.
(cd "$top/cluster" && sfl run --profile slurm --slurm-status-command squeue \
    --slurm-init-seconds-before-status-checks 5 --quiet rules)

completed=$(grep -c JobState=COMPLETED "$top/jobs.txt")
cd "$top/local"
for table in results/*/*/scores.tsv results/*/predictions.tsv; do
    cmp "$table" "$top/cluster/$table"
    echo "identical: $table"
done
echo "Slurm ran $completed jobs, and the results equal the local run's."
