"""Compares Parquet files, as pyarrow and DuckDB read them, with dumps, as pymongo reads them.

Each line of standard input names a dump and its Parquet file, with a tab between them. The answer
is a line of JSON: the number of values that each reader has agreed on, or the first difference.
"""

import json
import math
import sys
import uuid
from decimal import Decimal
from pathlib import Path
from typing import Any

import bson
import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
from bson import json_util
from bson.codec_options import CodecOptions, DatetimeConversion
from bson.datetime_ms import DatetimeMS

BSON_OPTIONS: CodecOptions[dict[str, Any]] = CodecOptions(
    datetime_conversion=DatetimeConversion.DATETIME_MS
)
JSON_OPTIONS = json_util.JSONOptions(datetime_conversion=DatetimeConversion.DATETIME_MS)
UNITS_PER_MILLISECOND = {"ms": 1, "us": 1_000, "ns": 1_000_000}


class DifferenceError(Exception):
    """A cell is not the value that the dump has."""


def is_same(stored: object, read: object) -> bool:
    """Compares two of pymongo's values. Integers of either width are the same."""
    if isinstance(stored, dict) and isinstance(read, dict):
        return is_same(list(map(list, stored.items())), list(map(list, read.items())))
    if isinstance(stored, list) and isinstance(read, list):
        return len(stored) == len(read) and all(map(is_same, stored, read))
    if isinstance(stored, float) and isinstance(read, float):
        return repr(stored) == repr(read)
    if isinstance(stored, bson.Decimal128) and isinstance(read, bson.Decimal128):
        return str(stored) == str(read)
    if isinstance(stored, bson.Code) and isinstance(read, bson.Code):
        return str(stored) == str(read) and is_same(stored.scope, read.scope)
    kinds = {int if type(value) is bson.Int64 else type(value) for value in (stored, read)}
    return len(kinds) == 1 and stored == read


def is_scalar(stored: object, cell: pa.Scalar, column: pa.DataType) -> bool:
    """Whether a cell that is not null is exactly the stored value."""
    if pa.types.is_timestamp(column):
        units = UNITS_PER_MILLISECOND[cell.type.unit]
        is_date = isinstance(stored, DatetimeMS) and int(stored) * units == cell.value
        return is_date and cell.type.tz is not None
    read = cell.as_py()
    if column == pa.json_():
        return is_same(stored, json_util.loads(read, json_options=JSON_OPTIONS))
    if column == pa.uuid():
        return isinstance(stored, bson.Binary) and stored.as_uuid() == uuid.UUID(str(read))
    if pa.types.is_decimal(column):
        number = stored.to_decimal() if isinstance(stored, bson.Decimal128) else stored
        return isinstance(read, Decimal) and isinstance(number, Decimal | int) and number == read
    if isinstance(read, float) and isinstance(stored, int) and not isinstance(stored, bool):
        return math.isfinite(read) and read == stored
    return is_same(str(stored) if isinstance(stored, bson.ObjectId) else stored, read)


def compare(stored: object, cell: pa.Scalar, column: pa.DataType, path: str) -> int:
    """Counts the values compared. `column` is pyarrow's type, which marks JSON and UUIDs."""
    if stored is None and not cell.is_valid:
        return 1
    if cell.is_valid and pa.types.is_struct(column) and isinstance(stored, dict):
        if stored.keys() <= {field.name for field in column}:
            return 1 + sum(
                compare(stored.get(field.name), cell[index], field.type, f"{path}.{field.name}")
                for index, field in enumerate(column)
            )
    elif cell.is_valid and pa.types.is_map(column) and isinstance(stored, dict):
        keys, values = cell.values.flatten()
        if keys.to_pylist() == list(stored):
            return 1 + sum(
                compare(value, values[index], column.item_type, f"{path}.{key}")
                for index, (key, value) in enumerate(stored.items())
            )
    elif cell.is_valid and pa.types.is_list(column) and isinstance(stored, list):
        if len(cell) == len(stored):
            return 1 + sum(
                compare(item, cell.values[index], column.value_type, f"{path}[{index}]")
                for index, item in enumerate(stored)
            )
    elif cell.is_valid and is_scalar(stored, cell, column):
        return 1
    raise DifferenceError(f"{path} is {stored!r}, but its cell of type {column} is {cell!r}")


def compare_table(documents: list[dict[str, Any]], table: pa.Table, schema: pa.Schema) -> int:
    if table.num_rows != len(documents):
        raise DifferenceError(f"{len(documents)} documents have {table.num_rows} rows")
    rows = zip(documents, table.to_struct_array(), strict=True)
    row_type = pa.struct(list(schema))
    return sum(
        compare(document, row, row_type, f"document {number}: $")
        for number, (document, row) in enumerate(rows, start=1)
    )


def answer(dump: str, parquet: str) -> dict[str, object]:
    documents = bson.decode_all(Path(dump).read_bytes(), BSON_OPTIONS)
    reader = "pyarrow"
    try:
        table = pq.read_table(parquet)
        by_pyarrow = compare_table(documents, table, table.schema)
        reader = "DuckDB"
        by_duckdb = compare_table(
            documents, duckdb.read_parquet(parquet).to_arrow_table(), table.schema
        )
    except (DifferenceError, OSError, pa.ArrowException, duckdb.Error) as error:
        return {"difference": f"{reader}: {error}"}
    return {"pyarrow": by_pyarrow, "duckdb": by_duckdb}


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(answer(*line.rstrip("\n").split("\t"))), flush=True)
