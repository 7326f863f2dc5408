"""The estimators and levels of four distributions, as formulas that any Excel can calculate.

They read the cells named `l_mean`, `l_scale`, `l_skew` and `logarithms`. In a formula, {loc},
{scale} and {shape} stand for the distribution's own cells. The L-moment estimators are Hosking's
(1990), with the sign of the shape reversed, as everywhere in evaaccess.
"""

from dataclasses import dataclass

from excel_addin._templates.book import FormulaColumn, TemplateBook
from excel_addin._templates.pasted import when_ready

_EULER = 0.5772156649015329
_HALVINGS = 50

# Closer to zero than this, a formula loses more to cancellation than its limit is in error.
_FLAT = "ABS({shape})<0.0000001"
_GAMMA = "EXP(GAMMALN(1-{shape}))"
_GUMBEL_VARIATE = "-LN(-LN(1-1/{period}))"
_BOUND = "{loc}-{scale}/{shape}"
_LOG_BOUND = "10^({loc}-2*{scale}/{shape})"

# Nearly without skew, the gamma distribution's own shape is too large for GAMMAINV. The
# Cornish-Fisher series to the third order is then within 1e-5 up to 10,000 years.
_Z = "NORMSINV(1-1/{period})"
_SERIES = (
    f"{_Z}+({_Z}^2-1)*{{shape}}/6+({_Z}^3-7*{_Z})*{{shape}}^2/144"
    f"-(3*{_Z}^4+7*{_Z}^2-16)*{{shape}}^3/6480"
)
_EXACT = "GAMMAINV(IF({shape}>0,1-1/{period},1/{period}),4/{shape}^2,1)*{shape}/2-2/{shape}"


@dataclass(frozen=True)
class Distribution:
    name: str
    title: str
    method: str
    loc: str
    scale: str
    shape: str
    quantile: str  # of {period}
    t4: str = '""'
    lower: str = f'IF({{shape}}>0.0000001,{_BOUND},"none")'
    upper: str = f'IF({{shape}}<-0.0000001,{_BOUND},"none")'
    # An L-skewness of 1 or −1 comes of all values but one being equal.
    possible: str = "ABS(l_skew)<0.9999999"
    impossible: str = "too many ties"
    credible: str = "ABS({shape})<=0.5"

    def figures(self) -> dict[str, str]:
        """The formula of each row of its column, by the name of that cell."""
        names = ("loc", "scale", "shape", "t4", "lower", "upper")
        return {name: self._filled(getattr(self, name)) for name in names}

    def level(self, period: str) -> str:
        return self._filled(self.quantile, period=period)

    def status(self) -> str:
        lower, upper = f"{self.name}_lower", f"{self.name}_upper"
        # MAX and MIN pass over the text "none" in a cell.
        outside = f"OR(MAX({lower},MIN(sample))>MIN(sample),MIN({upper},MAX(sample))<MAX(sample))"
        doubt = f'IF({outside},"data past bound",IF({self.credible},"ok","extreme shape"))'
        return self._filled(f'IF({self.possible},{doubt},"{self.impossible}")')

    def _filled(self, formula: str, **more: str) -> str:
        cells = {each: f"{self.name}_{each}" for each in ("loc", "scale", "shape")}
        return formula.format(**cells, **more)


def _generalised(variate: str) -> str:
    return f"{{loc}}+{{scale}}*IF({_FLAT},{variate},(EXP({{shape}}*({variate}))-1)/{{shape}})"


DISTRIBUTIONS = (
    Distribution(
        "gev",
        "GEV",
        "L-moments",
        loc=f"l_mean-{{scale}}*IF({_FLAT},{_EULER},({_GAMMA}-1)/{{shape}})",
        scale=f"l_scale*IF({_FLAT},1/LN(2),{{shape}}/(2^{{shape}}-1)/{_GAMMA})",
        shape="solved_shape",
        quantile=_generalised(_GUMBEL_VARIATE),
        t4=f"IF({_FLAT},16-10*LN(3)/LN(2),"
        "(5*(4^{shape}-1)-10*(3^{shape}-1)+6*(2^{shape}-1))/(2^{shape}-1))",
    ),
    Distribution(
        "gumbel",
        "Gumbel",
        "L-moments",
        loc=f"l_mean-{_EULER}*{{scale}}",
        scale="l_scale/LN(2)",
        shape="0",
        quantile=f"{{loc}}+{{scale}}*({_GUMBEL_VARIATE})",
        t4="16-10*LN(3)/LN(2)",
        lower='"none"',
        upper='"none"',
        possible="TRUE",
    ),
    Distribution(
        "glo",
        "Gen. logistic",
        "L-moments",
        loc=f"l_mean+IF({_FLAT},0,({{scale}}-l_scale)/{{shape}})",
        scale=f"l_scale*IF({_FLAT},1,SIN(PI()*{{shape}})/(PI()*{{shape}}))",
        shape="l_skew",
        quantile=_generalised("LN({period}-1)"),
        t4="(1+5*{shape}^2)/6",
    ),
    Distribution(
        "pearson",
        "Log-Pearson III",
        "moments of logs",
        loc="AVERAGE(logarithms)",
        scale="STDEV(logarithms)",
        shape="SKEW(logarithms)",
        quantile=f"10^({{loc}}+{{scale}}*IF(ABS({{shape}})<0.1,{_SERIES},{_EXACT}))",
        lower=f"IF({{shape}}>{{scale}}/100,{_LOG_BOUND},0)",
        upper=f'IF({{shape}}<-{{scale}}/100,{_LOG_BOUND},"none")',
        possible="MIN(sample)>0",
        impossible="needs x > 0",
        credible="TRUE",
    ),
)


def draw_gev_shape(book: TemplateBook) -> None:
    """The sheet that solves for `solved_shape` by bisection, which cannot fail to converge."""
    sheet = book.sheet(
        "GEV shape",
        "The shape of the GEV",
        "It solves t₃ = 2·(3^shape − 1)/(2^shape − 1) − 3, by halving an interval that holds it.",
        [8, 20, 20, 20, 20],
    )
    too_low = "E{above}<l_skew"
    columns = [
        FormulaColumn("Step", "={i}"),
        FormulaColumn("From", when_ready(f"IF({too_low},D{{above}},B{{above}})"), "6dp"),
        FormulaColumn("To", when_ready(f"IF({too_low},C{{above}},D{{above}})"), "6dp"),
        FormulaColumn("Shape", when_ready("(B{r}+C{r})/2"), "6dp"),
        FormulaColumn("Its t₃", when_ready(_l_skew("D{r}")), "6dp"),
    ]
    sheet.table("A4", columns, _HALVINGS, gap=1)
    sheet.put("A5", 0)
    sheet.across("B5", [-30, 1, "=(B5+C5)/2", f"={_l_skew('D5')}"], "6dp")
    sheet.define("solved_shape", f"D{5 + _HALVINGS}")
    sheet.page(f"A1:E{5 + _HALVINGS}")


def _l_skew(shape: str) -> str:
    return f"2*IF({_FLAT.format(shape=shape)},LN(3)/LN(2),(3^{shape}-1)/(2^{shape}-1))-3"
