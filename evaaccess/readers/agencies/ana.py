"""HidroWeb files of Brazil's Agência Nacional de Águas: a row for each month, with days across.

A month may have several rows: readings at fixed hours beside the daily means (MediaDiaria = 1),
and raw values beside checked ones (NivelConsistencia = 2).
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from evaaccess.readers.table.text_table import TextTable

_UNITS = {"Cota": "cm", "Vazao": "m3/s", "Chuva": "mm"}


def amend(table: TextTable) -> TextTable | None:
    """One row for each station and month: the daily means, checked where they have been."""
    cells = table.by_name()
    if not cells.keys() >= {"EstacaoCodigo", "NivelConsistencia", "Data"}:
        return None
    rows = pd.DataFrame({name: cells[name].to_list() for name in ("EstacaoCodigo", "Data")})
    rank = cells["NivelConsistencia"].where("2".__eq__).astype(int)
    if "MediaDiaria" in cells:
        rank += 2 * cells["MediaDiaria"].where("1".__eq__)
    best = pd.Series(rank).groupby([rows["EstacaoCodigo"], rows["Data"]]).transform("max")
    kept = (rank == best.to_numpy()) & ((rank >= 2) | (rank.max() < 2))
    table = table.take(kept)
    table.columns = [
        replace(column, unit=_UNITS.get(column.name.rstrip("0123456789"), column.unit))
        for column in table.columns
        if column.name != "Hora" or not (rank >= 2).any()
    ]
    if left := np.count_nonzero(~kept):
        table.notes.append(
            f"ANA. Left out {left:,} rows: readings at fixed hours where the file has daily means, "
            "and raw values where it has checked ones."
        )
    return table
