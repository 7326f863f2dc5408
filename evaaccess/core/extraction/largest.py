"""The r largest independent values of each block (Tawn 1988)."""

import numpy as np

from evaaccess.core.arrays import Array, Integers
from evaaccess.core.extraction.declustering import Independence
from evaaccess.core.parallel import in_blocks


def largest_in_blocks(
    values: Array, block: Integers, blocks: int, rule: Independence, count: int
) -> Array:
    """(samples, blocks, count), ending in NaN where a block has fewer. `block` is −1 for none.

    Values are taken from the largest down, the earlier of a tie first, and each rules out those
    of its block that lie within the separation.
    """
    steps = np.flatnonzero(block >= 0)
    place = np.arange(len(steps)) - np.searchsorted(block[steps], block[steps])
    index = np.full((blocks, place.max() + 1), -1)
    index[block[steps], place] = steps
    reach = max(rule.separation, 0)
    first = np.searchsorted(rule.ticks, rule.ticks - reach, "left")
    last = np.searchsorted(rule.ticks, rule.ticks + reach, "right") - 1
    if rule.separation < 0:  # Two values at one time are still two.
        first = last = np.arange(len(block))

    def search(rows: slice) -> dict[str, Array]:
        left = np.where(index >= 0, np.fmax(values[rows][:, index], -np.inf), -np.inf)
        found = np.empty((*left.shape[:2], count), dtype=left.dtype)
        for rank in range(count):
            top = left.argmax(axis=2, keepdims=True)
            found[..., rank] = np.take_along_axis(left, top, axis=2)[..., 0]
            step = np.take_along_axis(index[None], top, axis=2)
            left[(index >= first[step]) & (index <= last[step])] = -np.inf
        return {"ranks": np.where(found > -np.inf, found, np.nan)}

    return in_blocks(search, len(values), index.size)["ranks"]
