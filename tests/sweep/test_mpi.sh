#!/bin/bash
# Two local ranks must write what one process does.
set -eux
taucrit=$(realpath "$1")
model=$PWD/configs/ferrara.cfg
if ! command -v mpirun || [ ! -e "$(dirname "$taucrit")/src/sweep/taucrit-mpi.so" ]; then
    exit 77
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# Open MPI leaks by design. Its ranks talk through shared memory here, and need no network.
export ASAN_OPTIONS=detect_leaks=0 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader
export OMPI_MCA_oob_tcp_if_include=lo
two_ranks() {
    timeout 120 mpirun --allow-run-as-root --oversubscribe --bind-to none -n "${each:-2}" "$@"
}

if ldd "$taucrit" | grep libmpi; then
    exit 1
fi

map=(map "$model" --x a1=0.1:0.6:101 --y m=0.1:1:103)
"$taucrit" "${map[@]}" --threads 1 > one.csv 2> one.notes
two_ranks "$taucrit" "${map[@]}" --threads 2 > two.csv 2> two.notes
cmp one.csv two.csv
[ "$(grep -c no_equilibrium two.notes)" = 1 ]

# One process starts a batch, and two finish it.
cut -d, -f1,2 one.csv > sets.csv
"$taucrit" batch "$model" sets.csv > one.csv
(set +x && ulimit -f 100 && ! "$taucrit" batch "$model" sets.csv -o rows.csv)
two_ranks "$taucrit" batch "$model" sets.csv -o rows.csv --resume 2> two.notes
grep resumed two.notes
cmp one.csv rows.csv

# Only rank 0 gets the launcher's standard input. A rank that has a table of its own keeps it.
two_ranks "$taucrit" batch "$model" - < sets.csv > two.csv
cmp one.csv two.csv
head -n 3 sets.csv > part0.csv
head -n 4 sets.csv > part1.csv
# shellcheck disable=SC2016 # for the inner shell
two_ranks sh -c 'r=$OMPI_COMM_WORLD_RANK; "$@" -o "own$r.csv" < "part$r.csv"' sh \
    "$taucrit" batch "$model" -
head -n 3 one.csv | cmp - own0.csv
head -n 4 one.csv | cmp - own1.csv
each=1 two_ranks "$taucrit" batch "$model" - -o piped.csv : -n 1 \
    "$taucrit" batch "$model" part1.csv -o named.csv < part0.csv
cmp own0.csv piped.csv
cmp own1.csv named.csv

# A failure of the rank that writes stops both.
status=0
two_ranks "$taucrit" "${map[@]}" -o /dev/full || status=$?
[ "$status" = 2 ]

# Ranks with different jobs each do their own.
each=1 two_ranks "$taucrit" map "$model" --x m=0.4:0.5:3 -o a.csv : -n 1 \
    "$taucrit" map "$model" --x m=0.4:0.5:4 -o b.csv
"$taucrit" map "$model" --x m=0.4:0.5:3 | cmp - a.csv
"$taucrit" map "$model" --x m=0.4:0.5:4 | cmp - b.csv
