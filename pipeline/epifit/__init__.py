"""From case counts to fitted epidemic models, R0, sensitivity and control thresholds."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from epifit.errors import InputError

if TYPE_CHECKING:
    from epifit.api import Regions, Result, analyse, compare, fit, fit_regions, load_study, read

__version__ = "0.4.0"
__all__ = [
    "InputError",
    "Regions",
    "Result",
    "analyse",
    "compare",
    "fit",
    "fit_regions",
    "load_study",
    "read",
]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that the command line starts without any numerical library.
    if name in __all__:
        return getattr(import_module("epifit.api"), name)
    raise AttributeError(f"module 'epifit' has no attribute '{name}'")
