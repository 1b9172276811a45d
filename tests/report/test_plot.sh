#!/bin/sh
# --plot and the page, with the real gnuplot, with a broken one and with none.
set -eu
command -v gnuplot >/dev/null || exit 77
taucrit=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp configs/switches.cfg "$work/model.cfg"
cd "$work"

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# Runs a command that must exit with the given status, into the files `out` and `err`.
expect() {
    wanted=$1 status=0
    shift
    "$@" >out 2>err || status=$?
    [ "$status" = "$wanted" ] || fail "status $status of $*: $(cat err)"
}

has() {
    grep -aqF -- "$2" "$1" || fail "$1 lacks $2"
}

lacks() {
    if grep -aqE -- "$2" "$1"; then fail "$1 has $2"; fi
}

# Each format; the numbers are as they were; the script draws the same labels.
"$taucrit" model.cfg >plain
expect 0 "$taucrit" model.cfg --plot a.svg --plot a.PNG --plot a.pdf --plot a.gp
cmp out plain
has a.PNG IHDR
has a.pdf %PDF-
gnuplot a.gp >again.svg
for picture in a.svg again.svg; do
    has "$picture" '>critical τ = 0.528236 (Hopf)<'
    has "$picture" '>Re λ<'
done
expect 0 "$taucrit" track model.cfg --points 21 --plot track.svg
has track.svg '>Im λ<'
has track.svg '>stable<'

# The options of a figure. A PNG file gives its width and height in bytes 16 to 23.
pixels() {
    od -An -tu1 -j16 -N8 "$1" | awk '{ print $3 * 256 + $4 "x" $7 * 256 + $8 }'
}
has a.svg '>a = 0.1, b = '
expect 0 "$taucrit" track model.cfg --points 21 --title 'My tau_1' --xlabel 'tau (days)' \
    --ylabel 'K_m' --xrange 2:3 --yrange :7 --size 800x600 --no-parameters \
    --plot b.svg --plot b.png --plot b.gp
for text in '>My tau_1<' '>tau (days)<' '>K_m<' '>Im λ<' 'width="800" height="600"'; do
    has b.svg "$text"
done
lacks b.svg '>a = |>Re λ<|critical'
[ "$(grep -c 'xrange \[2.0*e+00:3.0*e+00\]' b.gp)" = 2 ] || fail "--xrange is not on both panels"
[ "$(grep -c 'yrange .*:7.0*e+00\]' b.gp)" = 1 ] || fail "--yrange is not on the first alone"
[ "$(pixels b.png)" = 800x600 ] || fail "800x600 gave $(pixels b.png)"
expect 0 "$taucrit" track model.cfg --points 21 --size 5.08x2.54cm --plot b.png
[ "$(pixels b.png)" = 600x300 ] || fail "2 by 1 inches gave $(pixels b.png)"
for option in --size=8 --size=8x --size=0x6 --size=8cmx6in --size=8x6m --size=1e9x5 --size=99999x600 \
    --xrange=1 --xrange=: --xrange=2:1 --yrange=a:b; do
    expect 2 "$taucrit" model.cfg --plot c.svg "$option"
    has err "${option%=*} ${option#*=}: "
done
expect 2 "$taucrit" model.cfg --title T
has err 'add --plot'
expect 2 "$taucrit" map model.cfg --x b=0.1:1:5:log --plot c.svg --xrange 0:1
has err logarithmic

# Users' text stays text, and so do the names of their files.
cat >"it's.cfg" <<'END'
name = "`touch ran` @x a_b^c \"1 &#xZ ]]> <script>\nsystem 'touch ran'\\";
source = "</p><script>alert(1)</script>";
parameters = { big_tau = 1; };
equations = { x_1 = "-x_1(t-big_tau)*(1 + x_1)"; };
equilibrium = { x_1 = 0; };
claims = ({ quantity = "critical"; value = "1.57"; where = "<img src=x>"; });
# </pre><script>
END
expect 0 "$taucrit" "it's.cfg" --plot '|touch ran.svg' --plot '<b.gp'
gnuplot './<b.gp' >/dev/null
has './|touch ran.svg' "<text>\`touch ran\` @x a_b^c \"1 &amp;"
has './|touch ran.svg' '<text>big_tau</text>'
lacks './|touch ran.svg' '&#x|]]>|<script'
expect 0 "$taucrit" report "it's.cfg" -o page.html
lacks page.html '<script|<img|href=.http'
has page.html 'taucrit report &#39;it&#39;\&#39;&#39;s.cfg&#39; --output page.html'
if [ -e ran ] || [ -e ran.svg ]; then fail "a name was run as a command"; fi

# The page's pictures do not share an id, and the page is the same each time.
[ "$(grep -c '^<svg' page.html)" = 5 ] || fail "the page lacks a figure"
[ -z "$(grep -o " id=['\"][^'\"]*" page.html | sort | uniq -d)" ] || fail "ids repeat"
mv page.html first.html
expect 0 "$taucrit" report "it's.cfg" -o page.html
cmp page.html first.html

# A file that cannot be right is refused before any work.
refused() {
    message=$1
    shift
    expect 2 "$taucrit" "$@"
    has err "$message"
    [ ! -s out ] || fail "work was done for $*"
}
ln -s model.cfg link.svg
mkdir folder.svg
refused '.svg, .png or .pdf' model.cfg --plot a.jpg
refused 'cannot write' model.cfg --plot nowhere/a.svg
refused 'cannot write' model.cfg --plot folder.svg
refused 'overwrite the input' model.cfg --plot link.svg
refused 'both name' model.cfg --format csv -o b.svg --plot b.svg
refused '--plot draws one' model.cfg -o b.png
refused 'no option --plot' linearize model.cfg --plot b.svg

# Without gnuplot there are still the numbers, the script and the page.
mkdir bin
expect 2 env PATH="$work/bin" "$taucrit" model.cfg --plot c.svg --plot c.gp
cmp out plain
cmp c.gp a.gp
has err gnuplot-nox
expect 0 env PATH="$work/bin" "$taucrit" report "it's.cfg" -o page.html
has err gnuplot-nox
has page.html 'The figure was not drawn'

# One that fails, or stops half way, leaves the old picture alone.
cp a.svg kept.svg
for body in 'echo "no terminal" >&2; exit 1' 'echo "<svg>"; echo "no terminal" >&2'; do
    printf '#!/bin/sh\n%s\n' "$body" >bin/gnuplot
    chmod +x bin/gnuplot
    expect 2 env PATH="$work/bin" "$taucrit" model.cfg --plot a.svg
    has err 'no terminal'
    cmp a.svg kept.svg
done
expect 2 env TMPDIR="$work/nowhere" "$taucrit" model.cfg --plot a.svg
has err TMPDIR
[ -z "$(find . -name '*.tmp')" ] || fail "a temporary file was left"
