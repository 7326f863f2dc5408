"""Text in any usual encoding becomes UTF-8 with plain line ends."""

import codecs
import re
import unicodedata

from evaaccess.readers.read_error import ReadError, required

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ALPHABETS = ["cp1251", "cp1253", "cp1255", "cp1256"]
_DOUBLE_BYTE = ["cp932", "gb18030", "cp949", "cp950"]
_SAMPLE = 1 << 16


def to_utf8(data: bytes, encoding: str | None, notes: list[str]) -> bytes:
    """Recode the text, and note the encoding where it had to be guessed."""
    encoding = encoding or _unicode_encoding(data)
    if encoding is None and (mended := _mended_utf8(data)):
        data, encoding = mended, "utf-8"
    if encoding is None:
        _refuse_binary(data)
        encoding = _code_page(data)
        notes.append(f"The text was read as {encoding}. If names look wrong, pass encoding=.")
    try:
        if encoding != "utf-8" or not data.isascii():
            text = unicodedata.normalize("NFC", data.decode(encoding))
            data = text.replace("\ufeff", "").replace("\xa0", " ").encode()
    except LookupError as error:
        raise ReadError(f"There is no encoding {encoding!r}. Try utf-8 or cp1252.") from error
    except UnicodeError as error:
        raise ReadError(
            f"The file is cut short, or is not {encoding} text. "
            "Name its encoding with encoding=, or save it as UTF-8."
        ) from error
    _refuse_binary(data)
    # DOS programs end a file with Ctrl-Z.
    data = data.removesuffix(b"\x1a")
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:_SAMPLE:2], data[1:_SAMPLE:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.8 * len(high) and low.count(0) < 0.1 * len(low):
            return encoding
    try:
        if not data.isascii():
            data.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _mended_utf8(data: bytes) -> bytes | None:
    """UTF-8 into which an editor has put a few Windows characters."""
    text = data.decode(errors="surrogateescape")
    strays = len(data) - len(text.encode(errors="ignore"))
    if 3 * strays > len(text) - len(text.encode("ascii", "ignore")):
        return None
    return re.sub("[\udc80-\udcff]", lambda stray: chr(ord(stray[0]) - 0xDC00), text).encode()


def _code_page(data: bytes) -> str:
    # Detectors go astray on a few accents among numbers, so ask one only about whole words.
    if re.search(rb"[\x80-\xff]{4}", data[:_SAMPLE]):
        from_bytes = required("charset_normalizer", "Text in this encoding").from_bytes
        words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", data[:_SAMPLE]))
        # Small Cyrillic, Greek and Hebrew letters lie from E0 up, where few common double-byte
        # characters begin.
        small = len(re.findall(rb"[\xe0-\xff]", words)) > 0.6 * len(words.replace(b" ", b""))
        alphabets = [name for name in _ALPHABETS if _is_cased(words, name)] or _ALPHABETS
        candidates = alphabets if small else alphabets + _double_byte(words)
        if best := from_bytes(words, cp_isolation=candidates, threshold=0.5).best():
            return str(best.encoding)
    return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else "cp1252"


def _double_byte(words: bytes) -> list[str]:
    """Korean and simplified Chinese share the bytes from A1 up, but a Korean table has no hanja."""
    if re.search(rb"[\x40-\xa0]", words):
        return _DOUBLE_BYTE
    return ["gb18030" if re.search("[一-鿿]", words.decode("cp949", "ignore")) else "cp949"]


def _is_cased(words: bytes, encoding: str) -> bool:
    """Whether each word is in small letters, in capitals, or has a capital first."""
    found = re.findall(r"[^\W\d_]+", words.decode(encoding, "replace"))
    return all(word.isupper() or word[1:] == word[1:].lower() for word in found)


def _refuse_binary(data: bytes) -> None:
    controls = re.findall(rb"[\x01-\x08\x0e-\x19]", data[:_SAMPLE])
    if b"\0" in data or len(controls) > len(data[:_SAMPLE]) / 100:
        raise ReadError(
            "The file is binary or damaged, and is not a table. "
            "Save the data as CSV, xlsx or Parquet."
        )
