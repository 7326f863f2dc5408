"""Which covariates act on which parameter."""

from dataclasses import dataclass

from evaaccess.core.recipe import Recipe

_FAMILIES = ("gev", "gumbel", "gpd")


@dataclass(frozen=True)
class Terms:
    """The names of the covariates of the location, of the scale, or of both together.

    >>> print(Terms(loc=("gmst",), scale=("gmst", "soi")).convention)
    location = loc + loc_gmst * gmst; scale = scale * exp(scale_gmst * gmst + scale_soi * soi)
    """

    loc: tuple[str, ...] = ()
    scale: tuple[str, ...] = ()
    loc_scale: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.loc + self.scale + self.loc_scale))

    @property
    def scaling(self) -> tuple[str, ...]:
        """The covariates that have a `scale_<name>` parameter."""
        return self.scale + self.loc_scale

    @property
    def slopes(self) -> int:
        """How many parameters the stationary fit lacks."""
        return len(self.loc) + len(self.scaling)

    def parameters(self, recipe: Recipe) -> tuple[str, ...]:
        return (
            "loc",
            *(f"loc_{name}" for name in self.loc),
            "scale",
            *(f"scale_{name}" for name in self.scaling),
            *(("shape",) if recipe.family.has_shape else ()),
        )

    @property
    def convention(self) -> str:
        shift = " + ".join(f"loc_{name} * {name}" for name in self.loc)
        growth = " + ".join(f"scale_{name} * {name}" for name in self.scaling)
        parts = {
            f"location = loc + {shift}": self.loc,
            f"location = loc * exp({growth})": self.loc_scale,
            f"scale = scale * exp({growth})": self.scaling,
        }
        return "; ".join(part for part, applies in parts.items() if applies)

    def check(self, recipe: Recipe) -> None:
        """Raise a ValueError if this model cannot be fitted by this recipe."""
        _check_recipe(recipe)
        if not self.names:
            raise ValueError(
                'covariates= names no covariate. Give one, as in covariates={"loc": "year"}, '
                "or leave it out."
            )
        if recipe.distribution == "gpd" and (self.loc or self.loc_scale):
            raise ValueError(
                "The location of gpd is the threshold, so it cannot follow a covariate. "
                'Put the covariate under "scale", or fit "gev" to block maxima.'
            )
        if self.loc_scale and (self.loc or self.scale):
            raise ValueError(
                '"loc_scale" already moves both the location and the scale. '
                'Use it alone, or use "loc" and "scale" in its place.'
            )
        for parameter, names in vars(self).items():
            for name in names:
                if names.count(name) > 1:
                    raise ValueError(
                        f'"{parameter}" has the covariate {name!r} twice. Give it once.'
                    )


def _check_recipe(recipe: Recipe) -> None:
    if recipe.distribution not in _FAMILIES:
        raise ValueError(
            f"{recipe.distribution} takes no covariates. Use one of: {', '.join(_FAMILIES)}."
        )
    if recipe.peaks and recipe.distribution != "gpd":
        raise ValueError(
            f'With covariates, peaks are fitted by "gpd", not by "{recipe.distribution}". '
            'Use "gpd", or fit block maxima.'
        )
    if recipe.method not in ("ml", *recipe.family.structured):
        raise ValueError(
            f'Covariates are fitted by maximum likelihood, not by "{recipe.method}". '
            'Give method="ml" or "bayes".'
        )
    if recipe.fallback:
        raise ValueError(
            'Only "ml" takes covariates, so there is nothing to fall back on. Leave fallback= out.'
        )
