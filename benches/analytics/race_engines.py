#!/usr/bin/env python3
"""Race rawk against DuckDB and Polars: race_engines.py RAWK DATA QUERIES.toml [THREADS] [RUNS]

Each query has rawk's arguments, and the SQL that both engines run. Every contender reads the files in DATA and writes
CSV to a file. The engines are timed inside a warm process, and rawk as a whole command. The rows must agree.
The last line gives rawk's speed over the faster engine. A query that rawk cannot run is left out, and named.
"""

import math
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from collections.abc import Callable

THREADS = sys.argv[4] if len(sys.argv) > 4 else "2"
os.environ["POLARS_MAX_THREADS"] = THREADS

import duckdb
import polars as pl

LOG_COLUMNS = ["host", "ident", "login", "time", "offset", "request", "status", "bytes", "referer", "agent"]
# For each name that the SQL uses: how DuckDB reads it, and how Polars does.
SOURCES: dict[str, tuple[str, Callable[[], pl.LazyFrame]]] = {
    "groups": ("'groups.csv'", lambda: pl.scan_csv("groups.csv")),
    "packed": ("'groups.parquet'", lambda: pl.scan_parquet("groups.parquet")),
    "lhs": ("'left.csv'", lambda: pl.scan_csv("left.csv")),
    "rhs": ("'right.csv'", lambda: pl.scan_csv("right.csv")),
    "readings": (
        "read_csv('readings.txt', delim=';', header=false, columns={'station': 'text', 't': 'double'})",
        lambda: pl.scan_csv("readings.txt", separator=";", has_header=False, new_columns=["station", "t"]),
    ),
    "web": (
        f"read_csv('web.log', delim=' ', header=false, names={LOG_COLUMNS})",
        lambda: pl.scan_csv("web.log", separator=" ", has_header=False, new_columns=LOG_COLUMNS),
    ),
}


def contenders(rawk: str, query: dict[str, str]) -> dict[str, Callable[[str], object]]:
    """For each contender, a function that writes the query's result to a path."""
    database = duckdb.connect(config={"threads": int(THREADS), "autoinstall_known_extensions": False})
    database.execute("set enable_progress_bar = false")
    used = {name: source for name, source in SOURCES.items() if "{" + name + "}" in query["sql"]}
    for_duckdb = query["sql"].format(**{name: source[0] for name, source in used.items()})
    for_polars = query["sql"].format(**{name: name for name in used})

    def run_rawk(path: str) -> None:
        with open(path, "wb") as out:
            command = [rawk, "-j", THREADS, *shlex.split(query["rawk"])]
            subprocess.run(command, stdout=out, stderr=subprocess.DEVNULL, check=True)

    def run_polars(path: str) -> None:
        frames = {name: source[1]() for name, source in used.items()}
        pl.SQLContext(frames).execute(for_polars).sink_csv(path)

    return {
        "rawk": run_rawk,
        "duckdb": lambda path: database.execute(f"copy ({for_duckdb}) to '{path}' (format csv)"),
        "polars": run_polars,
    }


def agree(ours: str, theirs: str, is_ordered: bool) -> bool:
    a, b = (pl.read_csv(path, infer_schema_length=10_000) for path in (ours, theirs))
    if a.shape != b.shape:
        return False
    if not is_ordered:
        a, b = a.sort(a.columns), b.sort(b.columns)
    return all(
        ((x - y).abs() <= 1e-5 * y.abs()).all() if y.dtype.is_float() else x.equals(y)
        for x, y in zip(a.get_columns(), b.get_columns(), strict=True)
    )


def race(rawk: str, query: dict[str, str], runs: int) -> dict[str, float]:
    """Return each contender's best time. rawk has none if it fails or is wrong."""
    best: dict[str, float] = {}
    with tempfile.TemporaryDirectory() as folder:
        runners = contenders(rawk, query)
        for _ in range(runs):
            for name, run in runners.items():
                start = time.perf_counter()
                try:
                    run(f"{folder}/{name}")
                except subprocess.CalledProcessError:
                    continue
                best[name] = min(best.get(name, math.inf), time.perf_counter() - start)
        if "rawk" in best and not agree(f"{folder}/rawk", f"{folder}/duckdb", "order by" in query["sql"]):
            del best["rawk"]
    return best


def main() -> int:
    rawk = os.path.abspath(sys.argv[1])
    with open(sys.argv[3], "rb") as file:
        queries = tomllib.load(file)
    runs = int(sys.argv[5]) if len(sys.argv) > 5 else 3
    os.chdir(sys.argv[2])
    ratios, failed = {}, []
    print(f"{'query':18}{'rawk':>8}{'duckdb':>8}{'polars':>8}{'speed-up':>10}")
    for name, query in queries.items():
        best = race(rawk, query, runs)
        times = "".join(f"{best.get(contender, math.nan):8.3f}" for contender in ("rawk", "duckdb", "polars"))
        if "rawk" in best:
            ratios[name] = min(best["duckdb"], best["polars"]) / best["rawk"]
            print(f"{name:18}{times}{ratios[name]:10.2f}", flush=True)
        else:
            failed.append(name)
            print(f"{name:18}{times}  fails or is wrong", flush=True)
    mean = statistics.geometric_mean(ratios.values())
    worst = min(ratios, key=ratios.__getitem__)
    print(
        f"{mean:.2f}x the faster engine; worst {ratios[worst]:.2f}x on {worst}; not run: {', '.join(failed) or 'none'}"
    )
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
