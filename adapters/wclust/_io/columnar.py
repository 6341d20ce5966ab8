"""Parquet and Feather files, read by pyarrow."""

from __future__ import annotations

from typing import Any

from wclust_core._engine import InputError

from .content import Content
from .frame_reader import arrow_to_pandas, read_frame
from .guards import check_expansion, wrap_parser_errors
from .options import ReadOptions

try:
    import pyarrow as pa
    from pyarrow import feather, parquet
except ImportError as error:
    raise InputError(
        'Parquet and Feather files need pyarrow. Install it with: pip install "wclust[files]"'
    ) from error

_BYTES_PER_CELL = 8


def read_parquet(data: bytes, options: ReadOptions) -> Content:
    with wrap_parser_errors("Parquet"):
        file = parquet.ParquetFile(pa.BufferReader(data))
        stated = file.metadata
        check_expansion(_BYTES_PER_CELL * stated.num_rows * stated.num_columns, len(data))
        table = file.read()
        if table.num_rows != stated.num_rows:
            raise ValueError(f"it declares {stated.num_rows:,} rows and holds {table.num_rows:,}")
        frame = _validate_and_convert(table)
    return read_frame(frame, options, "Parquet", text_labels=True)


def read_feather(data: bytes, options: ReadOptions) -> Content:
    with wrap_parser_errors("Feather"):
        streamed = not data.startswith((b"ARROW1", b"FEA1"))
        source = pa.BufferReader(data)
        try:
            if streamed:
                table = pa.ipc.open_stream(source).read_all()
            else:
                table = feather.read_table(source)
        except pa.ArrowMemoryError as error:
            raise ValueError("it declares more data than memory can hold") from error
        frame = _validate_and_convert(table)
    return read_frame(frame, options, "Feather", text_labels=True)


def _validate_and_convert(table: Any) -> Any:
    table.validate(full=True)  # Or a damaged offset would be followed.
    return arrow_to_pandas(table)
