#!/bin/sh
# The starter model runs, in each format, and never takes the place of a file.
set -eu
taucrit=$(realpath "$1")
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# Takes a part of the message, and the arguments of init.
refused() {
    part=$1
    shift
    status=0
    "$taucrit" init "$@" 2>message || status=$?
    [ "$status" -eq 2 ] || fail "init $* exits with $status"
    grep -q "$part" message || fail "init $* says: $(cat message)"
}

"$taucrit" init >printed.cfg
"$taucrit" init named.cfg
"$taucrit" init -o named.ode
"$taucrit" init named.dde
cmp printed.cfg named.cfg
sed 's/^# equilibrium/equilibrium/' named.cfg >guessed.cfg

# Stability is lost at (r - h) tau = pi/2.
for model in named.cfg guessed.cfg named.ode named.dde; do
    "$taucrit" "$model" | grep -q 'tau_crit = 1.745329252' || fail "$model does not run"
done

# So do the commands that its comments show.
for model in named.cfg named.ode named.dde; do
    sed -n "s/FILE/$model/; s/^#   taucrit //p" "$model" | sed 's/   .*//' >commands
    [ -s commands ] || fail "$model shows no command"
    xargs -L 1 "$taucrit" <commands >output || fail "a command in $model fails"
done

# Equations from LaTeX load once each ? has its value, and not before.
cat >paper.tex <<'END'
The model \[ \dot N = rN\left(1 - \frac{N(t-\tau)}{K}\right) \] has $r = 2$.
END
"$taucrit" init --from-latex paper.tex paper.dde
"$taucrit" init --from-latex - <paper.tex | cmp - paper.dde
! "$taucrit" paper.dde 2>message || fail "a model with no values runs"
grep -q 'replace it' message || fail "a missing value gives: $(cat message)"
sed 's/?$/1/' paper.dde >filled.dde
"$taucrit" filled.dde | grep -q 'tau_crit = 0.7853981634' || fail "the converted model is wrong"
refused 'end in .dde' --from-latex paper.tex a.cfg
refused 'cannot open' --from-latex missing.tex
refused 'no differential equation' --from-latex /dev/null a.dde
[ ! -e a.dde ] || fail "a refused conversion wrote a file"

echo mine >mine.cfg
ln -s nowhere link.cfg
refused exists mine.cfg
refused exists -o mine.cfg
refused exists link.cfg
refused exists .
refused 'only one' a.cfg b.cfg
refused 'only one' a.cfg -o b.cfg
refused 'cannot write' missing/a.cfg
[ "$(cat mine.cfg)" = mine ] || fail "a file was overwritten"
[ ! -e a.cfg ] || fail "a refused command wrote a file"
