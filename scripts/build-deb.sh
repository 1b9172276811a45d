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
find "$root/usr/lib" -type f -exec chmod 644 {} +
version=$("$work/build/taucrit" --version | cut -d ' ' -f 2)
architecture=$(dpkg --print-architecture)
maintainer="${DEBFULLNAME:-Local build} <${DEBEMAIL:-nobody@example.org}>"

documentation=$root/usr/share/doc/taucrit
cat >"$documentation/copyright" <<END
Copyright 2026 the taucrit authors

taucrit is free software, under the GNU General Public License, version 3 or later.
Its text is in /usr/share/common-licenses/GPL-3.
END
cat >"$documentation/changelog" <<END
taucrit ($version) unstable; urgency=medium

  * Built from the source by scripts/build-deb.sh.

 -- $maintainer  $(date -R -d "@${SOURCE_DATE_EPOCH:-$(date +%s)}")
END
gzip -9n "$documentation/changelog" "$root/usr/share/man/man1/taucrit.1"

# The modules are left out: only those who have mpirun need MPI, and few need libSBML.
printf 'Source: taucrit\n\nPackage: taucrit\nArchitecture: any\n' >"$work/debian/control"
mkdir "$root/DEBIAN"
depends=$(cd "$work" && dpkg-shlibdeps -O "$root/usr/bin/taucrit" "$root"/usr/lib/*/libtaucrit.so.*.*)

cat >"$root/DEBIAN/control" <<END
Package: taucrit
Version: $version
Architecture: $architecture
Maintainer: $maintainer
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
echo "libtaucrit ${version%%.*} taucrit (>= $version)" >"$root/DEBIAN/shlibs"
(cd "$root" && find usr -type f -exec md5sum {} + | sort -k 2 >DEBIAN/md5sums)

package=$destination/taucrit_${version}_$architecture.deb
dpkg-deb --root-owner-group --build "$root" "$package" >&2
echo "$package"
