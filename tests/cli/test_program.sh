#!/bin/sh
# The program as a script sees it: arguments, streams, files and exit statuses.
set -eux
program=$1
model=configs/aly-elettreby.cfg
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# expect STATUS PATTERN ARGUMENT...: the pattern is sought in stdout on success, else in stderr.
expect() {
    wanted=$1 pattern=$2
    shift 2
    status=0
    "$program" "$@" >"$work/0" 2>"$work/messages" || status=$?
    [ "$status" = "$wanted" ]
    grep -q -e "$pattern" "$work/$([ "$wanted" = 0 ] && echo 0 || echo messages)"
}

expect 0 'tau_crit = 2.259857236' $model
expect 0 '"format_version": 1' critical --format=json $model
expect 0 '^tau,branch,re,im$' track $model --format csv
expect 0 'taucrit [0-9]' --version
expect 0 'Commands:' --help
expect 0 '--count' roots --help
expect 0 '--count' help roots
expect 2 'Usage'
expect 2 "'critical'" critcal $model
expect 2 "'scan'" $model --scna tau=0:1
expect 2 'needs a value' $model --scan
expect 2 'name a model file' roots
expect 2 'too many' roots $model $model
expect 2 'cannot open' missing.cfg
echo 'equations = { x = "1 + x^2"; };' >"$work/none.cfg"
expect 3 'no equilibrium' roots "$work/none.cfg"

# Notes go to standard error, and leave the output clean.
"$program" configs/hutchinson.cfg --format csv >"$work/out" 2>"$work/messages"
grep -q '^note: no scan' "$work/messages"
[ "$(wc -l <"$work/out")" = 2 ]

# A file's extension sets its format. A failed run leaves an earlier result, and no litter.
mkdir "$work/results"
"$program" $model -o "$work/results/a.json"
cp "$work/results/a.json" "$work/before"
grep -q '"critical": 2.25985723623176' "$work/before"
expect 3 'no equilibrium' roots "$work/none.cfg" -o "$work/results/a.json"
(
    ulimit -f 1
    exec 2>/dev/null
    expect 2 'cannot write' track $model -o "$work/results/a.json"
)
cmp "$work/before" "$work/results/a.json"
[ "$(ls "$work/results")" = a.json ]

expect 2 'cannot write' $model -o "$work/no/such/folder.csv"
expect 2 'overwrite the input' roots "$work/none.cfg" -o "$work/none.cfg"
for argument in $model --version --help; do
    if "$program" "$argument" >/dev/full; then
        exit 1
    fi
done
printf 'beta\n1\n' >"$work/sets.csv"
for format in text json csv; do
    for command in roots 'simulate --until 1' 'map --x beta=1:2:3' "batch --sets $work/sets.csv"; do
        # shellcheck disable=SC2086 # a list of words
        expect 2 'cannot write /dev/full: No space' $command $model --format $format -o /dev/full
    done
done
# shellcheck disable=SC2094 # that is the mistake to be caught
expect 2 'overwrite the input' batch $model - -o "$work/sets.csv" <"$work/sets.csv"

# A name that promises another format is refused, unless --format says what is meant.
for name in out.xlsx out.MAT out.tsv out.csv.gz; do
    expect 2 'does not write .* json, text, csv' $model -o "$work/$name"
    [ ! -e "$work/$name" ]
done
for name in out.txt out.dat out; do
    "$program" $model -o "$work/$name"
    grep -q 'tau_crit = ' "$work/$name"
done
"$program" $model -o "$work/out.tsv" --format csv
"$program" $model --format csv | cmp - "$work/out.tsv"

# An open file is appended to, and a link stays one, for a whole result and for one in rows.
for command in critical 'map --x beta=1:2:3'; do
    # shellcheck disable=SC2086 # a list of words
    set -- $command $model
    "$program" "$@" >"$work/once"
    echo earlier >"$work/log"
    "$program" "$@" -o /dev/stdout >>"$work/log"
    {
        "$program" "$@" -o /dev/fd/3
        "$program" "$@" -o "/proc/$$/fd/3"
    } 3>>"$work/log"
    echo earlier | cat - "$work/once" "$work/once" "$work/once" | cmp - "$work/log"

    ln -sf results/target "$work/link"
    rm -f "$work/results/target"
    for _ in dangling existing; do
        "$program" "$@" -o "$work/link"
        [ -L "$work/link" ]
        cmp "$work/once" "$work/results/target"
    done
    ln -sf loop "$work/loop"
    expect 2 'cannot write' "$@" -o "$work/loop"
done
