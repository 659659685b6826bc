#!/usr/bin/env python3
"""order_functions.py RAWK > src/sys/startup.ld: list the functions that short runs call, as a linker script.

RAWK is a release build with its symbols. Needs valgrind. The list names functions without their hashes, so it outlasts
most changes. One that is out of date costs only page faults.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

INPUT = "alpha 1 2.5\nbeta 20 x\n"
# What the scripts of a build use most.
SCRIPT = r"""
function trim(s) { sub(/^[ \t]+/, "", s); sub(/#.*/, "", s); gsub(/ab|[xy]+$/, "<&>", s); return s }
BEGIN { FS = "[ \t]+"; OFS = ":"; n = split("a,b", list, ","); seen["a", 1] = 1; text = "a rather long string" }
/^#/ || /^[ \t]*$/ { next }
/^(alpha|beta)[ \t]+[0-9]/, /^b.*[[:alpha:]]$/ { line[NR] = line[NR] trim($0) text; $2 = tolower($1); print }
$1 == "beta" && !($2 in seen) && $0 ~ ("^" $1 " .[0-9]") { delete seen[$2]; x = index($0, "ta") % 3 + int($2 / 7) }
match($0, /[0-9]+\.[0-9]*/) { printf "%-8s %c %5.2f %x\n", substr($0, RSTART, RLENGTH), 65, $3, NR > "/dev/stdout" }
END {
    while ((getline row < FILENAME) > 0) for (i = 1; i <= n; i++) if (row < list[i] || i != 2) out = out sprintf("%d", i)
    close(FILENAME); print out, length(line) ? 1 / 3 : ENVIRON["HOME"] > "/dev/stderr"; exit 0
}
"""
# The first program's functions come first, and so on, so that the simplest runs touch the fewest pages.
PROGRAMS = [
    ["BEGIN { x = 1 }"],
    ["{ print $1 }"],
    ["-F", " ", "-v", "n=1", '$2 > n && /a$/ { s += $2; a[$1]++ } END { for (k in a) printf "%s %d\\n", k, s }'],
    [
        "function f(s, p) { if (split(s, p, /[ ,]+/) > 1) return substr(p[1], 2) length(s); else return NF }"
        + '{ gsub(/[0-9]+/, "#"); while (i < NF) print f($0), toupper($++i) }'
    ],
    [SCRIPT],
]
HEAD = """/* Written by benches/order_functions.py.

   Puts the functions that a short run calls side by side. Scattered over the whole binary, they cost a page fault for
   every 64 KB that holds one of them. */
SECTIONS {
  .text.startup : {
    *crt1.o(.text) *crtbegin*.o(.text)"""
TAIL = "  }\n} INSERT BEFORE .text;"


def called_functions(rawk: str, arguments: list[str]) -> set[str]:
    with tempfile.TemporaryDirectory() as folder:
        profile, data = Path(folder) / "profile", Path(folder) / "data"
        data.write_text(INPUT)
        command = ["valgrind", "--tool=callgrind", "--demangle=no", f"--callgrind-out-file={profile}", rawk]
        environment = {**os.environ, "LC_ALL": "C.UTF-8"}
        if arguments == [SCRIPT]:
            (Path(folder) / "script").write_text(SCRIPT)
            arguments = ["-f", f"{folder}/script"]
        subprocess.run([*command, *arguments, str(data)], env=environment, capture_output=True, check=True)
        return set(re.findall(r"^c?fn=\(\d+\) ((?:_ZN|_R)[\w$.]+|main)", profile.read_text(), re.MULTILINE))


def pattern(symbol: str) -> str:
    """The symbol, with a wildcard for each hash of either of Rust's manglings."""
    without_hash = re.sub(r"17h[0-9a-f]{16}E.*", "17h*", symbol)
    return re.sub(r"Cs[0-9a-zA-Z]{8,12}_", "Cs*_", without_hash)


def main() -> None:
    listed: set[str] = set()
    print(HEAD)
    for arguments in PROGRAMS:
        patterns = {pattern(symbol) for symbol in called_functions(sys.argv[1], arguments)}
        for name in sorted(patterns - listed):
            print(f"    *(.text*.{name})")
        listed |= patterns
    print(TAIL)


if __name__ == "__main__":
    main()
