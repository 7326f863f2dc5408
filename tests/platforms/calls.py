"""The calls that are made on every platform, and what it means for two answers to agree.

Run as a program on Linux, this stores its answers for `pytest --answers FILE` elsewhere.
"""

import datetime as dt
import pickle
import sys
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path

from pytest import approx

import evaaccess
from excel_addin import _ranges, functions
from tests.excel_addin.examples import EXAMPLES, MAXIMA, NOT_AVAILABLE, REFUSALS, SPILL

WINDS = [[value] for value in (5.41, 3.70, 3.97, 4.39, 4.66, 3.62, 3.82, 3.62)]
# Dates before 1970 have a negative Unix time, and those of 2038 one beyond 32 bits.
DAYS = {
    year: [[dt.datetime(year, 1, 1, 9, 30) + dt.timedelta(days=day)] for day in range(1461)]
    for year in (1968, 2036)
}
FLOWS = [[1 + day * 37 % 1009 / 8] for day in range(1461)]
UNDATED = [[1 + step * 7919 % 10007 / 16] for step in range(6000)]

AWKWARD = {
    "EVA_RETURN_LEVEL": [
        ([["débit m³/s"], *WINDS[:3], [None], *WINDS[3:], [None]], 50.0, "gumbel", "blue"),
        ([[value for [value] in WINDS]], [[10.0, 50.0]], "gumbel"),
        ([[Decimal(str(value))] for [value] in WINDS], [[10.0], [None], [50.0]], "gumbel"),
        (WINDS, 50.0, None, "lmom"),
        ([*UNDATED, [2.0]], 50.0, "gumbel", "lmom", [["block", 200.0]]),
        ([*WINDS, [NOT_AVAILABLE]], 50.0),
        ([*WINDS, [SPILL]], 50.0),
        ([*WINDS, [True]], 50.0),
        (WINDS, NOT_AVAILABLE, "gumbel"),
    ],
    "EVA_RETURN_PERIOD": [(WINDS, 1e9, "gumbel")],
    "EVA_BLOCK_MAXIMA": [
        *((days, FLOWS, block) for days in DAYS.values() for block in (None, "month", "7D", 90.0)),
        (DAYS[1968], FLOWS, None, [["months", "12, 1, 2"]]),
    ],
    "EVA_PEAKS": [(days, FLOWS, 120.0, gap) for days in DAYS.values() for gap in ("30D", 30.0)],
}

# Every estimator, since each leans on its own part of NumPy and SciPy.
AS_PEAKS = [["threshold", 45.0], ["years", 30.0]]
ESTIMATORS = {
    "EVA_FIT": [
        (MAXIMA, family.Index, method, AS_PEAKS if family.needs_threshold else None)
        for family in evaaccess.distributions().itertuples()
        for method in family.methods
    ]
}

_DRAWN = ("bayes", "predictive", "EVA_DRAWS")
_TABLES = {"example": EXAMPLES, "refusal": REFUSALS, "awkward": AWKWARD, "estimator": ESTIMATORS}
CALLS = {
    f"{name}-{kind}-{number}": (name, arguments)
    for kind, table in _TABLES.items()
    for name, calls in table.items()
    for number, arguments in enumerate(calls, 1)
}


def answer(call):
    name, arguments = CALLS[call]
    return getattr(functions, name)(*arguments)


def cells(result):
    """A result as a sheet has it: in rows, with no time zone, and with nothing for a blank."""

    def cell(value):
        if isinstance(value, dt.datetime):
            return value.replace(tzinfo=None).isoformat()
        return "" if value is None or value != value else value

    return [[cell(value) for value in row] for row in _ranges.grid(result)]


def differences(result, expected, call=None):
    """The pairs of cells that do not agree, to six digits.

    Platforms round exp and log differently in the last bit, and the finite differences behind a
    standard error magnify that to the eighth digit. Posterior draws are weighted in single
    precision, so what is made of them agrees to five digits, or to 1e-6 near zero.
    """
    drawn = call and any(word in repr(CALLS[call]) for word in _DRAWN)
    within = {"rel": 1e-5, "abs": 1e-6} if drawn else {"rel": 1e-6, "abs": 1e-12}

    def agree(got, wanted):
        return got == (approx(wanted, **within) if isinstance(wanted, float) else wanted)

    rows = zip_longest(cells(result), cells(expected), fillvalue=())
    return [pair for both in rows for pair in zip_longest(*both) if not agree(*pair)]


if __name__ == "__main__":
    Path(sys.argv[1]).write_bytes(pickle.dumps({call: cells(answer(call)) for call in CALLS}))
