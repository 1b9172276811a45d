#!/bin/bash
# Under a limit on memory, the program gives its whole result or refuses with a message.
set -eu
program=$1
model=configs/aly-elettreby.cfg
if nm -D "$program" | grep -q __asan_init; then
    exit 77 # the sanitizer reserves terabytes of addresses
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# limited OPTION MEGABYTES ARGUMENT...: true if the run gave its result, and false if it refused. Any
# other outcome ends the test.
limited() {
    local option=$1 megabytes=$2 status=0
    shift 2
    echo earlier >"$work/file"
    timeout 60 bash -c "ulimit $option $((megabytes * 1024))"' && exec "$@"' bash "$program" "$@" \
        >"$work/printed" 2>"$work/messages" || status=$?
    if [ $status = 0 ] && cat "$work/printed" "$work/file" | cmp -s - "$work/right"; then
        return 0
    fi
    # With 127, the loader has found no room for a library.
    if [ "$(cat "$work/file")" = earlier ] && case $status in
        3) grep -q 'out of memory' "$work/messages" ;;
        127) [ -s "$work/messages" ] ;;
        *) false ;;
        esac then
        return 1
    fi
    echo "ulimit $option at $megabytes MiB, $*: exit status $status"
    cat "$work/messages"
    exit 1
}

# check OPTION ARGUMENT...: closes in on the least limit that will do, where the last allocations
# fail, and then tries larger limits, which admit more threads.
check() {
    local option=$1 low=16 high=1040
    shift
    echo earlier >"$work/file"
    "$program" "$@" >"$work/printed" 2>/dev/null
    cat "$work/printed" "$work/file" >"$work/right"
    while ((high - low > 1)); do
        if limited "$option" $(((low + high) / 2)) "$@"; then
            high=$(((low + high) / 2))
        else
            low=$(((low + high) / 2))
        fi
    done
    for more in 4 60 135 280 420 900; do
        limited "$option" $((high + more)) "$@"
    done
    echo "ulimit $option: $high MiB for $*"
}

check -v --version
check -v $model -o "$work/file"
check -d $model -o "$work/file"
check -v $model --certify --format json -o "$work/file"
check -v orbits $model --scan tau=2:2.3 -o "$work/file"
check -v map $model --x beta=1:2:300 --y gamma=2:3:300 --threads 3 --format json -o "$work/file"
check -v lyapunov $model --scan tau=1:2 --points 3 --until 50 --threads 3 -o "$work/file"
