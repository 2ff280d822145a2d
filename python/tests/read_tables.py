"""Prints what one Parquet reader finds in some tables, as JSON.

Usage: read_tables.py READER TABLE... It is a program of its own so that PYTHONPATH can choose the
reader's version. A table is a file or a folder of parts.
"""

import importlib
import json
import sys
from pathlib import Path


def read_with_pyarrow(_, table):
    return importlib.import_module("pyarrow.parquet").read_table(table).to_pydict()


def read_with_polars(polars, table):
    return polars.read_parquet(pattern(table)).to_dict(as_series=False)


def read_with_duckdb(duckdb, table):
    database = duckdb.connect(config={"autoinstall_known_extensions": False})
    rows = database.read_parquet(pattern(table))
    return dict(zip(rows.columns, zip(*rows.fetchall(), strict=True), strict=True))


def read_with_datafusion(datafusion, table):
    config = datafusion.SessionConfig().with_target_partitions(1)
    # pyarrow 16 cannot convert the view types that DataFusion returns by default.
    config = config.set("datafusion.execution.parquet.schema_force_view_types", "false")
    return datafusion.SessionContext(config).read_parquet(table).to_pydict()


def read_with_fastparquet(fastparquet, table):
    frame = fastparquet.ParquetFile(pattern(table)).to_pandas().astype(object)
    return frame.where(frame.notna(), None).to_dict("list")


def pattern(table):
    return f"{table}/*.parquet" if Path(table).is_dir() else table


def to_json(value):
    """Converts binary values and NumPy's integers."""
    return value.hex() if isinstance(value, bytes) else int(value)


if __name__ == "__main__":
    _, name, *tables = sys.argv
    reader, read = importlib.import_module(name), globals()[f"read_with_{name}"]
    found = {"version": reader.__version__, "tables": [read(reader, table) for table in tables]}
    print(json.dumps(found, default=to_json))
