#!/bin/sh
# Installs what is missing, builds build/taucrit, and finds the critical delay of an example.
set -eu
cd "$(dirname "$0")/.."

scripts/install-deps.sh build
[ -e build/build.ninja ] || meson setup build >&2
meson compile -C build >&2
build/taucrit configs/aly-elettreby.cfg
