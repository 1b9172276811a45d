#!/bin/sh
# Checks the format of all C, runs clang-tidy on it, and shellcheck on the scripts.
#   lint.sh [FOLDER]    a configured build folder, build by default
set -eu
cd "$(dirname "$0")/.."
folder=${1:-build}

git ls-files -z '*.c' '*.h' | xargs -0 clang-format --dry-run --Werror
git ls-files -z '*.sh' '*.bash' .ci/run | xargs -0 shellcheck
if ! git ls-files -z '*.c' |
    xargs -0 -n 4 -P "$(nproc)" clang-tidy -p "$folder" --quiet 2>"$folder/tidy.log"; then
    grep -v 'warnings\? generated' "$folder/tidy.log" >&2
    exit 1
fi
