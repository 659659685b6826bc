#!/usr/bin/env python3
"""serial_share.py RAWK DATA: for each program in everyday/, the share of CPU time that must run on one thread.

With RAWK_THREAD_TIMES set, rawk reports the CPU time that its threads spend running chunks and waiting for them. All
the rest counts as serial: start-up, reading a stream, decompressing, merging and END.
"""
import glob
import os
import pathlib
import statistics
import subprocess
import sys
import tempfile
import time

ROUNDS = 3


def run(command, inputs, piped):
    """Returns the wall time, and rawk's CPU time that is serial and that is in chunks."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        cat = subprocess.Popen(["cat", *inputs], stdout=subprocess.PIPE) if piped else None
        rawk = subprocess.Popen(
            command + ([] if piped else inputs),
            stdin=cat and cat.stdout,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            cwd=folder,
            env={**os.environ, "RAWK_THREAD_TIMES": "1"},
        )
        reports = [line.split() for line in rawk.stderr]
        usage = os.wait4(rawk.pid, 0)[2]
        wall = time.perf_counter() - start
    chunks, waiting = (sum(float(report[at]) for report in reports) for at in (-3, -1))
    return wall, usage.ru_utime + usage.ru_stime - chunks - waiting, chunks


def main():
    rawk, data = (os.path.abspath(argument) for argument in sys.argv[1:])
    shares = []
    for program in sorted((pathlib.Path(__file__).resolve().parent / "everyday").glob("*.awk")):
        words = program.read_text().splitlines()[0].split()[1:]
        header = dict(word.partition("=")[::2] for word in words)
        inputs = [path for name in header["input"].split(",") for path in sorted(glob.glob(f"{data}/{name}"))]
        command = [*filter(None, header.get("flags", "").split(",")), "-f", program]
        _, serial, chunks = min(run([rawk, "-j2", *command], inputs, "piped" in header) for _ in range(ROUNDS))
        shares.append(serial / (serial + chunks))
        print(f"{program.stem:18}{shares[-1]:7.1%}")
    print(f"{'median':18}{statistics.median(shares):7.1%}")


if __name__ == "__main__":
    main()
