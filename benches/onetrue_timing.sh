#!/bin/sh
# onetrue_timing.sh SUITES [ARGUMENT]...: races onetrue-awk's timing programs tt.*, which stay outside the project.
# SUITES is a folder written by tests/peers/get_suites.sh. The other arguments go to race.py.
set -eu
tests=$1/onetrue
shift
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/programs"
# The suite's own mixture of text, five times over so that start-up does not count.
for _ in 1 2 3 4 5; do
    cat "$tests/td.1" "$tests/td.1"
    cut -c25- "$tests/td.1"
    pr -m "$tests/td.1" "$tests/td.1" "$tests/td.1"
    pr -2 "$tests/td.1"
    cat "$tests/bib"
done > "$work/text"
for program in "$tests"/tt.*; do
    { echo "# group=tt input=text"; cat "$program"; } > "$work/programs/$(basename "$program").awk"
done
"$(dirname "$0")/race.py" --data "$work" --programs "$work/programs" --locale C.UTF-8 "$@"
