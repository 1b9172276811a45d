#!/bin/sh
# A folder of src/ includes only itself and the folders before it; the program, none of them.
set -eu
later="base model equilibrium spectrum hopf choice simulation continuation derivation proof verify sweep report command cli"
status=0
for layer in $later; do
    later=${later#"$layer"}
    later=${later# }
    forbidden=$(printf %s "${later:-[a-z]*}" | tr ' ' '|')
    if grep -rnE "^#include \"($forbidden)/" "src/$layer"; then
        status=1
    fi
done
exit $status
