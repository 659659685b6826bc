#!/usr/bin/env python3
"""Run gawk's own test suite against another awk.

usage: run_gawk_tests.py TEST-FOLDER AWK ORACLE [--work DIR] [--only NAME...]

TEST-FOLDER is gawk's test/ folder, as get_suites.sh unpacks it or in a built source tree. It is only read. Needs make.
Every recipe of Makefile.am and Maketests is run by make, so special command lines are kept. Three passes:
  stock   the oracle, recipes unchanged: a test counts only if the oracle matches its .ok file
  oracle  the oracle, with standard error set aside
  tested  AWK, with standard error set aside
A test agrees when the last two give the same standard output, exit status and compared files.
A test that differs must have its reason in known_differences.txt, unless it is of a feature that rawk leaves out.
Tests that name a network connection are never run. Set LOCPATH if en_US.UTF-8 is not installed.
The outputs stay in WORK/{oracle,tested}/NAME.{out,err}; the verdicts in WORK/results.tsv.
"""
import argparse
import collections
import os
import pathlib
import re
import shutil
import signal
import subprocess
import tempfile

GROUPS = "BASIC_TESTS UNIX_TESTS GAWK_EXT_TESTS MACHINE_TESTS LOCALE_CHARSET_TESTS SHLIB_TESTS NEED_MPFR NEED_PMA".split()
LEFT_OUT = {"persistent memory", "extension fork", "extension revoutput", "extension revtwoway"}
# Stands in for cmp: keeps the file that the test made, and notes whether it was the expected one.
COMPARE = """#!/bin/sh
{ echo "== $2"; cat "$2"; } >>"$RESULT.out" 2>/dev/null
if cmp -s "$1" "$2"; then echo "same $2" >>"$RESULT.cmp"; else echo "differs $2" >>"$RESULT.cmp"; exit 1; fi
"""


def read(path):
    return path.read_text(errors="replace") if path.exists() else ""


def parse(folder):
    """The groups of tests, and each test's recipe."""
    text = read(folder / "Makefile.am") + read(folder / "Maketests")
    lists = {k: v.split() for k, v in re.findall(r"^(\w+) =(.*)$", text.replace("\\\n", " "), re.M)}
    recipes = dict(re.findall(r"^([\w.-]+)::?[^\n=]*\n((?:\t.*\n)+)", text, re.M))
    return lists, recipes


def source_of(folder, name):
    text = read(folder / f"{name}.awk") + read(folder / f"{name}.sh")
    return re.sub(r"(?m)^\s*#.*", "", text)


def feature_of(name, recipe, source):
    """The optional part of gawk that a test asks for, or "core"."""
    both = recipe + source
    loads = re.findall(r'@load\s+"(\w+)"', source) + re.findall(r"\$\(AWK\).* (?:-l ?|--load )(\w+)", recipe)
    if name == "testext":
        loads = [name]
    if " -M " in recipe:
        return "-M"
    if loads and "--pretty" not in recipe:
        return "extension " + "+".join(sorted(set(loads)))
    for feature, pattern, text in [
        ("persistent memory", "GAWK_PERSIST_FILE", recipe),
        ("debugger", r"--debug| -D ", recipe),
        ("profiler, pretty-printer", r"--profile|--pretty", recipe),
        ("gettext", r"--gen-pot|\b(bindtextdomain|dcn?gettext) ?\(", both),
        ("lint", r"--lint|\bLINT *=", both),
        ("locale", r"iso8859|%'|--use-lc-numeric", both),
    ]:
        if re.search(pattern, text):
            return feature
    return "core"


def prepare(place, folder, awk):
    shutil.rmtree(place, ignore_errors=True)
    tree = place / "tree"
    shutil.copytree(folder, tree / "test", symlinks=True)
    (tree / "gawk").symlink_to(awk)
    for name in ("extension", "awklib", "gawkapi.o"):
        if (folder.parent / name).is_dir():
            (tree / name).symlink_to(folder.parent / name)
        elif (folder.parent / name).exists():
            shutil.copy(folder.parent / name, tree)
    if not (tree / "extension").exists():
        (tree / "extension").mkdir()
        (tree / "extension/.libs").symlink_to(next(pathlib.Path("/usr/lib").glob("*/gawk")))
    (place / "compare").write_text(COMPARE)
    (place / "compare").chmod(0o755)


def run(place, name, recipe, split_errors):
    test, result = place / "tree/test", place / name
    if split_errors:
        recipe = recipe.replace("2>&1", '2>>"$$RESULT.err"')
    if name == "pma":
        with open(test / "test.pma", "wb") as heap:
            heap.truncate(4096000)
    (place / "one.mk").write_text(
        f"srcdir = .\ntop_srcdir = ..\nabs_srcdir = {test}\nabs_builddir = {test}\nabs_top_builddir = {test.parent}\n"
        f"PATH_SEPARATOR = :\nCMP = {place}/compare\nCMP_S = $(CMP)\nRM = rm\nSORT = sort\nSORT2 = LC_ALL=C sort\n"
        "DATE = date\nAWKPROG = ../gawk\nLOCALES = LANGUAGE= LC_ALL=$${GAWKLOCALE:-C} LANG=$${GAWKLOCALE:-C}\n"
        "AWK = $(LOCALES) AWKLIBPATH=../extension/.libs $(AWKPROG)\n"
        f".PHONY: {name}\n{name}:\n{recipe}")
    env = {**{k: v for k, v in os.environ.items() if k != "AWK"}, "RESULT": str(result)}
    with open(f"{result}.err", "ab") as errors:
        child = subprocess.Popen(["make", "-rs", "-f", place / "one.mk", name], cwd=test, env=env,
                                 stdin=subprocess.DEVNULL, stdout=errors, stderr=errors, start_new_session=True)
        try:
            child.wait(30)
        except subprocess.TimeoutExpired:
            os.killpg(child.pid, signal.SIGKILL)
            child.wait()
            return False, b"timed out"
    verdicts = dict(reversed(line.split(" ", 1)) for line in read(pathlib.Path(f"{result}.cmp")).splitlines())
    left = test / f"_{name}"
    out = pathlib.Path(f"{result}.out")
    if not out.exists() and left.exists():
        shutil.copy(left, out)
    passed = all(v == "same" for v in verdicts.values()) if verdicts else not left.exists()
    output = out.read_bytes() if out.exists() else b""
    return passed, output.replace(bytes(place), b"PLACE")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    for name in ("folder", "awk", "oracle"):
        parser.add_argument(name)
    parser.add_argument("--work")
    parser.add_argument("--only", nargs="+")
    args = parser.parse_args()
    folder = pathlib.Path(args.folder).resolve()
    work = pathlib.Path(args.work or tempfile.mkdtemp(prefix="gawk-tests-")).resolve()
    lists, recipes = parse(folder)
    for label, awk in (("stock", args.oracle), ("oracle", args.oracle), ("tested", args.awk)):
        prepare(work / label, folder, os.path.abspath(shutil.which(awk)))

    table, rows = collections.defaultdict(lambda: ([], [])), []
    for name in args.only or dict.fromkeys(n for group in GROUPS for n in lists.get(group, [])):
        recipe, source = recipes[name], source_of(folder, name)
        feature = feature_of(name, recipe, source)
        if "/inet" in recipe + source:
            verdict = "skipped: network"
        elif "[ -t 0 ]" in recipe:
            verdict = "skipped: needs a terminal"
        elif not run(work / "stock", name, recipe, False)[0]:
            verdict = "skipped: the oracle fails it"
        else:
            oracle_passed, expected = run(work / "oracle", name, recipe, True)
            passed, got = run(work / "tested", name, recipe, True)
            # A test that makes its own .ok file (the time of day, inode numbers) can pass without giving the same bytes.
            agrees = got == expected or (name in ("strftime", "readdir") and passed and oracle_passed)
            # One that keeps no output passes also when the awk printed nothing; its messages must be absent too.
            if not expected:
                agrees = agrees and read(work / f"tested/{name}.err") == read(work / f"oracle/{name}.err")
            verdict = "agrees" if agrees else "differs"
            table[feature][not agrees].append(name)
        rows.append((name, feature, verdict))
    (work / "results.tsv").write_text("".join("\t".join(row) + "\n" for row in rows))

    for feature, (good, bad) in sorted(table.items()):
        print(f"{feature}: {len(good)} of {len(good) + len(bad)}" + (f"; differ: {' '.join(bad)}" if bad else ""))
    for name, _, verdict in rows:
        if verdict.startswith("skipped"):
            print(name, verdict)
    counts = collections.Counter(row[2] for row in rows)
    print(f"all: {counts['agrees']} of {counts['agrees'] + counts['differs']}; details in {work}")
    listed = read(pathlib.Path(__file__).with_name("known_differences.txt"))
    known = set(re.findall(r"^gawk ([\w-]+)", listed, re.M))
    unexplained = [name for feature, (_, bad) in table.items() if feature not in LEFT_OUT for name in bad if name not in known]
    if unexplained:
        print("unexplained:", *unexplained)
    return 1 if unexplained else 0


if __name__ == "__main__":
    raise SystemExit(main())
