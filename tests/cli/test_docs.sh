#!/bin/sh
# Runs the manual's example commands, in order, and follows its links.
set -eu
command -v gnuplot >/dev/null || exit 77
root=$PWD
PATH=$(cd "$(dirname "$1")" && pwd):$PATH
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for page in README.md docs/*.md; do
    # A link has no space in it, as u[j](t - tau) does.
    grep -oE '\]\([^):# ]+[)#]' "$page" | sed 's/^..//; s/.$//' | while read -r target; do
        ls "$(dirname "$page")/$target" >/dev/null
    done
done

# The commands in code blocks that name a model, with continued lines joined.
awk '/^```/ { inside = !inside } !inside { next }
    { line = line $0 } sub(/\\$/, "", line) { next }
    line ~ /^(m=|taucrit .*(\.dde|\.cfg|\.ode|\$m))/ { print line } { line = "" }' \
    README.md docs/*.md >"$work/examples"
[ "$(wc -l <"$work/examples")" -gt 30 ]

cd "$work"
ln -s "$root/configs" configs
printf 'site,beta\nnorth,1.1\n' >sets.csv
printf '%s\n' "x' = -x(t - 1)" >paper.tex
while read -r example; do
    echo "$example"
    status=0
    eval "$example" </dev/null >/dev/null || status=$?
    case $status:$example in
    0:* | "1:taucrit verify "*) ;;
    *) exit 1 ;;
    esac
done <examples
