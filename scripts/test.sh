#!/bin/sh
# Installs what is missing, builds, and runs the tests.
#   test.sh [FOLDER [MESON OPTION...]]    the folder is build by default
set -eu
cd "$(dirname "$0")/.."
folder=${1:-build}
[ $# -eq 0 ] || shift

scripts/install-deps.sh test
if [ -e "$folder/build.ninja" ]; then
    set -- --reconfigure "$@"
fi
meson setup "$folder" -Dtests=enabled "$@"
meson compile -C "$folder"
meson test -C "$folder" --print-errorlogs
