#!/bin/sh
# A folder of src/ includes only itself and the folders before it; the program, none of them.
set -eu
later="base operator model equilibrium spectrum hopf choice simulation continuation derivation proof verify sweep report command cli"
status=0
for layer in $later; do
    later=${later#"$layer"}
    later=${later# }
    forbidden=$(printf %s "${later:-[a-z]*}" | tr ' ' '|')
    if grep -rnE "^#include \"($forbidden)/" "src/$layer"; then
        status=1
    fi
done

# Only the model and the linearizer read a term's operands. Others go through its operator's table.
if grep -rnE '(model|system)->operand(s|_rates)\b' src | grep -vE '^src/(model/|equilibrium/linearize|continuation/orbits/collocation/system)'; then
    status=1
fi

# Plain delays are for the code that is listed here, whose callers ask if the model is discrete.
if grep -rlE 'tc_discrete_delay(s|_rates|_tape)\(' src | grep -vE \
    -e '^src/(model/terms\.h|equilibrium/linearize\.h|hopf/critical_delays\.c)$' \
    -e '^src/(simulation/|command/trajectory|continuation/curves/second_lyapunov)' \
    -e '^src/sweep/fast/'; then
    status=1
fi
exit $status
