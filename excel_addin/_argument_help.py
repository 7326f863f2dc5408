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
Value = Annotated[Any, _cells("A level in the units of the data, or a range of levels.")]
Probability = Annotated[Any, _cells("A probability between 0 and 1, or a range of them.")]
Risk = Annotated[
    Any, _cells("The chance of the level being passed, such as 0.1 or 10%, or a range of chances.")
]
Life = Annotated[
    Any,
    _cells("The design life in years, or a range of lives. A row beside a column gives a table."),
]
Epochs = Annotated[
    Any, _cells("The duration as a number of blocks, or a range of durations. The default is 1.")
]
At = Annotated[
    Any,
    _cells(
        "The value of the covariate, or for several, two columns of names and values. Or leave it "
        "out, and give options such as at.year."
    ),
]
Versus = Annotated[
    Any,
    _cells("The values to compare with, in the same form. Or give options such as versus.year."),
]
Tool = Annotated[Any, _cells('Whose convention to follow: "scipy" or "mike".')]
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
WorksheetMethod = Annotated[
    Any, _cells('"blue" (the default), "good", "spaced", "lieblein", "blie", "harris" or "clue".')
]
MomentsMethod = Annotated[
    Any, _cells('"exact" (the default), or "clue" for the approximations of Cook and Harris.')
]
LinearSettings = Annotated[
    Any, _cells('Two columns, of names and values: subgroup for "good", or points for "spaced".')
]
Size = Annotated[Any, _cells("The number of values in the sample.")]
Subgroup = Annotated[Any, _cells("The size of the subgroups. Lieblein advises 10.")]
Block = Annotated[
    Any, _cells('"year" (the default), "season", "month", a span such as "5Y" or "7D", or a count.')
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
Quantiles = Annotated[
    Any, _cells("A probability, or a range of them. The default is 0.05, 0.5 and 0.95.")
]
BandLevel = Annotated[Any, _cells("The confidence level of the band. The default is 0.9.")]
Events = Annotated[Any, _cells("The return period, as a number of events.")]
BandWidth = Annotated[
    Any,
    _cells(
        "The widest band allowed, in the natural logarithm of the return period; or, with the "
        "option shape, in the units of the variable."
    ),
]
Tail = Annotated[
    Any,
    _cells("Two columns, of names and values: the shape and scale of a generalised Pareto tail."),
]
Degrees = Annotated[Any, _cells("A direction in degrees, or a range of them.")]
Sectors = Annotated[Any, _cells("The number of sectors. The default is 8.")]
First = Annotated[Any, _cells("The middle of the first sector, in degrees. The default is 0.")]
Level = Annotated[Any, _cells("Values past this are extreme. Or give the option quantile.")]
Rain = Annotated[
    Any,
    _cells(
        'Annual maximum depths under headers such as "Year", "5 min" and "1 h"; or two columns, of '
        "times and the rain in each step."
    ),
]
Duration = Annotated[Any, _cells('A duration with its unit, such as "2h", or a range of them.')]
Show = Annotated[
    Any,
    _cells(
        '"depth" (the default), "intensity", "interval", "params", "param_interval" or "maxima".'
    ),
]
