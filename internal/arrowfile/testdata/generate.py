"""Write the samples in this folder: one table, as other libraries save it."""

from decimal import Decimal
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow as pa

HERE = Path(__file__).parent
NAMES = ["β-ionone", "a name longer than twelve bytes", None]
KINDS = ["ketone", "ester", "ketone"]
VALUES = [0.5, None, -3.0]
COUNTS = [1, 2, 250]
CODES = [["Or7a", "Or42a"], [], None]
COLUMNS = {"name": NAMES, "kind": KINDS, "value": VALUES, "count": COUNTS, "code": CODES}


def main() -> None:
    pd.DataFrame(COLUMNS).astype({"kind": "category"}).to_feather(HERE / "pandas-lz4.arrow")

    types = {"kind": pl.Categorical, "value": pl.Float32, "count": pl.UInt8}
    frame = pl.DataFrame(COLUMNS, schema_overrides=types)
    frame.write_ipc(HERE / "polars.arrow")
    frame.write_ipc_stream(HERE / "polars-stream.arrow")
    frame.write_ipc(HERE / "polars-zstd.arrow", compression="zstd")

    decimals = [None if x is None else Decimal(x) for x in VALUES]
    table = pa.table({**COLUMNS, "value": decimals, "name": pa.array(NAMES, pa.string_view())})
    options = pa.ipc.IpcWriteOptions(compression="zstd")
    with pa.ipc.new_file(HERE / "pyarrow-batches.arrow", table.schema, options=options) as file:
        file.write_table(table, max_chunksize=2)

    pl.DataFrame({"pair": [{"a": 1}]}).write_ipc(HERE / "struct.arrow")


if __name__ == "__main__":
    main()
