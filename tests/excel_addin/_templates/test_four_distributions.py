"""LibreOffice calculates the workbook of four distributions from nothing, with new data."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, special, stats

import evaaccess
from tests.excel_addin._templates.calculated import Sheet

pytestmark = pytest.mark.filterwarnings("ignore::evaaccess.EvaWarning")

RANDOM = np.random.default_rng(4)
SAMPLES = {
    "heavy_200": stats.genextreme.rvs(-0.3, 9000, 3000, 200, random_state=RANDOM).round(),
    "bounded": stats.genextreme.rvs(0.5, 30, 3, 40, random_state=RANDOM).round(1),
    "four_with_a_blank": [3.1, None, 4.7, 3.6, 9.0],
    "no_l_skew": np.arange(11.0, 31),
    "no_log_skew": 10 ** np.linspace(1, 2, 15),
    "slight_log_skew": 10 ** np.r_[np.linspace(1, 2, 14), 2.2],
    "past_its_bound": [2, 8.2, 8.6, 8.8, 9, 9.1, 9.2, 9.3, 9.4, 9.5, 11],
    "with_zeros": np.r_[0, 0, RANDOM.gumbel(30, 9, 20)],
}
REFUSALS = {
    "too_many": ([*SAMPLES["heavy_200"], 31], "takes 200, down to row 207"),
    "text": ([31, 35, "33", 36, 38], "Row 10 holds text"),
    "three": ([31, 35, 36], "at least 4"),
    "code": ([31, 35, -999, 36, 38], "-999 looks like a code"),
    "equal": ([5] * 9, "all equal"),
}


@pytest.fixture(scope="module")
def sheets(recalculate):
    samples = SAMPLES | {name: values for name, (values, _) in REFUSALS.items()}
    samples["tied"] = [3] * 11 + [9]
    cases = {
        name: {("Worksheet", f"B{8 + i}"): x for i, x in enumerate([*values, *[None] * 21])}
        for name, values in samples.items()
    }
    paths = recalculate("four_distributions.xlsx", cases)
    return {name: Sheet(path, "Worksheet") for name, path in paths.items()}


def sample(case):
    return pd.Series(SAMPLES[case], dtype=float).dropna()


@pytest.mark.parametrize("case", SAMPLES)
def test_the_check_sums_are_the_l_moments(sheets, case):
    sheet, values = sheets[case], sample(case)
    expected = values.eva.lmoments()
    sums = [values.sum(), values.sum(), 0, 0, 0, *expected[["l2", "l3", "l4"]]]
    assert sheet["B6:I6"] == approx(sums, abs=1e-9)
    assert sheet["M6:M10"] == approx(expected[["n", "l1", "l2", "t3", "t4"]].tolist(), abs=1e-9)
    assert ("distrust" in sheet["L11"]) == (len(values) < 10)


@pytest.mark.parametrize("case", SAMPLES)
@pytest.mark.parametrize(
    ("column", "model"),
    [("M", "gev lmom"), ("N", "gumbel lmom"), ("O", "glo lmom"), ("P", "log_pearson3 mom")],
)
def test_a_fit_is_pythons(sheets, case, column, model):
    sheet = sheets[case]
    levels, status = sheet[f"{column}23:{column}31"], sheet[f"{column}20"]
    if (case, column) == ("with_zeros", "P"):
        assert (set(levels), status) == ({""}, "needs x > 0")
        return
    fit = evaaccess.fit(sample(case), *model.split())
    assert sheet[f"{column}14:{column}{13 + len(fit.params)}"] == approx(
        fit.params.tolist(), rel=1e-9, abs=1e-9
    )
    # The series for a skew under 0.1 is good to 1e-5 of a standard deviation.
    tolerance = 1e-5 if column == "P" and abs(fit.params["skew"]) < 0.1 else 1e-9
    assert levels == approx(fit.return_level(sheet["L23:L31"]).tolist(), rel=tolerance)
    if fit.n >= 10 and case != "with_zeros":  # Python takes those for an outage.
        assert (status == "ok") == (fit.status == "ok")


@pytest.mark.parametrize("case", ["heavy_200", "bounded", "no_l_skew"])
def test_the_generalised_logistic_has_the_samples_l_moments(sheets, case):
    """By definition: each is an integral of the quantile function (Hosking 1990, eq. 2.4)."""
    sheet = sheets[case]
    loc, scale, shape, kurtosis = sheet["O14:O17"]

    def quantile(p):
        return loc + scale * special.boxcox(p / (1 - p), shape)

    def moment(r):
        return integrate.quad(lambda p: quantile(p) * special.eval_sh_legendre(r, p), 0, 1)[0]

    expected = sample(case).eva.lmoments()
    moments = [*expected[["l1", "l2", "l3"]], kurtosis * expected["l2"]]
    assert [moment(r) for r in range(4)] == approx(moments, rel=1e-6, abs=1e-7)
    assert sheet["O23:O31"] == approx([quantile(1 - 1 / T) for T in sheet["L23:L31"]], rel=1e-9)


def test_a_bound_among_the_data_is_flagged(sheets):
    sheet = sheets["past_its_bound"]
    assert sheet["M19"] < 11
    assert sheet["M20"] == "data past bound"


def test_ties_leave_only_the_fits_that_exist(sheets):
    assert sheets["tied"]["M20:O20"] == ["too many ties", "ok", "too many ties"]
    assert [each == "" for each in sheets["tied"]["M23:P23"]] == [True, False, True, False]


@pytest.mark.parametrize("case", REFUSALS)
def test_bad_input_shows_a_warning_and_no_number(sheets, case):
    sheet = sheets[case]
    assert REFUSALS[case][1] in sheet["A3"]
    assert set(np.ravel(sheet["M14:P20"] + sheet["M23:P31"])) == {""}
