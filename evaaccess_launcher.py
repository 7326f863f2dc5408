"""Start the `evaaccess` command. This lies outside the package, so as to run before its imports."""

import gc
import os

__all__: list[str] = []

_UNUSED_OF_NUMPY = ("f2py", "testing")


def main() -> None:
    # The core has its own threads, and those of OpenBLAS would spin beside the imports.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()  # What is imported stays to the end, and need not be searched for garbage.
    _import_scipy_lightly()
    from evaaccess import cli

    gc.freeze()
    gc.enable()
    cli.main()


def _import_scipy_lightly() -> None:
    """SciPy copies every name of NumPy's, and so imports the parts that NumPy had put off."""
    import numpy

    hidden = [name for name in _UNUSED_OF_NUMPY if name not in vars(numpy)]
    vars(numpy).update(dict.fromkeys(hidden))
    import scipy.special  # noqa: F401

    for name in hidden:
        del vars(numpy)[name]
