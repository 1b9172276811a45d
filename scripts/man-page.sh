#!/bin/sh
# Writes the man page from the program's own help, so that the two cannot differ.
#   man-page.sh PROGRAM DOCUMENTATION-FOLDER
set -eu
program=$(cd "$(dirname "$1")" && pwd)/$(basename "$1")

escape() {
    sed 's/\\/\\e/g; s/-/\\-/g'
}

cat <<END
.TH TAUCRIT 1 "" "$("$program" --version)" "User Commands"
.SH NAME
taucrit \\- critical delays and Hopf bifurcations of delay differential equations
.SH SYNOPSIS
.B taucrit
.RI [ COMMAND ] " MODEL " [ options ]
.SH DESCRIPTION
Analyses the delay differential equation in the file
.IR MODEL ,
which may be as short as this:
.PP
.EX
parameters = { r = 1; K = 100; tau = 1; };
equations = { x = "r*x*(1 \\- x(t\\-tau)/K)"; };
.EE
.PP
XPPAUT's .ode files are read too. The default command is
.BR critical .
Results go to standard output, and messages to standard error.
.SH COMMANDS
END

for command in $("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'); do
    "$program" "$command" --help | escape | awk '
        NR == 1 { sub(/^[^:]*: /, ""); summary = toupper(substr($0, 1, 1)) substr($0, 2) "." }
        sub(/^Usage: /, "") { print ".SS " $0; print summary }
        sub(/^  /, "") && /^\\-\\-/ && match($0, /  +/) {
            print ".TP\n.B " substr($0, 1, RSTART - 1) "\n\\&" substr($0, RSTART + RLENGTH)
        }'
done

cat <<END
.SH EXIT STATUS
0 done; 1 a claim was refuted; 2 bad usage or input; 3 the numerics could not reach a sure answer;
130 interrupted.
.SH SEE ALSO
The manual, with example models, is in
.IR $(printf %s "$2" | escape) .
END
