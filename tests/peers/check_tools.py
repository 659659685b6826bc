#!/usr/bin/env python3
"""check_tools.py SUITES RAWK: try the formatter and --check on other people's programs. SUITES comes from get_suites.sh.

Every program that compiles must keep its bytecode and its comments when it is formatted, and must not change when it
is formatted again. --check must say nothing of gawk's library, apart from the findings in FINDINGS.
"""
import collections
import os
import pathlib
import re
import shlex
import subprocess
import sys
import tempfile

# The library's programs, with what their authors say that each must be given.
GIVEN = {
    "alarm": "-i gettime", "cut": "-i getopt -i join", "egrep": "-i getopt", "extract": "-i join",
    "id": "-i getopt -i passwdawk.in -i groupawk.in", "indirectcall": "-i quicksort", "split": "-i getopt",
    "uniq": "-i getopt -i join", "ftrans": "-e function\\ beginfile(f){} -e function\\ endfile(f){}",
    "zerofile": "-e function\\ zerofile(f,n){}",
}
# How many things really are wrong with a program.
FINDINGS = {
    "egrep": 1,  # It prints `file`, which nothing sets.
    "pi": 1,  # gawk has no `intdiv0` either.
    "wc": 1,  # It loads an extension that gawk does not ship.
}


def rawk(path, *options):
    env = {"LC_ALL": "C", "AWKPATH": f"{path.parent}:{SUITES}/gawk-library/lib"}
    return subprocess.run([RAWK, *options, "-f", path], env=env, stdin=subprocess.DEVNULL, capture_output=True, timeout=60)


def own_line_comments(text):
    lines = text.replace(b"\\n\\\n", b"").replace(b'"\\\n', b"").split(b"\n")  # A string may go on in the next line.
    return collections.Counter(line.strip() for line in lines if line.lstrip().startswith(b"#"))


def bytecode(path: pathlib.Path) -> bytes:
    """The listing, with global slots renumbered by first use. A warning's text holds its file and line, which formatting
    changes, so all such constants count as one slot."""
    listing = rawk(path, "--dump-bytecode").stdout
    located = rb'\b(G\d+) is "[^" ]*:\d+: warning:'
    numbers = dict.fromkeys(re.findall(located, listing), 0)
    listing = re.sub(located, rb'\1 is "warning:', listing)
    listing = re.sub(rb"\bG\d+", lambda slot: b"G%d" % numbers.setdefault(slot[0], len(set(numbers.values())) + 1), listing)
    return re.sub(rb"(?m)^(.*?\S) +(?=G\d+ is )", rb"\1 ", listing)


def formatting_fault(path, scratch):
    """None if all is well."""
    formatted = rawk(path, "-o-").stdout
    scratch.write_bytes(formatted)
    if bytecode(scratch) != bytecode(path):
        return "its bytecode changes"
    if rawk(scratch, "-o-").stdout != formatted:
        return "it changes when it is formatted again"
    if any(formatted.count(comment) < count for comment, count in own_line_comments(path.read_bytes()).items()):
        return "it loses a comment"
    return None


def main():
    library = sorted(SUITES.glob("gawk-library/*/*.awk"))
    onetrue = [path for pattern in ("t.*", "p.*", "tt.*", "*.awk") for path in sorted(SUITES.glob(f"onetrue/{pattern}"))]
    programs = [*sorted(SUITES.glob("gawk/*.awk")), *onetrue, *library]
    programs = [path for path in programs if rawk(path, "--dump-bytecode").returncode == 0]
    with tempfile.TemporaryDirectory() as folder:
        faults = [(path, formatting_fault(path, pathlib.Path(folder, "formatted.awk"))) for path in programs]
    checked = [path for path in library if path.parent.name in ("lib", "prog")]
    for path in checked:
        said = re.findall(r"^rawk: .*", rawk(path, "--check", *shlex.split(GIVEN.get(path.stem, ""))).stderr.decode(), re.M)
        if len(said) != FINDINGS.get(path.stem, 0):
            faults.append((path, f"--check says {said}"))
    faults = [f"{path.relative_to(SUITES)}: {fault}" for path, fault in faults if fault]
    print(*faults, f"{len(programs)} programs formatted, {len(checked)} checked, {len(faults)} faults", sep="\n")
    return 1 if faults or not programs or not checked else 0


if __name__ == "__main__":
    SUITES, RAWK = pathlib.Path(sys.argv[1]).resolve(), os.path.abspath(sys.argv[2])
    sys.exit(main())
