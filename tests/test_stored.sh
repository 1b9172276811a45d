#!/bin/sh
# Unfinished runs, as a released version left them on disk, go on with their rows intact.
set -eux
taucrit=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp tests/stored/1/* "$work"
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
    [ "$(grep -c ',ok$' "$file")" = "$rows" ]
}

resumes map.csv 12 map model.cfg --x r=1:2:4 --y h=0.1:0.4:3:log
resumes batch.csv 9 batch model.ode sets.csv
resumes linear.csv 12 map linear.cfg --x r=1:2:4 --y tau=1:3:3 --quantity abscissa
