"""A user's file becomes a DataFrame.

Data goes one way: `raw` bytes, `cells`, the `table` among them, and its `times` and `values`, which
`frame` puts together. A format in `agencies` goes straight from text to a table.
"""

from evaaccess.readers.read_error import ReadError
from evaaccess.readers.reading import read
from evaaccess.readers.times.dates import parse_dates

__all__ = ["ReadError", "parse_dates", "read"]
