#!/bin/sh
# Installs into an empty folder, and uses what is there from outside the source tree.
set -eux
build=$(cd "$(dirname "$1")" && pwd)
if nm -D "$build/taucrit" | grep -q __asan_init; then
    exit 77 # a plain program cannot load a sanitized library
fi
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
meson install -C "$build" --no-rebuild --quiet --destdir "$stage"
cd "$stage"
installed() {
    find "$stage" -name "$1" ! -type d "$2" "$3" | grep .
}

program=$(installed taucrit -path '*/bin/*')
"$program" "$(installed aly-elettreby.cfg -path '*/configs/*')" | grep 'tau_crit = 2.259857236'

# The shared library exports the header's functions, and nothing else.
library=$(installed libtaucrit.so.0 -type l)
nm -D --defined-only "$library" | cut -d ' ' -f 3 | sort >exported
sed -n 's/^TC_API .*[ *]\(tc_[a-z_]*\)(.*/\1/p' "$(installed taucrit.h -type f)" | sort | diff - exported

# It never prints, exits or aborts.
if nm -D --undefined-only "$library" | grep -Ew 'stdout|stderr|printf|puts|perror|exit|abort|__assert_fail'; then
    exit 1
fi

PKG_CONFIG_PATH=$(dirname "$(installed taucrit.pc -type f)")
export PKG_CONFIG_PATH PKG_CONFIG_SYSROOT_DIR="$stage"
export PKG_CONFIG_ALLOW_SYSTEM_CFLAGS=1 PKG_CONFIG_ALLOW_SYSTEM_LIBS=1
# shellcheck disable=SC2046 # a list of flags
cc -std=c99 -Wall -Wextra -pedantic -Werror "$(installed example.c -type f)" \
    $(pkg-config --cflags --libs taucrit) -o example
LD_LIBRARY_PATH=$(dirname "$library") ./example | grep 'r = 2: tau_crit = 0.785398163, supercritical'

# The man page has every option of every command.
"$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p' |
    xargs -n 1 "$program" help | grep -c '^  --' >options
grep -c '^\.B \\-\\-' "$(installed taucrit.1 -type f)" | diff - options

# shellcheck disable=SC2016 # for the inner shell
bash -c 'source "$1"; COMP_WORDS=(taucrit roots --cou); COMP_CWORD=2; _taucrit "$2"; echo "${COMPREPLY[@]}"' \
    bash "$(installed taucrit -path '*/completions/*')" "$program" | grep -x -- --count
