#!/bin/sh
# Unfinished runs, as a released version left them on disk, go on with their rows intact.
set -eux
taucrit=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp tests/stored/*/* "$work"
cd "$work"

# resumes FILE ROWS ARGUMENT...
resumes() {
    file=$1 rows=$2
    shift 2
    whole=$(wc -l <"$file.partial")
    head -n "$whole" "$file.partial" >kept
    "$taucrit" "$@" -o "$file" --resume 2>messages
    grep -q "resumed $file after $((whole - 1)) of $rows rows" messages
    head -n "$whole" "$file" | cmp - kept
    [ "$(wc -l <"$file")" = $((rows + 1)) ]
}

# has FILE COUNT PATTERN
has() {
    [ "$(grep -c -- "$3" "$1")" = "$2" ]
}

resumes map.csv 12 map model.cfg --x r=1:2:4 --y h=0.1:0.4:3:log
resumes batch.csv 9 batch model.ode sets.csv
resumes linear.csv 12 map linear.cfg --x r=1:2:4 --y tau=1:3:3 --quantity abscissa
has map.csv 12 ',ok$'
has batch.csv 9 ',ok$'
has linear.csv 12 ',ok$'

# These were begun at x = g, where a new run takes x = 0.
resumes roots.csv 60 map wells.cfg --x a=1:60:60 --quantity abscissa
awk -F, 'NR > 1 && (NF != 3 || ($2 + 24 * $1)^2 > 1e-18) { exit 1 }' roots.csv
resumes critical.csv 60 map wells.cfg --x a=1:60:60
has critical.csv 60 ',no_crossing$'
"$taucrit" map wells.cfg --x a=1:60:60 -o critical.csv
has critical.csv 60 ',ok,true,false$'

# With no columns for the marks, a run takes no other equilibrium, and no infeasible one.
resumes pole.csv 60 map pole.cfg --x a=-40:19:60 --quantity unstable
has pole.csv 19 ',no_equilibrium$'
resumes rows.csv 30 batch logistic.cfg harvests.csv
has rows.csv 25 ',ok$'
has rows.csv 5 ',other_equilibrium$'

# The marks of the rows on disk are counted too.
resumes marked.csv 60 map pole.cfg --x a=10:-49:60 --quantity unstable
has marked.csv 9 ',ok,false,true$'
has marked.csv 50 ',ok,true,false$'
grep -q '9 of 60 sets the equilibrium is infeasible, as at a=10' messages
grep -q '9 of 60 sets the chosen equilibrium has ended' messages
resumes marked-rows.csv 30 batch logistic.cfg harvests.csv
has marked-rows.csv 5 ',unstable_at_start,false,false$'
