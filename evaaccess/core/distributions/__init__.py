"""The registry: every `Family` that a module of this folder defines."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from evaaccess.core.arguments import plain
from evaaccess.core.distributions.family import Family

_METHOD_ALIASES = {
    "mle": "ml",
    "maximumlikelihood": "ml",
    "gmle": "gml",
    "pwm": "lmom",
    "lm": "lmom",
    "lmoment": "lmom",
    "lmoments": "lmom",
    "mm": "mom",
    "moments": "mom",
}


@cache
def families() -> dict[str, Family]:
    modules = [import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__)]
    found = {item.name: item for m in modules for item in vars(m).values() if type(item) is Family}
    return dict(sorted(found.items()))


@cache
def family_named(name: str) -> Family:
    for family in families().values():
        if plain(name) in map(plain, (family.name, *family.aliases)):
            return family
    raise ValueError(f"There is no distribution {name!r}. Use one of: {', '.join(families())}.")


def method_named(family: Family, name: str | None) -> str:
    """The registered name of one of the family's methods, or of its default."""
    if name is None:
        return next(iter(family.estimators))
    typed = plain(name)
    for method in family.methods:
        if plain(method) == _METHOD_ALIASES.get(typed, typed):
            return method
    raise ValueError(
        f"{family.name} has no method {name!r}. Use one of: {', '.join(family.methods)}."
    )
