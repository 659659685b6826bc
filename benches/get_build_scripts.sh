#!/bin/sh
# get_build_scripts.sh DIR: unpack the awk scripts that five of Debian's source packages run at build time, with their
# inputs, for short_runs.py.
set -eu
get_sources=$(realpath "$(dirname "$0")/../tests/peers/get_sources.sh")
mkdir -p "$1"
target=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
release=$(. /etc/os-release && echo "$VERSION_CODENAME")
"$get_sources" $(printf "%s/$release " e2fsprogs ncurses tzdata linux gcc-12)
mkdir -p "$target/e2fsprogs" "$target/ncurses" "$target/tzdata" "$target/linux" "$target/gcc"
tar xf e2fsprogs_*.orig.tar.?z -C "$target/e2fsprogs" --strip-components=1
tar xf ncurses_*.orig.tar.gz -C "$target/ncurses" --strip-components=1
tar xf tzdata_*.orig.tar.gz -C "$target/tzdata"
tar xf linux_*.orig.tar.xz -C "$target/linux" --strip-components=1 --wildcards '*/arch/arm*/tools' '*/lib/raid6'
tar xf gcc-12_*.orig.tar.gz --strip-components=1
tar xf gcc-12.*.tar.xz -C "$target/gcc" --strip-components=1 --wildcards '*/gcc/opt*.awk' '*/gcc/config/arm/*cpu*' \
    '*/gcc/lto/lang.opt'
