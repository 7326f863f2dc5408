"""The sources that a report cites."""

from __future__ import annotations

from evaaccess.core.recipe import Recipe

_COLES = "Coles (2001), An Introduction to Statistical Modeling of Extreme Values, Springer."
_MIKE = "DHI, Extreme Value Analysis: Technical Reference and Documentation (MIKE EVA)."
REGIONAL = (
    "Hosking and Wallis (1997), Regional Frequency Analysis: An Approach Based on L-Moments, "
    "Cambridge University Press."
)

# By the words that cite them in an estimator's title.
_CITED = {
    "Lieblein": "Lieblein (1974), Efficient Methods of Extreme-Value Methodology, NBSIR 74-602, "
    "National Bureau of Standards.",
    "(Harris": "Harris (1996), Gumbel re-visited – a new look at extreme value statistics "
    "applied to wind speeds, J. Wind Eng. Ind. Aerodyn. 59, 1–22.",
    "Cook and Harris": "Cook and Harris (2013), The Gringorten estimator revisited.",
    "Hosking 1994": "Hosking (1994), The four-parameter kappa distribution, IBM J. Res. Develop. "
    "38, 251–258.",
    "Hosking 1990": "Hosking (1990), L-moments: analysis and estimation of distributions using "
    "linear combinations of order statistics, J. R. Statist. Soc. B 52, 105–124.",
    "Hosking and Wallis": "Hosking and Wallis (1987), Parameter and quantile estimation for the "
    "generalized Pareto distribution, Technometrics 29, 339–349.",
    "Robitaille": "Bobée and Robitaille (1975), Correction of bias in the estimation of the "
    "coefficient of skewness, Water Resour. Res. 11, 851–854.",
    "Bobée 1975": "Bobée (1975), The log Pearson type 3 distribution and its application in "
    "hydrology, Water Resour. Res. 11, 681–689.",
    "(Stedinger": "Stedinger (1980), Fitting log normal distributions to hydrologic data, "
    "Water Resour. Res. 16, 481–490.",
    "Martins and Stedinger 2000": "Martins and Stedinger (2000), Generalized maximum-likelihood "
    "generalized extreme-value quantile estimators for hydrologic data, Water Resour. Res. 36, "
    "737–744.",
    "Martins and Stedinger 2001": "Martins and Stedinger (2001), Generalized maximum likelihood "
    "Pareto-Poisson estimators for partial duration series, Water Resour. Res. 37, 2551–2557.",
    "Bulletin 17C": "England and others (2019), Guidelines for Determining Flood Flow Frequency: "
    "Bulletin 17C, U.S. Geological Survey Techniques and Methods, book 4, chapter B5.",
    "Mann et al.": "Mann, Schafer and Singpurwalla (1974), Methods for the Statistical Analysis of "
    "Reliability and Life Data, Wiley.",
}

INTERVALS = {
    "fiducial": "from the errors of the L-moments, undone at each shape that they imply",
    "regional": "from the errors of the site's own and the pooled L-moments, allowing for the "
    "correlation between sites and for the heterogeneity that is left",
    "hosking_wallis": "the errors of fits to regions simulated from the fitted distribution",
    "calibrated": "the estimator is inverted by simulation, to find the parameters that could "
    "have given this estimate",
    "credible": "the central range of the posterior, by importance sampling",
    "ema": "as PeakFQ 7.5.1 finds them, allowing for how an estimate and its error move together",
    "profile": "from the profile likelihood",
    "modified_profile": "from the profile likelihood, corrected for the size of the sample",
    "delta": "a normal approximation from the curvature of the likelihood",
    "parametric": "percentiles of fits to samples simulated from the fitted distribution",
    "monte_carlo": "the mean and standard deviation of fits to simulated samples",
    "jackknife": "the mean and standard error of fits that each leave one value out",
    "bootstrap": "percentiles of fits to samples drawn from the data with replacement",
}


def reference(recipe: Recipe) -> str:
    for words, source in _CITED.items():
        if words in recipe.estimator.title:
            return source
    if recipe.distribution == "glo":
        return REGIONAL
    by_coles = recipe.distribution in ("gev", "gumbel", "gpd") and recipe.method in (
        "ml",
        "bayes",
        "point_process",
    )
    return _COLES if by_coles else _MIKE
