#!/bin/sh
# The LaTeX of `explain` compiles: for every example, and for names that TeX would trip over.
set -eu
program=$1
command -v pdflatex >/dev/null || exit 77
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

cat >"$work/awkward.cfg" <<'MODEL'
name = "R&D 100% _x_ \\undefined{a} $a^b$ ~ # } é τ 中 <b> \"q\" – “b” `a|b`";
parameters = { tau_1 = 1; lag_ = 0.5; k_on_2 = 2; };
equations = {
  prey_1 = "-prey_1 - k_on_2*tanh(Gamma(t - 2*tau_1**2) + 0.1)";
  Gamma = "-Gamma + 2*prey_1(t - lag_ - 0.1) + 1e-9*u__(t - lag_)";
  u__ = "Gamma - u__";
};
scan = { parameter = "tau_1"; from = 0; to = 2; };
MODEL

{
    printf '%s\n' '\documentclass{article}\usepackage{amsmath}\begin{document}'
    for model in "$work/awkward.cfg" configs/*.cfg configs/kinds/*.dde; do
        "$program" explain "$model" --format latex
    done
    printf '%s\n' '\end{document}'
} >"$work/all.tex"

cd "$work"
grep -qF "\`\`b''" all.tex
if grep -qF '\cdot \cdot' all.tex; then exit 1; fi
if ! pdflatex -draftmode -halt-on-error -interaction=nonstopmode -no-shell-escape all.tex >log; then
    tail -20 log
    exit 1
fi
