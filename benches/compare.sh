#!/bin/sh
# Races rawk with gawk, mawk, onetrue-awk and, if it is installed, frawk. Arguments go to race.py.
# Writes the inputs, a table and a chart to target/compare. On Debian it needs:
#     apt-get install gawk mawk original-awk time python3
set -eu
cd "$(dirname "$0")/.."
out=target/compare
cargo build --release --locked
[ -d $out/data ] || { benches/gen_data.py $out/partial && mv $out/partial $out/data; }
benches/race.py --data $out/data --limit 60 --json $out/figures.json "$@" 'rawk=target/release/rawk -j1' \
    mawk=mawk gawk=gawk onetrue=original-awk $(command -v frawk > /dev/null && echo frawk=frawk)
benches/report.py $out/figures.json $out/speed.svg > $out/table.md
echo "wrote $out/table.md and $out/speed.svg"
