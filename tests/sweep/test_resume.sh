#!/bin/bash
# Stops a run in each way that users meet, and continues it to the same bytes.
set -eux
taucrit=$(realpath "$1")
model=$PWD/configs/aly-elettreby.cfg
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

map() {
    "$taucrit" map "$model" --x beta=0.5:2:100 --y gamma=1.5:3:100 "$@"
}

# fails STATUS TEXT COMMAND...
fails() {
    local status=0
    "${@:3}" 2> message || status=$?
    [ "$status" = "$1" ]
    grep -q -- "$2" message
}

# A limit on the size of files stands in for a full disk.
on_full_disk() (
    set +x
    ulimit -f 100
    "$@"
)

map > whole.csv
echo earlier > out.csv
fails 2 'out.csv.partial holds .* --resume' on_full_disk map -o out.csv
[ "$(cat out.csv)" = earlier ]
cp out.csv.partial torn
fails 2 'different model' map -o out.csv --resume --set r1=1.3
fails 2 'different model' map -o out.csv --resume --x beta=0.5:2:101
fails 2 'different model' map -o out.csv --resume --quantity l1
sed 's/gamma\*/2*gamma*/' "$model" > edited.cfg
fails 2 'different model' "$taucrit" map edited.cfg --x beta=0.5:2:100 --y gamma=1.5:3:100 \
    -o out.csv --resume
cmp torn out.csv.partial
fails 2 'another run' flock out.csv.partial "$taucrit" map "$model" --x beta=1:2:2 -o out.csv
cp out.csv.resume label
map -o out.csv --resume --threads 3 2> message
grep -q 'resumed out.csv after' message
cmp whole.csv out.csv
test ! -e out.csv.partial -a ! -e out.csv.resume

# Cut anywhere, with or without the zeros that a crash can leave.
for size in 0 7 27 28 1000 "$(wc -c < whole.csv)"; do
    for zeros in 0 50; do
        { head -c "$size" whole.csv && head -c "$zeros" /dev/zero; } > cut.csv.partial
        cp label cut.csv.resume
        map -o cut.csv --resume
        cmp whole.csv cut.csv
    done
done

# A finished file is replaced under --resume only by itself.
map -o out.csv --resume
fails 2 'different model' map -o out.csv --resume --set r1=1.3
cmp whole.csv out.csv
test ! -e out.csv.partial
fails 2 'cannot write' map -o /dev/full

# A batch whose rows span lines, and include bad ones.
{
    echo note,beta
    seq -f $'"two\nlines",1.%g\nbad,?' 1 3000
} > sets.csv
"$taucrit" batch "$model" sets.csv > whole.csv
fails 2 'cannot write' on_full_disk "$taucrit" batch "$model" sets.csv -o rows.csv
fails 2 'different model' "$taucrit" batch "$model" <(sed 2s/two/2/ sets.csv) -o rows.csv --resume
"$taucrit" batch "$model" sets.csv -o rows.csv --resume 2> message
grep -q '3000 of 6000 sets have the status bad_row' message
cmp whole.csv rows.csv

# Signals, on a map that cannot finish first. Each run must add to the rows of the last.
endless=(map "$model" --x beta=0.5:2:1e5 --y tau=0.1:6:1e5 --quantity abscissa)
: > long.csv.partial
for signal in INT KILL TERM; do
    size=$(wc -c < long.csv.partial)
    "$taucrit" "${endless[@]}" -o long.csv --resume &
    while kill -0 $! && [ "$(wc -c < long.csv.partial)" -lt $((size + 20000)) ]; do
        sleep 0.02
    done
    kill -"$signal" $!
    status=0
    wait $! || status=$?
    [ "$status" = "$([ "$signal" = KILL ] && echo 137 || echo 130)" ]
done
"$taucrit" "${endless[@]}" | head -c "$(wc -c < long.csv.partial)" | cmp - long.csv.partial
