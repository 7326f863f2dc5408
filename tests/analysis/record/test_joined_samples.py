"""A station gives the same answer in a table, wide or long, as it does alone."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx


def station(form, seed):
    """Eight to twelve years, from a year of its own, with an outage."""
    rng = np.random.default_rng(seed)
    first, length = int(rng.integers(1980, 1990)), int(rng.integers(8, 13))
    if form == "dated peaks":
        januaries = pd.date_range(str(first), periods=length, freq="YS")
        times = januaries + pd.to_timedelta(rng.integers(0, 365, length), "D")
    else:
        step = {"read at its own hour": "D", "mixed steps": ["h", "3h", "6h"][seed % 3]}.get(
            form, form
        )
        times = pd.date_range(str(first), str(first + length), freq=step, inclusive="left")
        times += pd.Timedelta(hours=seed % 12 if form == "read at its own hour" else 0)
    start = rng.integers(len(times))
    record = pd.Series(rng.gumbel(50, 5, len(times)), times.rename("date"), name="q")
    return record.drop(times[start : start + len(times) // 15])


@pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")
@pytest.mark.parametrize(
    ("form", "options"),
    [
        ("dated peaks", {}),
        ("dated peaks", {"kind": "maxima"}),
        ("dated peaks", {"kind": "maxima", "block": "year"}),
        ("YS", {}),
        ("MS", {}),
        ("MS", {"kind": "maxima"}),
        ("D", {"months": [12, 1, 2]}),
        ("D", {"block": "month"}),
        ("D", {"threshold": 70}),
        ("read at its own hour", {}),
        ("read at its own hour", {"threshold": 70}),
        ("mixed steps", {}),
        ("mixed steps", {"threshold": 75, "separation": "24h"}),
    ],
)
@settings(max_examples=4)
@given(st.lists(st.integers(0, 999), min_size=2, max_size=14, unique=True))
def test_company_changes_nothing(form, options, seeds):
    records = {seed: station(form, seed) for seed in seeds[: 14 if form == "dated peaks" else 3]}
    family = "exponential" if "threshold" in options else "gumbel"
    alone = {seed: s.eva.return_level(50, family, **options) for seed, s in records.items()}
    long = pd.concat(records, names=["site"]).reset_index()
    # A station's last step before a gap may count as the table's: hours, in ten years.
    expected = approx(alone, rel=1e-4 if "threshold" in options else 1e-9)
    assert long.eva.return_level(50, family, by="site", **options).to_dict() == expected
    assert pd.DataFrame(records).eva.return_level(50, family, **options).to_dict() == expected
