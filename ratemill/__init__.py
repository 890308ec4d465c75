"""Turn filed rate manuals into a running, audited rating pipeline.

The names below, and those that docs/python-api.md lists, are the Python API. All else is internal.
"""

from importlib import import_module
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from ratemill.errors import RatemillError

if TYPE_CHECKING:
    from ratemill.api import Rating, load_manual, rate

__all__ = ["RatemillError", "Rating", "__version__", "load_manual", "rate"]
__version__ = version("ratemill")


def __getattr__(name: str) -> Any:
    """Import the API on first use, so that the command line starts quickly."""
    if name not in __all__:
        raise AttributeError(f"module 'ratemill' has no attribute '{name}'")
    return getattr(import_module("ratemill.api"), name)
