"""Takes a dump of payments to Parquet by one of three other routes, and prints the seconds.

The arguments are the route, the bjson command, the dump and the output. Starting Python and
importing the packages are not timed. Every route compresses with zstd.
"""

import subprocess
import sys
import time
from pathlib import Path

import chdb
import duckdb
import pyarrow.parquet as pq
from bson.codec_options import DEFAULT_CODEC_OPTIONS
from pymongoarrow.context import PyMongoArrowContext

# ClickHouse cannot read a Decimal128, so the amount is left out.
CLICKHOUSE_COLUMNS = (
    "_id FixedString(12), customer FixedString(12), created DateTime64(3), settled DateTime64(3), "
    "state String, attempts Int32, note String, "
    "lines Array(Tuple(sku String, count Int32, price Float64))"
)


def clickhouse(_bjson: str, dump: str, out: str) -> None:
    chdb.query(
        f"INSERT INTO FUNCTION file('{out}', Parquet) "
        f"SELECT * FROM file('{dump}', BSONEachRow, '{CLICKHOUSE_COLUMNS}') "
        "SETTINGS output_format_parquet_compression_method = 'zstd'"
    )


def plain_json_and_duckdb(bjson: str, dump: str, out: str) -> None:
    lines = Path(out).with_suffix(".jsonl")
    with lines.open("wb") as file:
        subprocess.run([bjson, "convert", "--plain", dump], stdout=file, check=True)
    duckdb.execute(f"COPY (FROM read_json('{lines}')) TO '{out}' (COMPRESSION zstd)")
    lines.unlink()


def pymongoarrow(_bjson: str, dump: str, out: str) -> None:
    context = PyMongoArrowContext(None, codec_options=DEFAULT_CODEC_OPTIONS)
    context.process_bson_stream(Path(dump).read_bytes())
    pq.write_table(context.finish(), out, compression="zstd")


ROUTES = {"clickhouse": clickhouse, "duckdb": plain_json_and_duckdb, "pymongoarrow": pymongoarrow}

if __name__ == "__main__":
    route, bjson, dump, out = sys.argv[1:]
    # The engines start with their first query.
    chdb.query("SELECT 1")
    duckdb.execute("SELECT 1")
    start = time.perf_counter()
    ROUTES[route](bjson, dump, out)
    print(time.perf_counter() - start, pq.read_metadata(out).num_rows)
