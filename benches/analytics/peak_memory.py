#!/usr/bin/env python3
"""Compare the peak memory of rawk, DuckDB and Polars, in MB: peak_memory.py RAWK DATA QUERIES.toml [THREADS]

rawk's figure is that of its whole process, and needs GNU time. An engine's is the growth of a Python process that has
already loaded it.
"""

import multiprocessing
import os
import resource
import shlex
import subprocess
import sys
import tempfile
import tomllib

from race_engines import THREADS, contenders


def peak_of_rawk(rawk: str, query: dict[str, str]) -> int:
    command = ["time", "-f%M", rawk, "-j", THREADS, *shlex.split(query["rawk"])]
    report = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True).stderr
    return int(report.split()[-1]) // 1024


def growth_of_engine(engine: str, query: dict[str, str]) -> int:
    run = contenders("", query)[engine]
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    with tempfile.NamedTemporaryFile() as out:
        run(out.name)
    return (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) // 1024


def main() -> None:
    rawk = os.path.abspath(sys.argv[1])
    with open(sys.argv[3], "rb") as file:
        queries = tomllib.load(file)
    os.chdir(sys.argv[2])
    print(f"{'query':18}{'rawk':>8}{'duckdb':>8}{'polars':>8}")
    # A process runs one query, because its peak never falls.
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for name, query in queries.items():
            engines = [pool.apply(growth_of_engine, (engine, query)) for engine in ("duckdb", "polars")]
            print(f"{name:18}" + "".join(f"{peak:8}" for peak in [peak_of_rawk(rawk, query), *engines]), flush=True)


if __name__ == "__main__":
    main()
