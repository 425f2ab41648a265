"""The installed software on which results depend."""

from functools import cache
from importlib import metadata
from importlib.util import find_spec

from epifit import __version__

NUMERICAL = ("sympy", "lmfit", "scipy", "pydiffsol", "emcee", "SALib", "matplotlib")


@cache
def versions(*libraries: str) -> dict[str, str]:
    """Of epifit, NumPy and these."""
    return {"epifit": __version__} | {name: _version(name) for name in ("numpy", *libraries)}


def _version(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return "absent"


def has_compiled_solver() -> bool:
    return find_spec("pydiffsol") is not None


def solver_remark() -> str | None:
    if has_compiled_solver():
        return None
    return (
        "note: pydiffsol is not installed (it has no build for Intel Macs, or for macOS before "
        "14), so SciPy solves the equations. The answers agree, but fitting is slower."
    )
