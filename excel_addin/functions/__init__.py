"""The worksheet functions. Each converts its cells, calls the public API, and converts back.

Excel for Windows reaches them through the add-in, and xlwings Lite through an entry point. A
function is named `EVA_` and its Python name, and is offered as soon as a module below defines it.
Its docstring is the description that Excel shows, so it is plain ASCII of 255 characters at most.
"""

# ruff: noqa: F403
from excel_addin.functions.covariates import *
from excel_addin.functions.idf import *
from excel_addin.functions.intervals import *
from excel_addin.functions.levels import *
from excel_addin.functions.models import *
from excel_addin.functions.order_statistics import *
from excel_addin.functions.peaks import *
from excel_addin.functions.regional import *
from excel_addin.functions.samples import *

__all__ = sorted(name for name in dir() if name.startswith("EVA_"))
