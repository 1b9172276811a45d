#!/bin/sh
# Checks the format of all C, runs clang-tidy on it, shellcheck on the shell scripts, and flake8
# and mypy on the Python.
#   lint.sh [FOLDER]    a configured build folder, build by default
set -eu
cd "$(dirname "$0")/.."
folder=${1:-build}

git ls-files -z '*.c' '*.h' '*.cpp' | xargs -0 clang-format --dry-run --Werror
git ls-files -z '*.sh' '*.bash' '.ci/*' | xargs -0 shellcheck
# Debian's packages are for Debian's Python, which need not be the first on the PATH.
git ls-files -z '*.py' | xargs -0 /usr/bin/python3 -m flake8 --max-line-length 100
git ls-files -z '*.py' '*.pyi' |
    xargs -0 /usr/bin/python3 -m mypy --strict --ignore-missing-imports --cache-dir "$folder/mypy"
python_headers=$(/usr/bin/python3 -c 'import sysconfig; print(sysconfig.get_path("include"))')
if ! git ls-files -z '*.c' | xargs -0 -n 4 -P "$(nproc)" clang-tidy -p "$folder" --quiet \
    --extra-arg="-isystem$python_headers" 2>"$folder/tidy.log"; then
    grep -v 'warnings\? generated' "$folder/tidy.log" >&2
    exit 1
fi
