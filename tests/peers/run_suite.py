#!/usr/bin/env python3
"""Run a peer's test programs under an awk and under reference awks, and compare.

    run_suite.py gawk GAWK_TEST_DIR AWK REFERENCE...
    run_suite.py onetrue ONETRUE_TESTDIR AWK REFERENCE...

A test passes when standard output, and success or failure, agree with any reference.
Message wording is not compared. A program that uses for-in may order lines differently.
Tests of features out of scope are left out, and so are those on which the first
reference disagrees with itself. Tests run in a scratch copy of the folder.

known_differences.txt lists the tests that must fail, so that the list stays exact.
Variables whose names start with RAWK_ are passed on.
"""
import os
import pathlib
import re
import shlex
import shutil
import subprocess
import sys
import tempfile

OUT_OF_SCOPE = re.compile(
    r"--debug|--pretty-print|--profile|--bignum| -M |--lint|GAWK_PERSIST|@load|/inet|\brand *\(|"
    r"dc(n)?gettext|bindtextdomain|TEXTDOMAIN|\bLINT\b|PROCINFO\[\"(identifiers|version)")


def gawk_tests(folder):
    for name, recipe in re.findall(r"^([\w-]+):\n((?:\t.*\n)+)", (folder / "Maketests").read_text(), re.M):
        call = re.search(r"\$\(AWK\) -f \$@\.awk([^<>]*)(<?)", recipe)
        locale = re.search(r"GAWKLOCALE=([\w.-]+);", recipe)
        locale = locale[1] if locale else "C"
        if call and (locale == "C" or locale == "en_US.UTF-8"):
            yield (f"{name}.awk", [*shlex.split(call[1]), "-f", f"{name}.awk"],
                   f"{name}.in" if call[2] else os.devnull, locale.replace("en_US", "C"))


def onetrue_tests(folder):
    for program in sorted([*folder.glob("t.*"), *folder.glob("p.*")]):
        data = ["test.data"] if program.name[0] == "t" else ["test.countries"] * 2
        yield program.name, ["-f", program.name, *data], os.devnull, "C"


def outcome(awk, args, stdin, locale, folder):
    env = {"PATH": os.environ["PATH"], "LC_ALL": locale, "AWKPATH": ".", "TZ": "UTC"}
    env.update((name, value) for name, value in os.environ.items() if name.startswith("RAWK_"))
    with open(folder / stdin, "rb") as source:
        try:
            done = subprocess.run(["awk", *args], executable=awk, cwd=folder, env=env, stdin=source,
                                  stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, timeout=20)
        except subprocess.TimeoutExpired:
            return b"", "time-out"
    crashed = done.returncode < 0 or done.returncode == 101
    return done.stdout, "crash" if crashed else "failure" if done.returncode else "success"


def main():
    kind, source, *names = sys.argv[1:]
    awk, *references = [os.path.abspath(shutil.which(name) or sys.exit(f"no such awk: {name}")) for name in names]
    passed, failed, skipped = 0, [], []
    with tempfile.TemporaryDirectory() as scratch:
        folder = pathlib.Path(shutil.copytree(source, f"{scratch}/suite"))
        for program, *call in list({"gawk": gawk_tests, "onetrue": onetrue_tests}[kind](folder)):
            text = (folder / program).read_text("latin-1")
            if OUT_OF_SCOPE.search(f"{text} {' '.join(call[0])} "):
                skipped.append(program)
                continue
            expected = [outcome(reference, *call, folder) for reference in references]
            if outcome(references[0], *call, folder) != expected[0]:
                skipped.append(program)
                continue
            unordered = re.search(r"for *\( *\w+ +in\b", text)
            shape = (lambda out: sorted(out.split(b"\n"))) if unordered else bytes
            out, status = outcome(awk, *call, folder)
            if any((shape(out), status) == (shape(right), end) for right, end in expected):
                passed += 1
            else:
                failed.append(program + (f"({status})" if status in ("crash", "time-out") else ""))
    rows = [row.split() for row in pathlib.Path(__file__).with_name("known_differences.txt").read_text().splitlines()]
    known = {row[1] for row in rows if row[:1] == [kind] and (kind != "gawk" or row[1].endswith(".awk"))} - set(skipped)
    unexpected, mended = sorted(set(failed) - known), sorted(known - set(failed))
    for label, programs in ("known differences", sorted(known)), ("FAILED", unexpected), ("listed, but passed", mended):
        if programs:
            print(f"{label}: {' '.join(programs)}")
    print(f"{kind} suite: {passed} of {passed + len(failed)} agree, {len(skipped)} left out")
    return 1 if unexpected or mended or not passed else 0


if __name__ == "__main__":
    sys.exit(main())
