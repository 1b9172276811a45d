#!/bin/sh
# Installs the Debian packages that are missing, with sudo if need be.
#   install-deps.sh [-n] [build|python|test|package|develop]
# Each purpose takes in build, and develop takes in all. With -n it only fails if one is missing.
set -eu

only_check=false
if [ "${1:-}" = -n ]; then
    only_check=true
    shift
fi

packages="gcc libc6-dev meson ninja-build pkg-config libopenblas-pthread-dev liblapacke-dev
    libgsl-dev libconfig-dev libjansson-dev libflint-dev libsuitesparse-dev libsbml5-dev g++
    libsundials-dev gnuplot-nox"
testing="libcmocka-dev libopenmpi-dev openmpi-bin binutils"
python="python3-dev python3-venv python3-pip python3-numpy python3-mesonpy patchelf"
case ${1:-build} in
build) ;;
python) packages="$packages $python" ;;
test) packages="$packages $testing" ;;
package) packages="$packages $testing dpkg-dev" ;;
develop)
    packages="$packages $testing $python python3-pytest octave lintian
        clang clang-format clang-tidy libclang-rt-dev libomp-dev
        shellcheck flake8 mypy python3-mpmath dpkg-dev git xz-utils texlive-latex-base"
    ;;
*)
    echo "usage: $0 [-n] [build|python|test|package|develop]" >&2
    exit 2
    ;;
esac

# An active environment that was made from environment.yml has everything.
if [ -n "${CONDA_PREFIX:-}" ] && [ -e "$CONDA_PREFIX/include/flint/arb.h" ]; then
    exit 0
fi

if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or a relative. Use environment.yml, or install your system's versions of: $packages" >&2
    exit 0
fi

is_installed() {
    dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

install_missing() {
    for package in "$@"; do
        shift
        is_installed "$package" || set -- "$@" "$package"
    done
    [ $# -gt 0 ] || return 0
    ! $only_check || exit 1
    echo "Installing: $*" >&2
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@" >&2
}

# shellcheck disable=SC2086 # a list of words
install_missing $packages

# Arb is a package of its own before FLINT 3.
[ -e /usr/include/flint/arb.h ] || install_missing libflint-arb-dev
