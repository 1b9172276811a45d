#!/bin/sh
# Draws the pictures in docs/images again, by running the commands of the tutorial and the gallery.
#   draw-figures.sh [FOLDER]    the build folder, build by default
set -eu
cd "$(dirname "$0")/.."
root=$PWD
PATH=$(cd "${1:-build}" && pwd):$PATH
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
ln -s "$root/configs" configs

# The commands in code blocks that draw, with continued lines joined.
awk '/^```/ { inside = !inside } !inside { next }
    { line = line $0 } sub(/\\$/, "", line) { next }
    line ~ /^(m=|taucrit .*--plot)/ { print line } { line = "" }' \
    "$root/docs/tutorial.md" "$root/docs/gallery.md" >commands
sh -e commands >/dev/null
cp ./*.svg ./*.png "$root/docs/images"
