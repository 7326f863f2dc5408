"""Comment lines are blanked, so that the other lines keep their numbers."""

import re

_COMMENT = re.compile(rb'^(?:"?#(?![A-Z/0]{2,5}[!?]|N/A|NV\b|"[,;\t]"\w)|%|//|```).*', re.MULTILINE)
_HAS_NUMBER = re.compile(rb"(?<![\w(])\d")


def without_comments(data: bytes, header: int | None, notes: list[str]) -> bytes:
    """Blank the comment lines, but for a header that is written as one."""
    if not (any(mark in data for mark in (b"#", b"%", b"//", b"`")) and _COMMENT.search(data)):
        return data
    lines = data.split(b"\n", 2000)
    for row in _header_comments(lines[:-1]) if header is None else [header - 1]:
        if 0 <= row < len(lines) - 1:
            lines[row] = re.sub(rb"^[#%/]+", lambda mark: b" " * len(mark[0]), lines[row])
    data, count = _COMMENT.subn(b"", b"\n".join(lines))
    if count:
        notes.append(f"Skipped {count} comment line{'s' * (count > 1)}.")
    return data


def leading_comments(data: bytes) -> dict[int, str]:
    """The text of the comment lines near the start, by their row."""
    lines = enumerate(data[:200_000].split(b"\n"))
    comments = {row: line.strip(b'#%/" \t') for row, line in lines if _COMMENT.match(line)}
    return {row: line.decode(errors="ignore") for row, line in comments.items()}


def _header_comments(lines: list[bytes]) -> list[int]:
    """The last two comments without numbers, if the data follow them directly."""
    rows: list[int] = []
    for row, line in enumerate(lines):
        if not _COMMENT.match(line) and line.strip():
            return rows[-2:] if _HAS_NUMBER.search(line) else []
        if line.strip(b"#%/ \t") and not line.startswith(b"```"):
            rows = [] if _HAS_NUMBER.search(line) else [*rows, row]
    return []
