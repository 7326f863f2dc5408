"""The worksheet functions' arguments, each with the help that Excel shows for it."""

from typing import Annotated, Any


def _cells(help: str) -> dict[str, Any]:
    """How xlwings is to pass an argument: always as rows, and with error cells not blanked."""
    return {"doc": help, "ndim": 2, "err_to_str": True}


Data = Annotated[
    Any,
    _cells(
        "A column or row of values, or two columns: dates or years beside values. From a dated "
        "record the annual maxima are taken. Blanks and a header are allowed."
    ),
]
Dates = Annotated[
    Any, _cells("A column or row of dates, with times of day if the record has them.")
]
Values = Annotated[Any, _cells("The values on those dates. Leave a missing value blank.")]
Period = Annotated[Any, _cells("The return period in years, or a range of periods.")]
Value = Annotated[Any, _cells("The level whose return period you want, or a range of levels.")]
Distribution = Annotated[
    Any,
    _cells(
        'Such as "gumbel", "gev", "gpd" or "log_pearson3". The default is "gev" for maxima and '
        '"gpd" for peaks. EVA_DISTRIBUTIONS() lists them.'
    ),
]
Method = Annotated[
    Any,
    _cells(
        'The estimator, such as "ml", "lmom", "mom", "blue" or "harris". The default is the first '
        "that EVA_DISTRIBUTIONS() lists for the distribution."
    ),
]
Settings = Annotated[
    Any,
    _cells(
        "Two columns, of names and values: any option of the Python API, such as year_start 10, "
        "threshold 30, separation 48h, tail lower, power 2 or level 0.9."
    ),
]
LinearMethod = Annotated[
    Any, _cells('"blue" (the default), "good", "spaced", "lieblein" or "blie".')
]
LinearSettings = Annotated[
    Any, _cells('Two columns, of names and values: subgroup for "good", or points for "spaced".')
]
Size = Annotated[Any, _cells("The number of values in the sample.")]
Subgroup = Annotated[Any, _cells("The size of the subgroups. Lieblein advises 10.")]
Block = Annotated[
    Any, _cells('"year" (the default), "month", a duration such as "7D", or a number of values.')
]
Threshold = Annotated[
    Any,
    _cells("Peaks exceed this. Or leave it out, and give the option quantile, n_peaks or rate."),
]
Separation = Annotated[
    Any, _cells('The least time between two events, as text such as "48h", or a number of steps.')
]
Positions = Annotated[
    Any,
    _cells(
        'The plotting positions: "median" (the default), "weibull", "gringorten", "hazen", '
        '"cunnane", "clue", "exact" and others, or two cells with the constants A and B.'
    ),
]
Paper = Annotated[Any, _cells('"gumbel" (the default), "exponential" or "weibull".')]
Split = Annotated[
    Any,
    _cells(
        "The year or date that begins the second part, or for undated values the size of the "
        "first. The default is the middle."
    ),
]
ComparedPeriod = Annotated[
    Any, _cells("The return period of the levels shown, or a range of them. The default is 100.")
]
Distributions = Annotated[
    Any, _cells("A distribution, or a range of them. The default is all that suit the sample.")
]
Methods = Annotated[
    Any,
    _cells(
        'A method, or a range of them. The default is each first method, "ml", "lmom" and "mom".'
    ),
]
Thresholds = Annotated[
    Any, _cells("A range of thresholds to try. By default, twenty are chosen from the data.")
]
