"""The linear estimators of Lieblein (1974): their coefficients, variances and efficiencies."""

from functools import lru_cache

import numpy as np

from evaaccess.core.arguments import whole_number
from evaaccess.core.arrays import Array
from evaaccess.core.order_statistics import blue
from evaaccess.core.order_statistics.covariances import covariance_of
from evaaccess.core.order_statistics.moments import order_moments

LINEAR_METHODS = ("blue", "good", "spaced", "lieblein", "blie")

_OPTIONS = {"good": "subgroup", "spaced": "points"}
_SUBGROUP = 10
_POINTS = 4
# His Table 3 as printed: the spacings in hundredths, a and b.
_SPACED = {
    2: ((9, 73), (0.5673, 0.4327), (-0.4837, 0.4837)),
    3: ((6, 45, 85), (0.3550, 0.5055, 0.1395), (-0.4456, 0.1700, 0.2756)),
    4: ((3, 25, 63, 90), (0.1893, 0.4566, 0.2772, 0.0768), (-0.3127, -0.1123, 0.2607, 0.1643)),
}
# n times the least variances that unbiased estimators of loc and scale can have.
_CRAMER_RAO = np.array([1 + 6 * (1 - np.euler_gamma) ** 2 / np.pi**2, 6 / np.pi**2])
_LONGEST_CACHED = 5_000


def coefficients(n: int, method: str = "blue", **options: int | None) -> Array:
    """The weights a and b of n ascending values in the estimates of loc and scale: (2, n).

    >>> coefficients(2).round(6)
    array([[ 0.916373,  0.083627],
           [-0.721348,  0.721348]])
    """
    return _coefficients(*_resolve(n, method, options)).copy()


def efficiency(n: int, method: str = "blue", **options: int | None) -> dict[str, float]:
    """Exact variances and covariance (over scale²), biases (over scale), and efficiencies.

    An efficiency is the Cramér-Rao bound over the mean squared error, which is the variance
    unless the method is `blie` or `spaced`.

    >>> round(efficiency(10)["efficiency_scale"], 4)
    0.8494
    """
    n, method, size = _resolve(n, method, options)
    covariance = _covariance(n, method, size)
    bias = np.zeros(2)
    if method in ("blie", "spaced"):
        bias = _coefficients(n, method, size) @ order_moments(n)[0] - (0, 1)
    ratio = _CRAMER_RAO / n / (covariance.diagonal() + bias**2)
    return {
        "variance_loc": float(covariance[0, 0]),
        "variance_scale": float(covariance[1, 1]),
        "covariance": float(covariance[0, 1]),
        "bias_loc": float(bias[0]),
        "bias_scale": float(bias[1]),
        "efficiency_loc": float(ratio[0]),
        "efficiency_scale": float(ratio[1]),
    }


def good_worksheet(n: int, subgroup: int | None = None) -> dict[str, Array]:
    """His Table 2, a row for each rank i and subgroup rank t. Summed over t, a and b are `good`."""
    n, _, m = _resolve(n, "good", {"subgroup": subgroup})
    i, t = np.indices((n, m)).reshape(2, -1) + 1
    a_t, b_t = _coefficients(m, "blue", 0)[:, t - 1]
    weight = np.stack([_subgroup_weights(n, m, rank) for rank in range(1, m + 1)], axis=1).ravel()
    return {
        "i": i,
        "t": t,
        "a_t": a_t,
        "b_t": b_t,
        "t_over_i": t / i,
        "p": weight * i / t,
        "weight": weight,
        "a": a_t * weight,
        "b": b_t * weight,
    }


def fewest_for_good(subgroup: int | None = None) -> int:
    """Without a `subgroup`, a sample of under ten is its own subgroup, and `good` is `blue`."""
    return 2 if subgroup is None else whole_number("subgroup", subgroup, least=2)


def fewest_for_spaced(points: int | None = None) -> int:
    if points is not None and points not in _SPACED:
        raise ValueError(f"points must be 2, 3 or 4, as in Lieblein's Table 3, not {points!r}.")
    return int(points or _POINTS)


def _resolve(n: int, method: str, options: dict[str, int | None]) -> tuple[int, str, int]:
    """Check a request. Gives n, the method that applies, and its subgroup or points, or 0."""
    n, name = whole_number("n", n, least=2), str(method).strip().lower()
    if name not in LINEAR_METHODS:
        raise ValueError(
            f"{method!r} is not one of Lieblein's linear methods. "
            f"Use one of: {', '.join(LINEAR_METHODS)}."
        )
    for option, value in options.items():
        if value is not None and option != _OPTIONS.get(name):
            raise ValueError(f"{name} takes no {option}=. Leave it out.")
    if name == "lieblein":
        name = "blue" if n <= 16 else "good" if n <= 50 else "spaced"
    size = 0
    if name == "good":
        given = options.get("subgroup")
        size = min(_SUBGROUP, n) if given is None else fewest_for_good(given)
    elif name == "spaced":
        size = fewest_for_spaced(options.get("points"))
    if size > n:
        raise ValueError(
            f"{_OPTIONS[name]}={size} is more than the {n} values. "
            f'Use {_OPTIONS[name]}={n} or less, or the method "blue".'
        )
    return n, name, size


def _coefficients(n: int, method: str, size: int) -> Array:
    return (_remembered if n <= _LONGEST_CACHED else _derive)(n, method, size)


def _derive(n: int, method: str, size: int) -> Array:
    if method == "good":
        return _good(n, size)
    if method == "spaced":
        return _spaced(n, size)
    if method == "blie":
        return _to_invariant(n) @ _coefficients(n, "blue", 0)
    return blue.best(n) if n <= blue.LARGEST_EXACT else blue.nearly_best(n)


_remembered = lru_cache(maxsize=1024)(_derive)


@lru_cache(maxsize=1024)
def _covariance(n: int, method: str, size: int) -> Array:
    if method == "blie":
        return _to_invariant(n) @ _covariance(n, "blue", 0) @ _to_invariant(n).T
    return covariance_of(_coefficients(n, method, size))


def _good(n: int, m: int) -> Array:
    """His (6): the average of the BLUE over every subgroup of m values (McCool 1965)."""
    total = np.zeros((2, n))
    for t, pair in enumerate(_coefficients(m, "blue", 0).T, start=1):
        total += pair[:, None] * _subgroup_weights(n, m, t)
    return total


def _subgroup_weights(n: int, m: int, t: int) -> Array:
    """(t/i) p(n, m, i, t): the chance that rank i of n is rank t in a random subgroup of m."""
    i = np.arange(t, n - m + t, dtype=float)
    logs = np.append(0, np.cumsum(np.log(i / (i - t + 1) * (n - i - m + t) / (n - i))))
    weights = np.exp(logs - logs.max())
    return np.pad(weights / weights.sum(), (t - 1, m - t))


def _spaced(n: int, points: int) -> Array:
    hundredths, a, b = _SPACED[points]
    weights = np.zeros((2, n))
    weights[:, [n * spacing // 100 for spacing in hundredths]] = a, b
    return weights


def _to_invariant(n: int) -> Array:
    """The map from the BLUE to the estimates of least mean squared error (Mann et al. 1974)."""
    covariance, variance = _covariance(n, "blue", 0)[1]
    return np.array([[1, -covariance / (1 + variance)], [0, 1 / (1 + variance)]])
