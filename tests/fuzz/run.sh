#!/bin/sh
# Builds every harness in this folder with libFuzzer, ASan and UBSan, and runs each for a while.
#
#   tests/fuzz/run.sh [SECONDS [NAME...]]
#
# A harness NAME.c starts from the files in NAME.seeds/ and configs/, and uses NAME.dict if there is
# one. The build, the corpora and any input that fails are kept in build/fuzz, or in $FUZZ_BUILD.
set -eu

seconds=${1:-60}
case $seconds in
'' | *[!0-9]* | 0*)
    echo "usage: $0 [SECONDS [NAME...]], with SECONDS a positive integer" >&2
    exit 2
    ;;
esac
[ $# -eq 0 ] || shift

cd "$(dirname "$0")/../.."
build=${FUZZ_BUILD:-build/fuzz}
sanitize="-fsanitize=address,undefined -fno-sanitize-recover=all"
[ $# -gt 0 ] || for file in tests/fuzz/*.c; do set -- "$@" "$(basename "$file" .c)"; done

again=
[ ! -f "$build/build.ninja" ] || again=--reconfigure
mkdir -p "$build"
if ! {
    CC=clang meson setup ${again:+"$again"} "$build" -Dbuildtype=plain -Dtests=disabled \
        -Db_lundef=false -Dc_args="-g -O1 $sanitize -fsanitize=fuzzer-no-link" \
        -Dc_link_args="$sanitize" &&
        ninja -C "$build" libtaucrit-core.a taucrit-sbml.so
} >"$build/build.log" 2>&1; then
    cat "$build/build.log" >&2
    exit 1
fi

# Those that the program is linked with.
libraries=$(ninja -C "$build" -t commands taucrit | tail -n 1 | tr ' ' '\n' |
    grep -E '^(-[lL]|-fopenmp|-pthread|-Wl,-rpath|/.*\.(so|a)$)' | tr '\n' ' ')

for name; do
    harness=tests/fuzz/$name
    seeds=
    dictionary=
    [ ! -d "$harness.seeds" ] || seeds=$harness.seeds
    [ ! -f "$harness.dict" ] || dictionary=-dict=$harness.dict
    # shellcheck disable=SC2086 # these are lists of flags
    clang -std=c11 -g -O1 -D_XOPEN_SOURCE=700 $sanitize -fsanitize=fuzzer -Iinclude -Isrc \
        "$harness.c" "$build/libtaucrit-core.a" $libraries \
        -o "$build/fuzz_$name"
    mkdir -p "$build/corpus/$name"
    if ! "$build/fuzz_$name" -max_total_time="$seconds" -timeout=20 -max_len=4096 \
        -artifact_prefix="$build/$name-" ${dictionary:+"$dictionary"} "$build/corpus/$name" \
        ${seeds:+"$seeds"} configs >"$build/$name.log" 2>&1; then
        tail -n 60 "$build/$name.log" >&2
        exit 1
    fi
    echo "$name: $(grep '^Done' "$build/$name.log")"
done
