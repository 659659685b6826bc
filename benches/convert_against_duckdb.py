#!/usr/bin/env python3
"""convert_against_duckdb.py RAWK DATA THREADS [BAR]: race the conversions between CSV and JSON Lines against DuckDB.

DATA is the folder that gen_data.py fills. Both get the same number of threads and write to a file. DuckDB (pip install
duckdb) is timed inside a warm process, and rawk as a whole command. The outputs must hold the same rows. With BAR, fails
unless rawk is that many times as fast on each.
"""

import os
import pathlib
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial

import duckdb  # type: ignore[import-not-found, unused-ignore]

RUNS = 5
READERS = {"csv": "read_csv", "jsonl": "read_ndjson"}
WRITERS = {"csv": "(format csv)", "jsonl": "(format json)"}


def best_times(action: Callable[[], object]) -> tuple[float, float]:
    """The least wall time and the least CPU time of several runs, with that of child processes."""
    walls, cpus = [], []
    for _ in range(RUNS):
        wall, cpu = time.perf_counter(), sum(os.times()[:4])
        action()
        walls.append(time.perf_counter() - wall)
        cpus.append(sum(os.times()[:4]) - cpu)
    return min(walls), min(cpus)


def run_to_file(command: list[str], output: pathlib.Path) -> None:
    with output.open("wb") as file:
        subprocess.run(command, stdout=file, check=True)


def main() -> int:
    rawk, data, threads, *bar = sys.argv[1:]
    database = duckdb.connect(config={"threads": int(threads)})
    ratios = []
    print(f"{'':14}{'rawk':>8}{'CPU':>8}{'DuckDB':>8}{'CPU':>8}")
    with tempfile.TemporaryDirectory() as folder:
        # The second conversion reads what the first has written.
        file = pathlib.Path(data, "named.csv")
        for source, target in [("csv", "jsonl"), ("jsonl", "csv")]:
            ours, theirs = (pathlib.Path(folder, f"{name}.{target}") for name in ("ours", "theirs"))
            command = [rawk, "-j", threads, "--from", source, "--to", target, "1", str(file)]
            query = f"copy (from {READERS[source]}('{file}')) to '{theirs}' {WRITERS[target]}"
            our_wall, our_cpu = best_times(partial(run_to_file, command, ours))
            their_wall, their_cpu = best_times(partial(database.execute, query))
            digests = [
                database.execute(f"select count(*), sum(hash(t)) from {READERS[target]}('{output}') t").fetchall()
                for output in (ours, theirs)
            ]
            ratios.append(their_wall / our_wall if digests[0] == digests[1] else 0.0)
            verdict = f"{ratios[-1]:8.2f}x" if ratios[-1] else "  wrong result"
            print(
                f"{source + ' to ' + target:14}{our_wall:8.3f}{our_cpu:8.2f}{their_wall:8.3f}{their_cpu:8.2f}{verdict}"
            )
            file = ours
    print(f"worst {min(ratios):.2f}x DuckDB, with {threads} threads")
    return 1 if min(ratios) <= float(bar[0] if bar else 0) else 0


if __name__ == "__main__":
    sys.exit(main())
