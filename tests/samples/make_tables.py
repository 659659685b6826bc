#!/usr/bin/env python3
"""Writes the samples `types.parquet`, `cells.xlsx`, `cells.xls` and `cells.ods` into the current folder.

The samples are committed, so that `cargo test` needs no Python. This needs pyarrow, openpyxl, xlwt and odfpy.
"""

# mypy: disable-error-code="import-untyped,import-not-found"

import datetime
import decimal
import math
import uuid
from typing import Any

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

# The first sheet of each workbook. `None` is a cell that is not in use.
ROWS: list[list[Any]] = [
    ["kind", "value", "note"],
    ["number", 0.1, 'say "hi", twice'],
    ["digits", "12", "two\nlines"],
    ["yes", True],
    ["no", False, "true"],
    [],
    ["date", datetime.date(2026, 3, 1)],
    ["stamp", datetime.datetime.fromisoformat("2026-03-02T14:30:05.25")],
    ["time", datetime.time(14, 30)],
    [None, None, "東京"],
]


def write_parquet() -> None:
    """Each codec compresses some of the columns."""
    stamp = 1_772_353_800_123_456_789
    table = pa.table(
        {
            "text": ["12", "", "[1]"],
            "unsigned": pa.array([2**64 - 1, 0, None], pa.uint64()),
            "single": pa.array([1.1, math.inf, math.nan], pa.float32()),
            "double": [1.0, 1e-7, -2.5e300],
            "decimal": pa.array([decimal.Decimal("-0.05"), decimal.Decimal("1e50"), None], pa.decimal256(60, 2)),
            "date": pa.array([-1, 2_932_897, None], pa.date32()),
            "time": pa.array([1, 86_399_000, None], pa.time32("ms")),
            "local": pa.array([stamp, -1, None], pa.timestamp("ns")),
            "uuid": pa.array([uuid.UUID(int=255).bytes, None, None], pa.uuid()),
            "bytes": [b"text", b"\xff\x00", None],
            "map": pa.array([[(1, ["a", None])], [], None], pa.map_(pa.int32(), pa.list_(pa.string()))),
        }
    )
    codecs = {"text": "snappy", "unsigned": "gzip", "single": "brotli", "double": "zstd", "decimal": "lz4"}
    pq.write_table(
        table, "types.parquet", compression=codecs, store_schema=False, write_statistics=False, row_group_size=2
    )


def write_xlsx() -> None:
    book = openpyxl.Workbook()
    book.active.title = "Hidden"
    book.active.append(["secret"])
    sheet = book.create_sheet("Cells")
    for row in ROWS:
        sheet.append(row)
    book.active = sheet
    book["Hidden"].sheet_state = "hidden"
    other = book.create_sheet("Other")
    for row in (["a title\nof two lines"], ["value"], [datetime.timedelta(hours=36)], ["#DIV/0!"], ["x", "surplus"]):
        other.append(row)
    book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    book.save("cells.xlsx")


def write_xls() -> None:
    formats = {datetime.date: "yyyy-mm-dd", datetime.datetime: "yyyy-mm-dd hh:mm:ss", datetime.time: "hh:mm"}
    book = xlwt.Workbook()
    sheet = book.add_sheet("Cells")
    for row, values in enumerate(ROWS):
        for column, value in enumerate(values):
            style = xlwt.easyxf(num_format_str=formats.get(type(value), "General"))
            if isinstance(value, datetime.datetime):
                # xlwt would drop the fraction of a second.
                value = (value - datetime.datetime.fromisoformat("1899-12-30")) / datetime.timedelta(1)
            sheet.write(row, column, value, style)
    book.save("cells.xls")


def ods_cell(value: Any) -> Any:
    if value is None:
        return TableCell()
    if isinstance(value, bool):
        return TableCell(valuetype="boolean", booleanvalue=str(value).lower())
    if isinstance(value, float):
        return TableCell(valuetype="float", value=value)
    if isinstance(value, datetime.date):
        return TableCell(valuetype="date", datevalue=value.isoformat().replace(".250000", ".25"))
    if isinstance(value, datetime.time):
        return TableCell(valuetype="time", timevalue=f"{value:PT%HH%MM%SS}")
    cell = TableCell(valuetype="string")
    for line in value.split("\n"):
        cell.addElement(P(text=line))
    return cell


def write_ods() -> None:
    sheet = Table(name="Cells")
    # LibreOffice fills the rest of a sheet with repeated empty cells and rows.
    for values, repeats in [*((row, 1) for row in ROWS), ([], 1_048_000)]:
        row = TableRow(numberrowsrepeated=repeats)
        for value in values:
            row.addElement(ods_cell(value))
        row.addElement(TableCell(numbercolumnsrepeated=16_000))
        sheet.addElement(row)
    book = OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(sheet)
    book.save("cells.ods")


if __name__ == "__main__":
    write_parquet()
    write_xlsx()
    write_xls()
    write_ods()
