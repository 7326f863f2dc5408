"""What only an agency's documentation tells about its files.

A format has a layout of its own. It is a module with a `SIGNATURE`, found near the start of its
files, and a function `read(lines)` that gives a table. The lines are numbered from 1.

A convention gives meaning to a table that the general reader has found. It is a function that
returns the table amended, or None if the table is not that agency's.
"""

from evaaccess.readers.agencies import (
    ana,
    conventions,
    eccc_idf,
    ghcn,
    ghcn_csv,
    imgw,
    isd,
    knmi,
    nrfa,
    psl,
    usgs,
    usgs_api,
    watstore,
    zrxp,
)
from evaaccess.readers.overrides import Overrides
from evaaccess.readers.table.text_table import TextTable

_FORMATS = (usgs, watstore, ghcn, nrfa, knmi, eccc_idf, zrxp, psl)
_CONVENTIONS = (
    usgs.amend,
    usgs_api.amend,
    isd.amend,
    ghcn_csv.amend,
    ana.amend,
    imgw.amend,
    conventions.bodc,
    conventions.bom,
    conventions.grdc,
    conventions.ndbc,
)


def read_known_format(data: bytes, overrides: Overrides) -> TextTable | None:
    """The table of a file in one of these formats, unless the caller has given the layout."""
    if overrides.header is not None or overrides.separator is not None:
        return None
    start = data[:100_000].decode(errors="ignore")
    for agency in _FORMATS:
        if agency.SIGNATURE.search(start):
            lines = enumerate(data.decode().split("\n"), start=1)
            table: TextTable = agency.read(
                {k: line for k, line in lines if k not in overrides.skip}
            )
            table.decimal = "."
            return table
    return None


def apply_conventions(table: TextTable) -> TextTable:
    """The table as its agency means it, if it is known by its columns."""
    amended = (amend(table) for amend in _CONVENTIONS if len(table.lines))
    return next(filter(None, amended), table)
