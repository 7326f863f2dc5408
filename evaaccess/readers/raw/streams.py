"""The bytes of a file or stream, unpacked, and never more of them than the limit."""

import os
import sys
from pathlib import Path
from typing import IO

from evaaccess.readers.raw import limits
from evaaccess.readers.raw.compression import drain, unpacked, unpacking
from evaaccess.readers.raw.limits import check_size
from evaaccess.readers.read_error import ReadError

PathOrFile = str | os.PathLike[str] | IO[bytes] | IO[str]


def load(file: PathOrFile) -> bytes:
    """Everything in a path, an open file, or standard input for "-"."""
    data = _raw(file)
    with unpacking("file"):
        data = unpacked(data)
    if not data or data.isspace():
        raise ReadError("The file is empty. Export or download it again.")
    return data


def _raw(file: PathOrFile) -> bytes:
    if file == "-":
        return drain(getattr(sys.stdin, "buffer", sys.stdin))
    if not isinstance(file, str | os.PathLike):
        return drain(file)
    path = Path(file).expanduser()
    if path.is_dir():
        raise ReadError(f"{path} is a folder. Name a file in it.")
    try:
        check_size(path.stat().st_size, limits.MAX_BYTES, "bytes")
        with path.open("rb") as stream:
            return drain(stream)
    except FileNotFoundError as error:
        raise ReadError(f"There is no file {path}. Check the name and the folder.") from error
    except OSError as error:
        raise ReadError(f"{path} cannot be opened: {error.strerror}.") from error
