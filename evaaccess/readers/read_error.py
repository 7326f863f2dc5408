"""The one error that reading raises, and the wording that messages share."""

import importlib
from collections.abc import Iterable
from types import ModuleType


class ReadError(ValueError):
    """A file or a column cannot be read for certain. The message gives the cause and the cure."""


def listing(items: Iterable[object], most: int = 12) -> str:
    """The items with commas between them, cut short if there are many."""
    texts = [str(item) for item in items]
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def quoted(text: str) -> str:
    """A user's text as a message shows it."""
    return repr(text if len(text) <= 50 else text[:47] + "...")


def required(module: str, what: str) -> ModuleType:
    """A module that some Pythons lack, such as Pyodide, and that only some files need."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ReadError(
            f"{what} needs the module {module}, which this Python lacks. "
            "Install it, or save the data as a plain CSV file in UTF-8."
        ) from error
