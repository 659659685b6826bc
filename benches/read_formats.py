#!/usr/bin/env python3
"""read_formats.py RAWK DATA [BAR]: race the reading of each text format against Miller and jq.

DATA is the folder that gen_data.py has written. Its access log is converted once to each format, at 100 MB, in
DATA/formats. The query sums bytes by status, and the results must agree. Each command gets the best of five runs, and
a peer the best of two. With BAR, fails unless rawk is that many times as fast as the faster peer on each format.
"""

import json
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path

SIZE = 100_000_000
NAMES = ["host", "time", "method", "path", "status", "bytes", "agent"]
LINE = re.compile(r'(\S+) \S+ \S+ \[(\S+) .*?\] "(\S+) (\S+) .*?" (\d+) (\d+) ".*?" "(.*)"')
PROGRAM = '{ sum[@"status"] += @"bytes" } END { for (status in sum) print status, sum[status] }'
JQ_SUM = 'reduce {} as $row ({{}}; .[$row.status | tostring] += $row.bytes) | to_entries[] | "\\(.key) \\(.value)"'

Row = list[str]


def miller(options: str, status: str = "status", size: str = "bytes") -> list[str]:
    return ["mlr", *options.split(), "--onidx", "stats1", "-a", "sum", "-f", size, "-g", status]


def as_object(row: Row) -> dict[str, str | int]:
    return {name: int(cell) if cell.isdigit() else cell for name, cell in zip(NAMES, row, strict=True)}


def as_logfmt(row: Row) -> str:
    return " ".join(
        f'{name}="{cell}"' if " " in cell else f"{name}={cell}" for name, cell in zip(NAMES, row, strict=True)
    )


@dataclass(frozen=True)
class Format:
    """How to write a format, and the peers' commands that read it."""

    name: str
    peers: list[list[str]]
    # `None` for the access log, which is the source of the others.
    write: Callable[[Row], str] | None
    head: str = ""
    between: str = "\n"
    tail: str = "\n"


FORMATS = [
    Format("csv", [miller("--icsv")], lambda row: ",".join(row[:-1]) + f',"{row[-1]}"', ",".join(NAMES) + "\n"),
    Format("tsv", [miller("--itsv")], "\t".join, "\t".join(NAMES) + "\n"),
    Format(
        "jsonl",
        [miller("--ijsonl"), ["jq", "-rn", JQ_SUM.format("inputs")]],
        lambda row: json.dumps(as_object(row), separators=(",", ":")),
    ),
    Format(
        "json",
        [miller("--ijson"), ["jq", "-r", JQ_SUM.format(".[]")]],
        lambda row: json.dumps(as_object(row), indent=2),
        "[\n",
        ",\n",
        "\n]\n",
    ),
    Format("logfmt", [miller("--idkvp --ifs space")], as_logfmt),
    Format("access-log", [miller("--inidx --ifs space", "9", "10")], None),
    Format(
        "w3c",
        [miller("--inidx --ifs space --skip-comments", "5", "6")],
        lambda row: " ".join(cell.replace(" ", "+") for cell in row),
        "#Version: 1.0\n#Fields: " + " ".join(NAMES) + "\n",
    ),
]


def rows(log: Path) -> Iterator[Row]:
    for line in cycle(log.read_text(encoding="utf-8").splitlines()):
        if match := LINE.match(line):
            yield list(match.groups())


def input_for(form: Format, data: Path) -> Path:
    log, path = data / "access.log", data / "formats" / form.name
    if form.write is None:
        return log
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        lines, size = [], 0
        for row in rows(log):
            lines.append(form.write(row))
            size += len(lines[-1]) + len(form.between)
            if size >= SIZE:
                break
        path.write_text(form.head + form.between.join(lines) + form.tail, encoding="utf-8")
    return path


def best_of(rounds: int, command: list[str]) -> tuple[float, list[str]]:
    """The shortest time, and the sorted lines of the output."""
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        times.append(time.perf_counter() - start)
    return min(times), sorted(output.splitlines())


def main() -> int:
    rawk, data, *bar = sys.argv[1:]
    ratios = []
    for form in FORMATS:
        path = str(input_for(form, Path(data)))
        ours, expected = best_of(5, [rawk, "--from", form.name, PROGRAM, path])
        results = [(*best_of(2, [*peer, path]), peer[0]) for peer in form.peers]
        theirs, _, peer_name = min(results)
        agrees = all(output == expected for _, output, _ in results)
        ratios.append(theirs / ours if agrees else 0)
        verdict = f"{ratios[-1]:8.1f}x {peer_name}" if agrees else "  wrong result"
        print(f"{form.name:12}{ours:8.3f}{theirs:8.3f}{verdict}", flush=True)
    return 1 if min(ratios) <= float(bar[0] if bar else 0) else 0


if __name__ == "__main__":
    sys.exit(main())
