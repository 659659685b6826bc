#!/usr/bin/env python3
"""Checks that rawk reads Parquet files as pyarrow does.

Usage: check_parquet.py RAWK [FOLDER...]

It writes a table of every logical type with each codec, page version and encoding, and also reads each Parquet file in
the folders. Every value of rawk's JSON Lines must equal pyarrow's. An encrypted file must be refused by name.
"""

# mypy: disable-error-code="import-untyped,import-not-found"

import datetime
import decimal
import json
import math
import random
import struct
import subprocess
import sys
import tempfile
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

ROWS = 3000
UNIT_DIGITS = {"s": 0, "ms": 3, "us": 6, "ns": 9}
DAYS_PER_400_YEARS = 146_097
NON_FINITE = {"+nan": math.nan, "+inf": math.inf, "-inf": -math.inf}
TEXTS = [
    "",
    "a",
    "007",
    "12",
    "true",
    "null",
    "[1]",
    'say "x"',
    "a,b",
    "two\nlines",
    "cr\r",
    " pad ",
    "東京",
    "\\",
    "\0",
]


def date_text(days: int) -> str:
    """Python's dates end at 9999, so this uses the calendar's period of 400 years."""
    periods, rest = divmod(days, DAYS_PER_400_YEARS)
    date = datetime.date(1970, 1, 1) + datetime.timedelta(rest)
    year = date.year + 400 * periods
    return f"{year:04}{date:-%m-%d}" if 0 <= year <= 9999 else f"{year:+05}{date:-%m-%d}"


def time_text(ticks: int, unit: str) -> str:
    digits = UNIT_DIGITS[unit]
    seconds, fraction = divmod(ticks, 10**digits)
    text = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return text + f".{fraction:0{digits}}".rstrip("0").rstrip(".")


def binary_text(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return "\\x" + data.hex()


def agrees(scalar: Any, found: Any) -> bool:
    """Whether rawk's JSON value is pyarrow's scalar. JSON objects are given as lists of pairs."""
    kind, types = scalar.type, pa.types
    if not scalar.is_valid or found is None:
        return not scalar.is_valid and found is None
    if types.is_map(kind):
        keys, items = scalar.values.flatten()
        texts = [key if isinstance(key, str) else json.dumps(key) for key in keys.to_pylist()]
        return texts == [key for key, _ in found] and all(map(agrees, items, [value for _, value in found]))
    if types.is_struct(kind):
        return list(scalar) == [key for key, _ in found] and all(agrees(scalar[key], value) for key, value in found)
    if types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind):
        return len(scalar) == len(found) and all(map(agrees, scalar.values, found))
    if types.is_floating(kind):
        number = NON_FINITE[found] if isinstance(found, str) else float(found)
        code = {16: "e", 32: "f", 64: "d"}[kind.bit_width]
        return bool(struct.unpack(code, struct.pack(code, number))[0] == scalar.as_py()) or (
            math.isnan(number) and math.isnan(scalar.as_py())
        )
    expected = plain_value(scalar)
    if isinstance(expected, decimal.Decimal):
        return not isinstance(found, str) and format(decimal.Decimal(found), "f") == format(expected, "f")
    return type(expected) is type(found) and bool(expected == found)


def plain_value(scalar: Any) -> Any:
    """What rawk should make of a scalar that is not null, nested or a float."""
    kind, types = scalar.type, pa.types
    if types.is_date32(kind):
        return date_text(scalar.value)
    if types.is_time(kind):
        return time_text(scalar.value, kind.unit)
    if types.is_timestamp(kind):
        days, ticks = divmod(scalar.value, 86_400 * 10 ** UNIT_DIGITS[kind.unit])
        return f"{date_text(days)}T{time_text(ticks, kind.unit)}{'Z' if kind.tz else ''}"
    if types.is_duration(kind):
        return scalar.value
    value = scalar.as_py()
    if isinstance(value, bytes):
        return binary_text(value)
    return str(value) if isinstance(value, uuid.UUID) else value


def problem_with(rawk: str, path: Path, jobs: int) -> str | None:
    command = [rawk, f"-j{jobs}", "--from", "parquet", "--to", "jsonl", "1", str(path)]
    run = subprocess.run(command, capture_output=True, timeout=300, check=False)
    message = run.stderr.decode()
    if path.suffix == ".encrypted":
        is_refused = run.returncode == 2 and path.name in message and "it is encrypted" in message
        return None if is_refused else f"it was not refused: {message}"
    if run.returncode != 0 or message:
        return f"status {run.returncode}: {message}"
    # In nanoseconds, pyarrow would overflow on the far dates that Spark writes.
    table = pq.read_table(path, coerce_int96_timestamp_unit="us")
    if path.name == "int96_from_spark.parquet":
        # pyarrow overflows on the last row even so. This is the value that Spark was given.
        table = pa.table({"a": [*table["a"][:-1], pa.scalar(9_089_380_393_200_000_000, pa.timestamp("us"))]})
    lines = run.stdout.splitlines()
    if len(lines) != table.num_rows:
        return f"{len(lines)} rows, not {table.num_rows}"
    rows = [json.loads(line, parse_float=decimal.Decimal, object_pairs_hook=list) for line in lines]
    for index, name in enumerate(table.column_names):
        for number, (scalar, row) in enumerate(zip(table.column(index), rows), 1):
            if row[index][0] != name or not agrees(scalar, row[index][1]):
                return f"row {number}, column {name}: {row[index]!r}, not {scalar.value if 'time' in str(scalar.type) else scalar!r}"
    return None


def random_table(rng: random.Random) -> Any:
    def maybe(make: Callable[[], Any]) -> Callable[[], Any]:
        return lambda: None if rng.random() < 0.15 else make()

    def some(make: Callable[[], Any]) -> Callable[[], Any]:
        return lambda: [make() for _ in range(rng.choice([0, 1, 2, 5]))]

    def signed(bits: int) -> Callable[[], int]:
        return lambda: rng.randrange(-(2 ** (bits - 1)), 2 ** (bits - 1)) >> rng.randrange(bits)

    def number() -> float:
        return rng.choice(
            [0.0, 1.0, 0.1, math.nan, math.inf, -math.inf, rng.uniform(-1, 1) * 10 ** rng.randint(-30, 30)]
        )

    def text() -> str:
        return rng.choice(TEXTS) * rng.choice([1, 1, 9]) + rng.choice(["", "", str(rng.random())])

    def fixed(precision: int, scale: int) -> Callable[[], decimal.Decimal]:
        return lambda: decimal.Decimal(f"{rng.choice('+-')}{rng.randrange(10 ** rng.randint(1, precision))}e-{scale}")

    point = pa.struct([("x", pa.float64()), ('a "b"', pa.list_(pa.string())), ("on", pa.date32())])

    def make_point() -> dict[str, Any]:
        return {"x": maybe(number)(), 'a "b"': maybe(some(maybe(text)))(), "on": maybe(signed(24))()}

    makers: list[tuple[Any, Callable[[], Any]]] = [
        (pa.bool_(), lambda: rng.random() < 0.5),
        (pa.null(), lambda: None),
        *[(getattr(pa, f"int{bits}")(), signed(bits)) for bits in (8, 16, 32, 64)],
        (pa.uint8(), lambda: rng.getrandbits(8)),
        (pa.uint32(), lambda: rng.getrandbits(32)),
        (pa.uint64(), lambda: rng.getrandbits(64)),
        (pa.float16(), lambda: rng.uniform(-100, 100)),
        (pa.float32(), number),
        (pa.float64(), number),
        (pa.decimal128(9, 2), fixed(9, 2)),
        (pa.decimal128(18, 0), fixed(18, 0)),
        (pa.decimal128(38, 30), fixed(38, 30)),
        (pa.decimal256(76, 10), fixed(76, 10)),
        (pa.date32(), signed(32)),
        (pa.time32("ms"), lambda: rng.randrange(86_400 * 10**3)),
        (pa.time64("us"), lambda: rng.randrange(86_400 * 10**6)),
        (pa.time64("ns"), lambda: rng.randrange(86_400 * 10**9)),
        *[(pa.timestamp(unit, zone), signed(64)) for unit in ("ms", "us", "ns") for zone in (None, "UTC")],
        (pa.duration("us"), signed(64)),
        (pa.string(), text),
        (pa.dictionary(pa.int32(), pa.string()), text),
        (pa.binary(), lambda: rng.randbytes(rng.randrange(4))),
        (pa.binary(3), lambda: rng.randbytes(3)),
        (pa.uuid(), lambda: rng.randbytes(16)),
        (pa.list_(pa.int64()), some(maybe(signed(64)))),
        (pa.list_(pa.list_(pa.bool_())), some(maybe(some(maybe(lambda: rng.random() < 0.5))))),
        (point, make_point),
        (pa.list_(point), some(maybe(make_point))),
        (pa.map_(pa.string(), point), some(lambda: (text(), maybe(make_point)()))),
        (pa.map_(pa.int32(), pa.binary()), some(lambda: (signed(32)(), rng.randbytes(2)))),
    ]
    columns = {
        f"c{index}": pa.array([maybe(make)() for _ in range(ROWS)], kind) for index, (kind, make) in enumerate(makers)
    }
    table = pa.table(columns)
    return table.append_column(pa.field("required", pa.int64(), nullable=False), pa.array(range(ROWS)))


def written_files(folder: Path) -> Iterator[Path]:
    table = random_table(random.Random(1))

    def encodings(*choices: tuple[Callable[[Any], bool], str]) -> dict[str, Any]:
        chosen = {field.name: encoding for field in table.schema for fits, encoding in choices if fits(field.type)}
        return {"use_dictionary": False, "column_encoding": chosen}

    variants: dict[str, dict[str, Any]] = {
        **{codec: {"compression": codec} for codec in ("none", "snappy", "gzip", "brotli", "zstd", "lz4")},
        "plain": {"use_dictionary": False, "store_decimal_as_integer": True},
        "small-pages": {"data_page_size": 100, "write_batch_size": 7, "dictionary_pagesize_limit": 500},
        "version-2": {"data_page_version": "2.0", "data_page_size": 2000, "write_page_checksum": True},
        "row-groups": {"row_group_size": 170, "use_compliant_nested_type": False},
        "delta": encodings((pa.types.is_integer, "DELTA_BINARY_PACKED"), (pa.types.is_string, "DELTA_BYTE_ARRAY")),
        "split": encodings(
            (pa.types.is_floating, "BYTE_STREAM_SPLIT"), (pa.types.is_string, "DELTA_LENGTH_BYTE_ARRAY")
        ),
    }
    for name, options in variants.items():
        pq.write_table(table, folder / f"{name}.parquet", **options)
    pq.write_table(table.slice(0, 0), folder / "no-rows.parquet")
    pq.write_table(pa.table({"only": ["a", None, "", None]}), folder / "one-column.parquet")
    stamps = pa.table({"t": pa.array([0, -1, 1_772_353_800_250_000, None], pa.timestamp("us"))})
    pq.write_table(stamps, folder / "int96.parquet", use_deprecated_int96_timestamps=True)
    yield from sorted(folder.iterdir())


def main() -> int:
    rawk, *folders = sys.argv[1:]
    failures = 0
    with tempfile.TemporaryDirectory() as scratch:
        given = [path for folder in folders for path in sorted(Path(folder).glob("*.parquet*"))]
        paths = [*written_files(Path(scratch)), *given]
        for index, path in enumerate(paths):
            if problem := problem_with(rawk, path, jobs=1 + index % 3):
                print(f"{path.name}: {problem}")
                failures += 1
    print(f"{len(paths) - failures} of {len(paths)} Parquet files agree with pyarrow")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
