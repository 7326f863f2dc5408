"""Where the command may write: never over its input, or a folder of other things."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path


def check_output(path: Path | None, flag: str, suffixes: Sequence[str], inputs: list[str]) -> None:
    """Refuse a path before the work begins, rather than after it."""
    if path is None:
        return
    if any(_would_overwrite(path, source) for source in inputs):
        raise ValueError(f"{flag} {path} would overwrite the input. Choose another name.")
    if path.suffix.lower() not in suffixes:
        raise ValueError(f"The name after {flag} must end in one of: {', '.join(suffixes)}.")
    if not path.parent.is_dir():
        raise ValueError(f"The folder {path.parent} does not exist. Create it first.")
    if path.is_dir() and not (path.suffix.lower() == ".zarr" and _is_store(path)):
        raise ValueError(f"{path} is a folder, and not a Zarr store. Choose another name.")


def _would_overwrite(path: Path, source: str) -> bool:
    if source == "-":
        with suppress(OSError, ValueError):
            return os.path.samestat(os.fstat(sys.stdin.fileno()), path.stat())
        return False
    ours, theirs = path.resolve(), Path(source).expanduser().resolve()
    linked = ours.exists() and theirs.exists() and ours.samefile(theirs)
    return linked or ours.is_relative_to(theirs) or theirs.is_relative_to(ours)


def _is_store(folder: Path) -> bool:
    names = {each.name for each in folder.iterdir()}
    return not names or bool(names & {"zarr.json", ".zgroup"})
