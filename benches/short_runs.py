#!/usr/bin/env python3
"""short_runs.py RAWK PEER [SOURCES]: race two awks on runs of a few milliseconds, as a build makes them.

The cases are an empty program, a generated script of 400 lines on two lines of input and, with SOURCES from
get_build_scripts.sh, real build scripts. The awks take turns, and their output must agree. Each row gives the median
wall times in milliseconds, and rawk's speed over the peer's.
"""

import os
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROUNDS = 200
ENVIRONMENT = {**os.environ, "LC_ALL": "C.UTF-8"}
# Each command runs in SOURCES.
BUILD_SCRIPTS = {
    "e2fsprogs et_c": "-f e2fsprogs/lib/et/et_c.awk outfile=/dev/stdout e2fsprogs/lib/ss/ss_err.et",
    "e2fsprogs et_h": "-f e2fsprogs/lib/et/et_h.awk outfile=/dev/stdout e2fsprogs/lib/ext2fs/ext2_err.et.in",
    "gcc opt-gather": "-f gcc/gcc/opt-gather.awk gcc/gcc/lto/lang.opt",
    "gcc parsecpu": "-v cmd=headers -f gcc/gcc/config/arm/parsecpu.awk gcc/gcc/config/arm/arm-cpus.in",
    "linux cpucaps": "-f linux/arch/arm64/tools/gen-cpucaps.awk linux/arch/arm64/tools/cpucaps",
    "linux mach-types": "-f linux/arch/arm/tools/gen-mach-types linux/arch/arm/tools/mach-types",
    "linux sysreg": "-f linux/arch/arm64/tools/gen-sysreg.awk linux/arch/arm64/tools/sysreg",
    "linux unroll": "-v N=4 -f linux/lib/raid6/unroll.awk linux/lib/raid6/int.uc",
    "ncurses codes": "-f ncurses/ncurses/tinfo/MKcodes.awk bigstrings=1 ncurses/include/Caps",
    "ncurses names": "-f ncurses/ncurses/tinfo/MKnames.awk bigstrings=1 ncurses/include/Caps",
    "ncurses unctrl": "-f ncurses/ncurses/base/MKunctrl.awk bigstrings=1 /dev/null",
    "tzdata checklinks": "-f tzdata/checklinks.awk tzdata/backward tzdata/etcetera",
    "tzdata leapseconds": "-f tzdata/leapseconds.awk tzdata/leap-seconds.list",
    "tzdata ziguard": "-v DATAFORM=main -f tzdata/ziguard.awk tzdata/etcetera",
}
RULE = r"""function emitN(name, n,   k, out) {
    for (k = 1; k <= n; k++) out = out sprintf("%s_%d, ", name, k)
    return out
}
/^[ \t]*kindN[ \t]+[A-Za-z_][A-Za-z0-9_]*/ {
    if ($2 in seen) { print "twice: " $2; exit 1 }
    seen[$2] = NR; print "#define " toupper($2), emitN($2, NF); next
}
"""


def write_long_script(folder: Path) -> list[str]:
    """Writes the generated case, and returns its arguments."""
    rules = (RULE.replace("emitN", f"emit{n}").replace("kindN", f"kind{n}") for n in range(1, 51))
    (folder / "rules.awk").write_text("".join(rules))
    (folder / "input").write_text("kind7 alpha 1\nkind31 beta 2 3\n")
    return ["-f", str(folder / "rules.awk"), str(folder / "input")]


def milliseconds(command: list[str]) -> float:
    # `subprocess` takes about as long as these runs do.
    discard = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
    start = time.perf_counter()
    os.waitpid(os.posix_spawn(command[0], command, ENVIRONMENT, file_actions=discard), 0)
    return 1000 * (time.perf_counter() - start)


def race(name: str, awks: list[str], arguments: list[str]) -> float:
    """Prints one row, and returns its ratio."""
    ours, theirs = (
        subprocess.run([awk, *arguments], env=ENVIRONMENT, capture_output=True, check=False) for awk in awks
    )
    if sorted(ours.stdout.splitlines()) != sorted(theirs.stdout.splitlines()) or ours.returncode != theirs.returncode:
        sys.exit(f"{name}: the awks disagree")
    rounds = [[milliseconds([awk, *arguments]) for awk in awks] for _ in range(ROUNDS)]
    rawk, peer = (statistics.median(times[index] for times in rounds) for index in (0, 1))
    print(f"{name:20}{rawk:8.2f}{peer:8.2f}{peer / rawk:8.2f}x", flush=True)
    return peer / rawk


def main() -> None:
    awks = [os.path.abspath(shutil.which(awk) or awk) for awk in sys.argv[1:3]]
    race("empty", awks, ["BEGIN { x = 1 }"])
    with tempfile.TemporaryDirectory() as folder:
        race("long script", awks, write_long_script(Path(folder)))
    if len(sys.argv) > 3:
        os.chdir(sys.argv[3])
        ratios = [race(name, awks, shlex.split(command)) for name, command in BUILD_SCRIPTS.items()]
        print(f"build scripts: geometric mean {statistics.geometric_mean(ratios):.2f}x, least {min(ratios):.2f}x")


if __name__ == "__main__":
    main()
