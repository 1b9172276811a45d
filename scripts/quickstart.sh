#!/bin/sh
# Installs what is missing, builds build/taucrit, and finds the critical delay of an example.
#   quickstart.sh [apt|conda [FOLDER]]    where to get the libraries, and where to build
# By default it takes Debian's packages, or conda-forge's where there is no apt or no root.
set -eu
cd "$(dirname "$0")/.."
folder=${2:-build}
environment=$PWD/$folder-conda

conda=
for tool in "${MAMBA_EXE:-}" micromamba mamba "${CONDA_EXE:-}" conda; do
    [ -n "$conda" ] || conda=$(command -v "$tool" || true)
done

choose_source() {
    if [ -d "$environment" ] || ! command -v apt-get >/dev/null; then
        echo conda
    elif scripts/install-deps.sh -n build || [ "$(id -u)" = 0 ] || sudo -n true 2>/dev/null; then
        echo apt
    elif [ -z "$conda" ] && command -v sudo >/dev/null; then
        echo apt # sudo may only want a password
    else
        echo conda
    fi
}

build() {
    [ -e "$folder/build.ninja" ] || "$@" meson setup "$folder" -Dtests=disabled
    "$@" meson compile -C "$folder"
}

build_with_conda() {
    if [ -z "$conda" ]; then
        echo "Without apt and root, taucrit takes its libraries from conda-forge." \
            "Install micromamba, mamba or conda, which need no root, and run this again."
        exit 2
    fi
    if [ ! -x "$environment/bin/meson" ]; then
        CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true \
            "$conda" env create --quiet --prefix "$environment" --file environment.yml
    fi
    build "$conda" run --prefix "$environment"
    ln -sf "$environment/bin/gnuplot" "$folder" # so that one folder on the PATH is enough
}

case ${1:-$(choose_source)} in
apt)
    scripts/install-deps.sh build
    build >&2
    ;;
conda) build_with_conda >&2 ;;
*)
    echo "usage: $0 [apt|conda [FOLDER]]" >&2
    exit 2
    ;;
esac
"$folder/taucrit" configs/aly-elettreby.cfg
