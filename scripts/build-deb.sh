#!/bin/sh
# Builds a Debian package of the program, the library and its header, and prints its path.
#   build-deb.sh [FOLDER]    where to leave it; the current folder by default
set -eu
destination=$(cd "${1:-.}" && pwd)
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/debian/taucrit
umask 022

scripts/install-deps.sh package
meson setup "$work/build" --prefix=/usr -Dtests=disabled -Dmpi=enabled -Dsbml=enabled >&2
meson install -C "$work/build" --destdir "$root" --strip >&2
gzip -9n "$root/usr/share/man/man1/taucrit.1"
install -m 644 LICENSE "$root/usr/share/doc/taucrit/copyright"
version=$("$work/build/taucrit" --version | cut -d ' ' -f 2)
architecture=$(dpkg --print-architecture)

# The modules are left out: only those who have mpirun need MPI, and few need libSBML.
printf 'Source: taucrit\n\nPackage: taucrit\nArchitecture: any\n' >"$work/debian/control"
mkdir "$root/DEBIAN"
depends=$(cd "$work" && dpkg-shlibdeps -O "$root/usr/bin/taucrit" "$root"/usr/lib/*/libtaucrit.so.*.*)

cat >"$root/DEBIAN/control" <<END
Package: taucrit
Version: $version
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-Local build} <${DEBEMAIL:-root@localhost}>
Installed-Size: $(du -sk "$root" | cut -f 1)
Depends: ${depends#shlibs:Depends=}
Recommends: gnuplot-nox | gnuplot, libsbml5
Suggests: openmpi-bin
Section: science
Priority: optional
Description: Hopf-bifurcation analysis of delay differential equations
 Finds critical delays, verifies published values, draws stability maps,
 simulates, and continues periodic orbits, from a model typed as in a paper.
END
echo 'activate-noawait ldconfig' >"$root/DEBIAN/triggers"

package=$destination/taucrit_${version}_$architecture.deb
dpkg-deb --root-owner-group --build "$root" "$package" >&2
echo "$package"
