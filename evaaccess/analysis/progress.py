"""A progress bar that appears only for long runs, and only where someone is watching."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

Progress = Callable[[float], None]

_PATIENCE = 2.0


@contextmanager
def progress_bar(title: str, wanted: bool = True) -> Iterator[Progress | None]:
    """Gives a function that takes the fraction done."""
    if not wanted:
        yield None
        return
    started, lock = time.monotonic(), threading.Lock()
    show: Progress | None = None

    def advance(fraction: float) -> None:
        nonlocal show
        if time.monotonic() - started >= _PATIENCE:
            with lock:
                show = show or _open(title, stack)
                show(fraction)

    with ExitStack() as stack:
        yield advance


def _open(title: str, stack: ExitStack) -> Progress:
    try:
        from rich.console import Console
        from rich.progress import Progress as Bar
    except ImportError:  # In a browser, the package is installed without it.
        return lambda fraction: None

    console = Console(stderr=True)
    if not (console.is_terminal or console.is_jupyter):
        return lambda fraction: None
    bar = stack.enter_context(Bar(console=console, transient=True, redirect_stdout=False))
    task = bar.add_task(title, total=1)
    return lambda fraction: bar.update(task, completed=fraction)
