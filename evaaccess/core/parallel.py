"""Work through a batch in blocks that fit the cache, on a thread pool."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

BLOCK_VALUES = 180_000
"""Smaller blocks spend their time in Python, holding its lock; larger ones leave the cache."""

Columns = Mapping[str, NDArray[Any]]


def in_blocks(
    work: Callable[[slice], Columns], rows: int, width: int, larger: int = 1
) -> dict[str, NDArray[Any]]:
    """Call `work` on slices of `rows` rows, each `width` values wide, and join what it returns.

    Blocks may be `larger` times the usual size, if that leaves no thread idle.
    """
    return on_threads(work, even_blocks(rows, width, _spare_threads(), larger))


def even_blocks(rows: int, width: int, threads: int = 1, larger: int = 1) -> list[slice]:
    """The same number for each thread that can be kept busy."""
    load = max(rows, 1) / max(1, BLOCK_VALUES // max(width, 1))
    busy = min(threads, ceil(load / min(larger, 2)))
    size = ceil(max(rows, 1) / (busy * ceil(load / larger / busy)))
    return [slice(start, start + size) for start in range(0, max(rows, 1), size)]


def on_threads(work: Callable[[slice], Columns], blocks: list[slice]) -> dict[str, NDArray[Any]]:
    _keep_freed_memory()

    def quietly(block: slice) -> Columns:
        # A failed sample is reported by its status, not by NumPy.
        with np.errstate(all="ignore"):
            return work(block)

    threads = min(_spare_threads(), len(blocks))
    if threads == 1:
        parts = [quietly(block) for block in blocks]
    else:
        with ThreadPoolExecutor(threads) as pool:
            parts = list(pool.map(quietly, blocks))
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


@cache
def _keep_freed_memory() -> None:
    """Free one large, untouched array, after which glibc reuses the memory of smaller ones.

    Until then it hands each temporary back to the system, and page faults double the time of a fit.
    """
    np.empty(24_000_000, dtype=np.uint8)


def _spare_threads() -> int:
    """One, where dask or our own pool already shares out the cores, or there are no threads."""
    in_worker = (
        threading.current_thread() is not threading.main_thread()
        or multiprocessing.parent_process() is not None
    )
    if in_worker or sys.platform == "emscripten":
        return 1
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
