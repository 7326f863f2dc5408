"""Scrambled Sobol points. They are SciPy's to the bit, but `scipy.stats` takes as long to import
as a command takes to run, and a later SciPy is free to change its points, and so our bounds.
"""

import numpy as np

from evaaccess.core.arrays import Array, Integers

_BITS = 32
_POLYNOMIALS = {
    3: "1", 7: "1 3", 11: "1 3 1", 13: "1 1 1", 19: "1 1 3 3", 25: "1 3 5 13", 37: "1 1 5 5 17",
    41: "1 1 5 5 5", 47: "1 1 7 11 19", 55: "1 1 5 1 1", 59: "1 1 1 3 11", 61: "1 3 5 5 31",
    67: "1 3 3 9 7 49", 91: "1 1 1 15 21 21", 97: "1 3 1 13 27 49", 103: "1 1 1 15 7 5",
    109: "1 3 1 15 13 25", 115: "1 1 5 5 19 61", 131: "1 3 7 11 23 15 103",
    137: "1 3 7 13 13 15 69", 143: "1 1 3 13 7 35 63", 145: "1 3 5 9 1 25 53",
    157: "1 3 1 13 9 35 107", 167: "1 3 1 5 27 61 31", 171: "1 1 5 11 19 41 61",
}  # fmt: skip
"""From the second dimension on: a primitive polynomial and its first numbers (Joe and Kuo 2008)."""


def sobol(dimensions: int, count: int, generator: np.random.Generator) -> Array:
    """(dimensions, count), inside (0, 1), with Matoušek's (1998) linear scramble and a shift."""
    if dimensions > len(_POLYNOMIALS) + 1:
        from scipy.stats.qmc import Sobol

        engine = Sobol(dimensions, bits=_BITS, seed=generator)
        return engine.random_base2((count - 1).bit_length())[:count].T + 2.0 ** -(_BITS + 1)
    own, places = generator.spawn(1)[0], np.arange(_BITS, dtype=np.int64)
    shift = own.integers(2, size=(dimensions, _BITS), dtype=np.uint32) @ (1 << places)
    random = own.integers(2, size=(dimensions, _BITS, _BITS), dtype=np.uint32)
    scramble = np.tril(random, -1) + np.eye(_BITS, dtype=np.int64)
    digits = (_directions(dimensions)[:, None] >> places[::-1, None]) & 1
    directions = (1 << places[::-1]) @ (scramble @ digits % 2)
    points = shift[:, None]
    for bit in range((count - 1).bit_length()):  # In the order of the Gray code, which reflects.
        points = np.hstack([points, points[:, ::-1] ^ directions[:, bit, None]])
    inside: Array = (points[:, :count] + 0.5) / 2.0**_BITS
    return inside


def _directions(dimensions: int) -> Integers:
    """(dimensions, bits): the direction numbers, as binary fractions."""
    table = [[1] * _BITS]
    for polynomial, first in list(_POLYNOMIALS.items())[: dimensions - 1]:
        numbers = [int(number) for number in first.split()]
        degree = len(numbers)
        while len(numbers) < _BITS:
            following = numbers[-degree]
            for back in range(1, degree + 1):
                following ^= (polynomial >> (degree - back) & 1) * numbers[-back] << back
            numbers.append(following)
        table.append(numbers)
    return np.array(table, dtype=np.int64) << np.arange(_BITS)[::-1]
