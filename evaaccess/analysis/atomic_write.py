"""Write beside the target first, so that a failure leaves an old file whole."""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path


@contextmanager
def replacing(path: str | PathLike[str], folder: bool = False) -> Iterator[Path]:
    """Gives a draft to write, which takes the place of `path` only when it is whole.

    The draft may be a `folder`, such as a Zarr store. Only then is an old folder replaced.
    """
    target = Path(path).expanduser().resolve()
    if not target.parent.is_dir():
        raise FileNotFoundError(f"The folder {target.parent} does not exist. Create it first.")
    if target.is_dir() and not folder:
        raise IsADirectoryError(f"{target} is a folder. Give the name of a file.")
    draft = _beside(target)
    try:
        yield draft
        if target.exists() and folder:
            _swap(draft, target)
            return
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except PermissionError as error:
        raise PermissionError(
            f"Cannot write {target}. Close it if it is open, or choose another folder."
        ) from error
    finally:
        _remove(draft)


def _beside(target: Path) -> Path:
    """Not in a temporary folder: on Windows a file keeps that folder's private access list."""
    return target.with_name(f".evaaccess-{secrets.token_hex(6)}{target.suffix}")


def _swap(draft: Path, target: Path) -> None:
    """A folder cannot be replaced in one step."""
    aside = target.rename(_beside(target))
    try:
        draft.replace(target)
    except OSError:
        aside.rename(target)
        raise
    _remove(aside)


def _remove(path: Path) -> None:
    with suppress(OSError):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
