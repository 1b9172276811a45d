#!/bin/sh
# The MATLAB function under Octave, and the manual's examples of it.
set -eu
command -v octave-cli >/dev/null || exit 77
root=$PWD
TAUCRIT=$(cd "$(dirname "$1")" && pwd)/taucrit
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
ln -s "$root/configs" configs
mkdir "it's \$(temporary)"
export TAUCRIT TMPDIR="$work/it's \$(temporary)"

run() {
    octave-cli --no-init-file --no-history --quiet --path "$root/src/bindings/matlab" "$1"
}

run "$root/tests/bindings/octave_checks.m"
awk '/^```/ { inside = /^```matlab/; next } inside' "$root/README.md" "$root"/docs/*.md >manual.m
grep -q taucrit manual.m
run manual.m
[ -z "$(ls -A "$TMPDIR")" ]
