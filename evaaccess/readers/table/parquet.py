"""A Parquet file becomes a table."""

import io
from typing import Any

import numpy as np
import pandas as pd

from evaaccess.readers.cells.factors import Cells
from evaaccess.readers.notation.column_names import unit_in
from evaaccess.readers.raw import limits
from evaaccess.readers.raw.compression import unpacking
from evaaccess.readers.raw.limits import check_size
from evaaccess.readers.read_error import ReadError
from evaaccess.readers.table.text_table import TextColumn, TextTable

SIGNATURE = b"PAR1"


def parquet_table(data: bytes) -> TextTable:
    """The columns as text, so that sentinels, codes and dates follow the rules of any file."""
    frame = _load(data)
    if any(frame.index.names) or isinstance(frame.index, pd.DatetimeIndex):
        frame = frame.reset_index(allow_duplicates=True)
    columns = [
        TextColumn(str(name).strip(), _cells(values), unit_in(str(name)))
        for name, values in frame.items()
    ]
    return TextTable(columns, np.arange(1, len(frame) + 1), decimal=".")


def _load(data: bytes) -> pd.DataFrame:
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError as error:
        raise ReadError('Parquet files need pyarrow: pip install "evaaccess[parquet]"') from error
    with unpacking("Parquet file", pyarrow.ArrowException, KeyError):
        file = pyarrow.parquet.ParquetFile(io.BytesIO(data))
        about = file.metadata
        size = sum(about.row_group(k).total_byte_size for k in range(about.num_row_groups))
        check_size(about.num_rows * about.num_columns, limits.MAX_CELLS, "cells")
        check_size(size, limits.MAX_BYTES, "bytes when unpacked")
        return pd.DataFrame(file.read().to_pandas())


def _cells(values: "pd.Series[Any]") -> Cells:
    if values.dtype.kind == "O":
        values = values.map(lambda value: str(value).strip(), na_action="ignore")
    codes, distinct = values.factorize()
    # NumPy writes a float32 0.1 as 0.1, where pandas widens it first.
    texts = (
        np.asarray(distinct).astype(str).tolist()
        if distinct.dtype == "f4"
        else distinct.astype(str)
    )
    return Cells.coded([*texts, ""], np.where(codes < 0, len(texts), codes))
