"""The largest file that is read."""

from evaaccess.readers.read_error import ReadError

MAX_BYTES = 2_000_000_000
MAX_CELLS = 200_000_000


def check_size(size: int, limit: int, unit: str) -> None:
    """Refuse what is past a limit."""
    if size > limit:
        raise ReadError(
            f"The file holds more than the limit of {limit:,} {unit}. "
            "Split it by station, or store it as NetCDF or Zarr and open it with xarray."
        )
