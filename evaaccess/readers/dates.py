"""The former place of `parse_dates`."""

from evaaccess.readers.times.dates import parse_dates

__all__ = ["parse_dates"]
