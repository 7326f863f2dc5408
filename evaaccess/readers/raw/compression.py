"""Compressed files and zip archives are unpacked, up to the limit on size."""

import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any
from zipfile import ZIP_LZMA, BadZipFile, ZipFile

from evaaccess.readers.raw import limits
from evaaccess.readers.raw.limits import check_size
from evaaccess.readers.read_error import ReadError, listing, required

_BLOCK = 1 << 18
_COMPRESSED = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ": "lzma"}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, BadZipFile)


@contextmanager
def unpacking(what: str, *failures: type[Exception]) -> Iterator[None]:
    """Turn the many ways in which a library fails on a damaged file into one error."""
    failures += _DAMAGE
    try:
        yield
    except ReadError:
        raise
    except failures as error:
        raise ReadError(
            f"The {what} is cut short, damaged or locked by a password ({error}). "
            "Download or save it again."
        ) from error


def drain(stream: IO[Any]) -> bytes:
    """All that is left in a stream of bytes or of text."""
    data = io.BytesIO()
    while block := stream.read(_BLOCK):
        data.write(block.encode() if isinstance(block, str) else block)
        check_size(data.tell(), limits.MAX_BYTES, "bytes")
    return data.getvalue()


def unpacked(data: bytes) -> bytes:
    """The content of a compressed file or an archive of one file; other data as it is."""
    for signature, name in _COMPRESSED.items():
        if data.startswith(signature):
            codec = required(name, "This compressed file")
            damage = getattr(codec, "LZMAError", OSError)
            with unpacking("file", damage), codec.open(io.BytesIO(data)) as stream:
                _measure(stream)
            with codec.open(io.BytesIO(data)) as stream:
                data = drain(stream)
    return _unzipped(data) if data.startswith(b"PK\x03\x04") else data


def _measure(stream: IO[bytes]) -> None:
    """Refuse a file past the limits before it fills memory."""
    limits.check_text(iter(lambda: stream.read(_BLOCK), b""))


def _unzipped(data: bytes, nested: bool = False) -> bytes:
    """The one file in a zip archive. A workbook is an archive too, and is left packed."""
    with ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        check_size(size, limits.MAX_BYTES, "bytes when unpacked")
        if _WORKBOOK_PARTS & set(archive.namelist()):
            return data
        names = [name for name in archive.namelist() if name[-1:] != "/" and "__MACOSX" not in name]
        if len(names) != 1 or nested:
            raise ReadError(
                f"The file is a zip archive of {listing(names)}. "
                "Unpack it, and name the file with the data."
            )
        codec = archive.getinfo(names[0]).compress_type
        damage = required("lzma", "This archive").LZMAError if codec == ZIP_LZMA else OSError
        with unpacking("file", damage), archive.open(names[0]) as stream:
            _measure(stream)
            member = archive.read(names[0])
    return _unzipped(member, nested=True) if member.startswith(b"PK\x03\x04") else member
