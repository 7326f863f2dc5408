"""Write beside the target first, so that a failure leaves an old file whole."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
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
    try:
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".evaaccess-") as scratch:
            draft = Path(scratch, target.name)
            yield draft
            if target.exists() and folder:
                _swap(draft, target, aside=Path(scratch, "old"))
                return
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    except PermissionError as error:
        raise PermissionError(
            f"Cannot write {target}. Close it if it is open, or choose another folder."
        ) from error


def _swap(draft: Path, target: Path, aside: Path) -> None:
    """A folder cannot be replaced in one step."""
    target.rename(aside)
    try:
        draft.replace(target)
    except OSError:
        aside.rename(target)
        raise
