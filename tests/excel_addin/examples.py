"""Example calls of every worksheet function, with the arguments as Excel hands them over.

A range is a list of rows, a number a float, a date a datetime, a blank None, and an error cell its
COM status code. Trailing optional arguments are left off. The tests on Linux, on Windows and in
the browser's Python all run these calls, so the data come from arithmetic alone.
"""

import datetime as dt
import math

NOT_AVAILABLE, DIV_0, SPILL = -2146826246, -2146826281, -2146826243


def _gumbel(i, loc, scale):
    """The i-th of a fixed, irregular sequence of Gumbel variates."""
    uniform = ((7919 * i * i + 104729 * i) % 10007 + 0.5) / 10007
    return round(loc - scale * math.log(-math.log(uniform)), 2)


MAXIMA = [[_gumbel(i, 50, 8)] for i in range(1, 31)]
WITH_BLANKS = [["gust"], *MAXIMA[:9], [None], *MAXIMA[9:], [None]]
BY_YEAR = [[1991.0 + i, value] for i, [value] in enumerate(MAXIMA)]
DAILY = [[dt.datetime(2001, 1, 1) + dt.timedelta(i), _gumbel(i + 1, 20, 5)] for i in range(2200)]
DAILY[400][1] = None
DATES, VALUES = ([[row[j]] for row in DAILY] for j in range(2))
STATIONS = [["site", "gust"], *([site, x] for site, [x] in zip("ab" * 15, MAXIMA, strict=True))]
STORMS = [
    ["Year", "10 min", "1 h", "24 h"],
    *(
        [1991.0 + i // 4, *(_gumbel(i + k, 10 * k, 2 * k) for k in (1, 2, 5))]
        for i in range(1, 121, 4)
    ),
]

PERIODS = [[10.0], [None], [100.0]]
BY_SITE = [["column", "gust"], ["by", "site"]]
POOLED = [*BY_SITE, ["region", True]]
REGION = [
    ["site", "x", "gust"],
    *([f"s{i % 6}", i % 6 + 1.0, _gumbel(i, 50, 8)] for i in range(1, 91)),
]
SEASONS = [["threshold", 30.0], ["classes", "season"]]
TREND = [["covariates.loc", "year"]]
DELTA = [["interval_method", "delta"]]

# Each call gives an answer.
EXAMPLES: dict[str, list[tuple]] = {
    "EVA_BAND_WIDTH": [(5.0,), (5.0, 0.8, [["shape", 0.1], ["scale", 2.0]])],
    "EVA_BLOCK_MAXIMA": [
        (DATES, VALUES),
        (DATES, VALUES, None, [["year_start", 10.0], ["tail", "lower"]]),
        ("", VALUES, 200.0),
    ],
    "EVA_CDF": [(MAXIMA, 60.0), (MAXIMA, [[50.0, 60.0]], "gumbel")],
    "EVA_CLASS_LEVELS": [(DAILY, PERIODS, "exponential", None, SEASONS)],
    "EVA_COMBINED": [
        (DAILY, PERIODS, "exponential", None, SEASONS),
        (DAILY, 50.0, None, None, [["threshold", 33.0], ["covariates.rate", "season"]]),
    ],
    "EVA_EXTREMAL_INDEX": [(DAILY, 30.0), (DAILY, None, [["quantile", 0.9], ["method", "runs"]])],
    "EVA_EXTREMAL_INTERVAL": [(DAILY, 30.0)],
    "EVA_SECTORS": [([[10.0], [None], [200.0]],), (95.0, 4.0, 45.0)],
    "EVA_SHARES": [(DAILY, 50.0, "exponential", None, SEASONS)],
    "EVA_COEFFICIENTS": [(8.0,), (21.0, "good", [["subgroup", 6.0]])],
    "EVA_COMPARE": [(MAXIMA, [[10.0, 50.0]], [["gumbel"], ["gev"]], "lmom")],
    "EVA_DEPTH": [(STORMS, "2h", 100.0), (DAILY, [["1D"], ["3D"]], [[2.0, 5.0]])],
    "EVA_IDF": [(STORMS,), (STORMS, "2h", 100.0, "interval"), (STORMS, None, None, "params")],
    "EVA_INTENSITY": [(STORMS, "45min", 10.0, [["model", "eccc"], ["power_law", True]])],
    "EVA_POWER_LAW": [(STORMS, PERIODS, [["model", "eccc"]])],
    "EVA_DESIGN_LEVEL": [(MAXIMA, 0.1, 50.0), (MAXIMA, [[0.1], [0.01]], [[25.0, 50.0]], "gumbel")],
    "EVA_DISCORDANCY": [(REGION, BY_SITE)],
    "EVA_ERROR_BOUNDS": [(REGION, 50.0, None, None, [*POOLED, ["samples", 200.0]])],
    "EVA_GROWTH_FACTOR": [(REGION, [[10.0, 100.0]], "glo", None, POOLED)],
    "EVA_POOLING": [(REGION, None, None, [*BY_SITE, ["nearest", 2.0], ["sites", "x"]])],
    "EVA_REGIONAL_TESTS": [(REGION, [*BY_SITE, ["samples", 100.0]])],
    "EVA_DISTRIBUTIONS": [()],
    "EVA_EFFICIENCY": [(10.0,), (60.0, "spaced", [["points", 3.0]])],
    "EVA_EMPIRICAL": [(WITH_BLANKS,), (BY_YEAR, "gringorten", [["level", 0.8]])],
    "EVA_EMPIRICAL_LEVEL": [(MAXIMA, PERIODS)],
    "EVA_EXPECTED_PEAK": [(MAXIMA,), (MAXIMA, [[1.0], [10.0]], "gumbel")],
    "EVA_FIT": [
        (WITH_BLANKS,),
        (DAILY, None, None, [["threshold", 38.0], ["separation", "3D"]]),
        (STATIONS, "gumbel", None, BY_SITE),
    ],
    "EVA_GOF": [(MAXIMA, "gumbel"), (MAXIMA, "gumbel", "lmom", [["samples", 200.0]])],
    "EVA_GOOD_WORKSHEET": [(6.0, 4.0)],
    "EVA_HOMOGENEITY": [(MAXIMA,), (BY_YEAR, 2005.0)],
    "EVA_INTERVAL": [(MAXIMA, PERIODS, "gumbel"), (MAXIMA, 50.0, None, None, DELTA)],
    "EVA_LIKELIHOOD_RATIO": [(BY_YEAR, "gumbel", "ml", TREND)],
    "EVA_LMOMENTS": [(WITH_BLANKS,), (DAILY,)],
    "EVA_MOMENTS": [(WITH_BLANKS,), (STATIONS, BY_SITE)],
    "EVA_ORDER_MOMENTS": [(8.0,), (8.0, "exponential"), (8.0, None, "clue")],
    "EVA_PARAMS_AS": [(MAXIMA, "scipy"), (MAXIMA, "MIKE", "gumbel")],
    "EVA_DRAWS": [(MAXIMA, "gumbel"), (MAXIMA, "gumbel", None, [["count", 5]])],
    "EVA_PARAM_INTERVAL": [(MAXIMA, "gumbel"), (MAXIMA, None, None, DELTA)],
    "EVA_PDF": [(MAXIMA, 60.0)],
    "EVA_PEAKS": [(DATES, VALUES, 45.0, "72h"), (DATES, VALUES, None, None, [["n_peaks", 9.0]])],
    "EVA_PEAK_QUANTILE": [(MAXIMA, 0.78), (MAXIMA, 0.78, [[6.0, 10.0]], "gumbel")],
    "EVA_PERIOD_INTERVAL": [(MAXIMA, [[60.0], [70.0]], "gumbel")],
    "EVA_POSITIONS": [(3.0,), (3.0, [[0.44, 0.44]])],
    "EVA_PROBABILITY_RATIO": [(BY_YEAR, 70.0, 2020.0, [["year", 1991.0]], "gumbel", "ml", TREND)],
    "EVA_QUANTILE": [(MAXIMA, 0.99)],
    "EVA_RANK_STATISTICS": [(4.0,), (4.0, 0.5)],
    "EVA_RATIO_INTERVAL": [(BY_YEAR, 70.0, 2020.0, 1991.0, "gumbel", "ml", TREND + DELTA)],
    "EVA_REQUIRED_SAMPLE_SIZE": [(100.0, 0.23), (100.0, 1.0, 0.8, [["shape", 0.1]])],
    "EVA_RETURN_LEVEL": [
        (WITH_BLANKS, 50.0),
        (MAXIMA, PERIODS, "gumbel", "harris", [["power", 2.0]]),
        (DAILY, 10.0, "gumbel", None, [["months", "12, 1, 2"]]),
        (STATIONS, [[10.0, 50.0]], "gumbel", None, BY_SITE),
    ],
    "EVA_RETURN_PERIOD": [(BY_YEAR, 70.0), (MAXIMA, [[60.0, 70.0]], None, "lmom")],
    "EVA_RISK": [(MAXIMA, 80.0, 50.0), (MAXIMA, [[70.0], [80.0]], [[10.0], [50.0]], "gumbel")],
    "EVA_SF": [(MAXIMA, 400.0, "gumbel")],
    "EVA_STANDARD_ERROR": [(MAXIMA, PERIODS, "gumbel")],
    "EVA_THRESHOLDS": [(DAILY, [[33.0], [38.0]])],
    "EVA_WORKSHEET": [(MAXIMA[:8],), (MAXIMA, "good"), (MAXIMA, "harris")],
}

# Each call gives text that starts with "#EVA:".
REFUSALS: dict[str, list[tuple]] = {
    "EVA_BLOCK_MAXIMA": [([*DATES[:-1], [DIV_0]], VALUES)],
    "EVA_COEFFICIENTS": [(2.5,), ([[NOT_AVAILABLE]],)],
    "EVA_FIT": [([*MAXIMA, [SPILL]],), ([[None], [None]],)],
    "EVA_RETURN_LEVEL": [([*MAXIMA, [NOT_AVAILABLE]], 50.0), (MAXIMA, 50.0, "gumble")],
    "EVA_RISK": [(MAXIMA, 80.0, [[None]])],
}
