"""Values that are not ordinary ones: "<12", or a USGS peak that is historic or regulated.

They are listed in attrs by row and value, so that they outlast a choice of columns.
"""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from evaaccess.readers.table.text_table import TextColumn

_SIGNS = {"<": "<", "≤": "<", ">": ">", "≥": ">"}
_MOST = 100_000


def qualifiers_of(sample: TextColumn, columns: list[TextColumn]) -> NDArray[np.object_] | None:
    """Each row's sign, or the codes that bear on a flood study; None if no row has any."""
    coded = [column.cells for column in columns if column.annotates == ("codes", sample.name)]
    if coded:
        cells = coded[0]
        found = [",".join(re.findall(r"\b[34678CO]\b", text)) for text in cells.texts]
    else:
        cells = sample.cells
        found = [_SIGNS.get(text[:1], "") for text in cells.texts[:_MOST]]
    complete = len(found) == len(cells.texts)
    return np.array(found, dtype=object)[cells.codes] if complete and any(found) else None


def row_keys(values: pd.Series) -> list[str]:
    return [f"{label} {value:g}" for label, value in values.items()]


def as_text(values: pd.Series, qualifiers: pd.Series) -> str:
    """Such as "1873 50000=7;2008 2=4". Empty for a raw record, whose extremes are seldom those."""
    index, rows = values.index, ((qualifiers != "") & values.notna()).to_numpy()
    if isinstance(index, pd.DatetimeIndex) and index.nunique() > 2 * index.year.nunique():
        return ""
    return ";".join(map("{}={}".format, row_keys(values[rows]), qualifiers[rows]))
